using VbDcmm.Traces;

namespace VbDcmm.Formats.Photons;

/// <summary>What the user says of photon files. It overrules what the files say.</summary>
internal sealed record PhotonOptions
{
    public double? TickTime { get; init; }

    public int[]? DonorDetectors { get; init; }

    public int[]? AcceptorDetectors { get; init; }

    public int[] SecondAcceptorDetectors { get; init; } = [];

    /// <summary>For files that give the acceptor's photons under its own laser a detector number of their own.</summary>
    public int[] DirectAcceptorDetectors { get; init; } = [];

    /// <summary>In ticks, or if below 1 in seconds. It is 0 for one steady laser.</summary>
    public double? AlternationPeriod { get; init; }

    /// <summary>Pairs of start and end: nanoseconds after the sync pulse, or with alternating lasers as the period is given.</summary>
    public double[]? DonorWindow { get; init; }

    public double[]? AcceptorWindow { get; init; }

    public string? Condition { get; init; }

    public string? Replicate { get; init; }

    public VariableSet Variables { get; init; } = VariableSet.Empty;

    public PhotonOptions Checked()
    {
        Require(TickTime is null || (TickTime > 0 && double.IsFinite(TickTime.Value)), "-TickTime", "the seconds per tick, such as 12.5e-9");
        int[] detectors = [.. DonorDetectors ?? [], .. AcceptorDetectors ?? [], .. SecondAcceptorDetectors, .. DirectAcceptorDetectors];
        bool areNumbers = detectors.All(detector => detector is >= PhotonCollector.SyncInput and <= PhotonCollector.LastDetector);
        Require(areNumbers, "-DonorDetector", "detectors from 0 to 65535, or -1 for the sync input");
        Require(AlternationPeriod is null or (>= 0 and < 1e15), "-AlternationPeriod", "ticks, such as 4000, or seconds, such as 50e-6");
        Require(AlternationPeriod != 0 || DonorWindow is null, "-AlternationPeriod", "0, for one laser, without windows");
        Require(detectors.Distinct().Count() == detectors.Length, "-DonorDetector", "each detector only once");
        Require(DonorWindow is null == AcceptorWindow is null, "-DonorWindow", "it together with -AcceptorWindow");
        Require(IsWindow(DonorWindow), "-DonorWindow", "a start and an end that differ, such as 0,25");
        Require(IsWindow(AcceptorWindow), "-AcceptorWindow", "a start and an end that differ, such as 25,50");
        return this;
    }

    private static bool IsWindow(double[]? window) =>
        window is null || (window.Length > 0 && window.Chunk(2).All(pair => pair is [>= 0 and < 1e15, >= 0 and < 1e15] && pair[0] != pair[1]));

    private static void Require(bool holds, string parameter, string what)
    {
        if (!holds)
        {
            throw new VbDcmmException("InvalidSetting", parameter, "Its value cannot be used.", $"Give {what}.");
        }
    }
}
