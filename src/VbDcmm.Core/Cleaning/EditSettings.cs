using VbDcmm.Traces;

namespace VbDcmm.Cleaning;

/// <summary>
/// What to do to a raw trace. Cropping comes first, then the background and direct excitation, the search for dark dyes, leakage and gamma.
/// </summary>
internal sealed record EditSettings
{
    /// <summary>Whether to cut the trace where the first dye bleaches.</summary>
    public bool TrimBleach { get; init; }

    /// <summary>Whether to mark as missing the frames in which either dye is dark.</summary>
    public bool MaskBlink { get; init; }

    /// <summary>Counts to subtract: one number for donor and acceptor, or one each. A third is for the directly excited acceptor.</summary>
    public IReadOnlyList<double>? Background { get; init; }

    /// <summary>Whether to subtract what donor and acceptor read while the donor is dark.</summary>
    public bool AutoBackground { get; init; }

    /// <summary>The counts in the acceptor channel for each count in the donor channel, with no acceptor.</summary>
    public double? Leakage { get; init; }

    /// <summary>The counts in the acceptor channel for each count of the directly excited acceptor, with no donor.</summary>
    public double? DirectExcitation { get; init; }

    /// <summary>How much brighter the acceptor is than the donor, for the same excitation.</summary>
    public double? Gamma { get; init; }

    /// <summary>The first frame to keep, by its original number.</summary>
    public int? Start { get; init; }

    /// <summary>The last frame to keep, by its original number.</summary>
    public int? End { get; init; }

    /// <summary>The least score of a spot that is kept.</summary>
    public double? MinScore { get; init; }

    /// <summary>Whether to estimate from the batch each correction factor that is not given.</summary>
    internal bool AutoCorrect { get; init; }

    /// <summary>Whether to make every edit that the data allow. Traces without intensities then pass.</summary>
    internal bool Clean { get; init; }

    internal bool RemovesDarkness => TrimBleach || MaskBlink;

    /// <summary>Whether the spots' histories are read, so that one trace's result may depend on the others.</summary>
    internal bool NeedsBatch => RemovesDarkness || Clean || AutoBackground || AutoCorrect || MinScore is not null;

    internal bool NeedsIntensities => NeedsBatch || Background is not null || Leakage is not null || DirectExcitation is not null || Gamma is not null;

    /// <summary>These settings with the edits that <see cref="Clean"/> stands for.</summary>
    internal EditSettings Expanded() =>
        Clean ? this with { TrimBleach = true, MaskBlink = true, AutoBackground = AutoBackground || Background is null, AutoCorrect = true } : this;

    internal void Check()
    {
        Require(NeedsIntensities || Start is not null || End is not null, "Edit-TimeTrace", "No edit was asked for.", "an edit, such as -Clean");
        bool isUsable = Background is null || (Background.Count is >= 1 and <= 3 && Background.All(double.IsFinite));
        Require(isUsable, "-Background", Unusable, "one number, or one for each channel: donor, acceptor, direct acceptor");
        Require(MinScore is null or (>= 0 and <= 1), "-MinScore", Unusable, "a score from 0 to 1");
        Require(Background is null || !AutoBackground, "-AutoBackground", "-Background is given too.", "only one of them");
        Require(Leakage is null or (>= 0 and < 1), "-Leakage", Unusable, "a share from 0 to below 1, such as 0.08");
        Require(DirectExcitation is null or (>= 0 and < 1), "-DirectExcitation", Unusable, "a share from 0 to below 1, such as 0.05");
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
