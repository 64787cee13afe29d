namespace VbDcmm.Simulation;

/// <summary>How simulated molecules are seen photon by photon. Times are in seconds.</summary>
/// <param name="PhotonRate">One molecule's photons a second under the donor's laser; for a diffusing one, in the middle of the focus.</param>
/// <param name="Duration">The length of the recording.</param>
internal sealed record Detection(double PhotonRate, double Duration)
{
    public const double TickTime = 1e-8;

    private const double MostPhotons = 2e8, LongestDuration = 1e9;

    /// <summary>Stray photons a second in each channel.</summary>
    public double BackgroundRate { get; init; }

    /// <summary>The mean time that a molecule takes through the focus; null for one immobilised molecule.</summary>
    public double? BurstTime { get; init; }

    /// <summary>The molecules that pass the focus in a second. By default it is empty for 98% of the time.</summary>
    public double? BurstRate { get; init; }

    /// <summary>The mean life of each dye while the molecule is seen; null if they last.</summary>
    public double? BleachTime { get; init; }

    /// <summary>Whether a second laser excites the acceptor, as brightly as the first does the donor.</summary>
    public bool TwoLasers { get; init; }

    public double MoleculeRate => BurstRate ?? (0.02 / BurstTime!.Value);

    public void Check(TraceModel model)
    {
        static bool IsPositive(double value) => value > 0 && double.IsFinite(value);
        TraceModel.Require(PhotonRate is > 0 and <= 1 / TickTime, "-PhotonRate", "photons a second, above 0 and up to 1e8");
        TraceModel.Require(Duration is > 0 and <= LongestDuration, "-Duration", "seconds, above 0");
        TraceModel.Require(TraceModel.IsSize(BackgroundRate), "-BackgroundRate", "photons a second, 0 or more");
        TraceModel.Require(BurstTime is null || IsPositive(BurstTime.Value), "-BurstTime", "seconds, such as 0.001");
        TraceModel.Require(
            BurstRate is null || (BurstTime is not null && IsPositive(BurstRate.Value)), "-BurstRate",
            "molecules a second, together with -BurstTime");
        TraceModel.Require(BleachTime is null || IsPositive(BleachTime.Value), "-BleachTime", "seconds, above 0");
        TraceModel.Require(model.Levels.All(level => level is >= 0 and <= 1), "-Level", "FRET efficiencies from 0 to 1 with -PhotonRate");
        double work = BurstTime is double transit ? MoleculeRate * (1 + (2 * PhotonRate * transit)) : PhotonRate;
        TraceModel.Require(
            Duration * ((TwoLasers ? 2 : 1) * (work + (2 * BackgroundRate))) <= MostPhotons, "-Duration",
            "a time that makes at most 200 million photons");
    }
}
