using VbDcmm.Traces;

namespace VbDcmm.Formats.Photons;

/// <summary>What the user says of photon files. It overrules what the files say.</summary>
internal sealed record PhotonOptions
{
    public double? TickTime { get; init; }

    public int[]? DonorDetectors { get; init; }

    public int[]? AcceptorDetectors { get; init; }

    /// <summary>For files that give the acceptor's photons under its own laser a detector number of their own.</summary>
    public int[] DirectAcceptorDetectors { get; init; } = [];

    /// <summary>With pulsed lasers: the start and end of the donor laser's turn, in nanoseconds after the sync pulse.</summary>
    public double[]? DonorWindow { get; init; }

    public double[]? AcceptorWindow { get; init; }

    public string? Condition { get; init; }

    public string? Replicate { get; init; }

    public VariableSet Variables { get; init; } = VariableSet.Empty;

    public PhotonOptions Checked()
    {
        Require(TickTime is null || (TickTime > 0 && double.IsFinite(TickTime.Value)), "-TickTime", "the seconds per tick, such as 12.5e-9");
        int[] detectors = [.. DonorDetectors ?? [], .. AcceptorDetectors ?? [], .. DirectAcceptorDetectors];
        Require(detectors.All(detector => detector is >= 0 and < ChannelMap.DetectorCount), "-DonorDetector", "detectors from 0 to 255");
        Require(detectors.Distinct().Count() == detectors.Length, "-DonorDetector", "each detector only once");
        Require(DonorWindow is null == AcceptorWindow is null, "-DonorWindow", "it together with -AcceptorWindow");
        Require(IsWindow(DonorWindow), "-DonorWindow", "a start and an end in nanoseconds, such as 0,25");
        Require(IsWindow(AcceptorWindow), "-AcceptorWindow", "a start and an end in nanoseconds, such as 25,50");
        return this;
    }

    private static bool IsWindow(double[]? window) => window is null || (window is [>= 0 and < 1e12, >= 0 and < 1e12] && window[0] != window[1]);

    private static void Require(bool holds, string parameter, string what)
    {
        if (!holds)
        {
            throw new VbDcmmException("InvalidSetting", parameter, "Its value cannot be used.", $"Give {what}.");
        }
    }
}
