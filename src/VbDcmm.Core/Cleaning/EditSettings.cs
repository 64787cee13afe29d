using VbDcmm.Traces;

namespace VbDcmm.Cleaning;

/// <summary>What to do to a raw trace. Cropping comes first, then the background, the search for dark dyes, leakage and gamma.</summary>
public sealed record EditSettings
{
    /// <summary>Whether to cut the trace where the first dye bleaches.</summary>
    public bool TrimBleach { get; init; }

    /// <summary>Whether to mark as missing the frames in which either dye is dark.</summary>
    public bool MaskBlink { get; init; }

    /// <summary>Counts to subtract: one number for donor and acceptor, or one each for donor, acceptor and, optionally, the directly excited acceptor.</summary>
    public IReadOnlyList<double>? Background { get; init; }

    /// <summary>Whether to subtract what donor and acceptor read while the donor is dark.</summary>
    public bool AutoBackground { get; init; }

    /// <summary>The counts in the acceptor channel for each count in the donor channel, with no acceptor.</summary>
    public double? Leakage { get; init; }

    /// <summary>How much brighter the acceptor is than the donor, for the same excitation.</summary>
    public double? Gamma { get; init; }

    /// <summary>The first frame to keep, by its original number.</summary>
    public int? Start { get; init; }

    /// <summary>The last frame to keep, by its original number.</summary>
    public int? End { get; init; }

    internal bool NeedsDyes => TrimBleach || MaskBlink || AutoBackground;

    internal bool NeedsIntensities => NeedsDyes || Background is not null || Leakage is not null || Gamma is not null;

    internal void Check()
    {
        Require(NeedsIntensities || Start is not null || End is not null, "Edit-TimeTrace", "No edit was asked for.", "an edit, such as -TrimBleach");
        Require(Background is null || (Background.Count is >= 1 and <= 3 && Background.All(double.IsFinite)), "-Background", Unusable, "one number, or one for each channel: donor, acceptor, direct acceptor");
        Require(Background is null || !AutoBackground, "-AutoBackground", "-Background is given too.", "only one of them");
        Require(Leakage is null or (>= 0 and < 1), "-Leakage", Unusable, "a share from 0 to below 1, such as 0.08");
        Require(Gamma is null or (> 0 and < double.PositiveInfinity), "-Gamma", Unusable, "a number above 0");
        Require(Start is null or >= 0, "-Start", Unusable, "a frame number, from 0");
        Require(End is null || End >= (Start ?? 0), "-End", Unusable, "a frame number that is not before the start");
    }

    private static string Unusable => "The value cannot be used.";

    private static void Require(bool holds, string parameter, string cause, string wanted)
    {
        if (!holds)
        {
            throw new VbDcmmException("InvalidSetting", parameter, cause, $"Give {wanted}.");
        }
    }
}
