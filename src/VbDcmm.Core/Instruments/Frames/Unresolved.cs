using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames.Levels;
using VbDcmm.Instruments.Timing;
using VbDcmm.Numerics;
using VbDcmm.Search;
using VbDcmm.Search.States;

namespace VbDcmm.Instruments.Frames;

/// <summary>
/// Where no bin resolves the levels, only the likelihood of the whole signal is left, and in it states can draw any shape of the
/// noise. So they are looked for only if the noise is plain: white and normal, or that of counts.
/// </summary>
internal static class Unresolved
{
    /// <summary>A signal on one level is not still if its baseline and its slow noise have over this share of its variance.</summary>
    public const double WanderingShare = 0.1;

    /// <summary>The fit that kinetics are to start from, and why they can give no verdict, if they cannot.</summary>
    public static (FrameFit Signal, Objection? Objection) Judge(LevelChoice choice, Workers workers)
    {
        FrameFit fit = choice.Fit;
        if (fit.LevelCount == 1)
        {
            return (fit, fit.SlowShare > WanderingShare ? new(NoLevels, BarsStates: true) : null);
        }

        // Frames that each hold several jumps hide the shape of the noise, so it only seems plain.
        bool isBlurred = choice.Peaks.Places.Length < 2 && fit.ExitRates.Max() * fit.Set.Resolution > Binning.MostExits;
        Objection? doubt = isBlurred ? new(TooFast, OnlyToDisorder: true) : null;
        FrameSetup plain = fit.Setup.With<SlowNoise>(null).With<BaselineSpline>(null) with { HeavyTails = false, Memory = NoiseMemory.None };
        if (fit.Setup is { HeavyTails: false, Memory: NoiseMemory.None } && plain.Terms.Count == fit.Setup.Terms.Count)
        {
            return (fit, doubt);
        }

        // With one state, the parts of the noise may only have stood in for true states.
        var fitter = new FrameFitter(fit.Set, workers);
        if (fit.Set.Stride == 1 && fitter.Best([new(plain, fit.Estimate)]) is { } white)
        {
            FrameFit two = fitter.WithTwoStates(white);
            if (two.Evidence > fit.Evidence && two.Evidence > fitter.WithInstrumentOf(fit, two).Evidence - StateSearch.ClearLead)
            {
                return (white, doubt);
            }
        }

        return (fit, new(Reason(fit,
            areDistinct: choice.Peaks.Places.Length > 1 || fit.LevelSamples.Min() < LevelResolution.RareShare * fit.Set.SeenCount), BarsStates: true));
    }

    private const string NoLevels =
        "The signal is not still, but it has no distinct levels: it wanders over a continuum of them, or drifts. So it has no rates. "
        + "If you know its levels, give -Level with -FixedLevel.";

    private const string TooFast =
        "The jumps are too fast for the frames, so the levels do not part, and states may only draw the shape of the noise. Record with shorter frames.";

    private static string Reason(FrameFit fit, bool areDistinct)
    {
        string cause = fit.Baseline == BaselineModel.Drifting ? "the drift" : "the shape of the noise";
        string levels = areDistinct
            ? "No bin resolves all the levels"
            : "No peak parts in the histogram, so the signal may be a continuum of levels, and the number of levels comes from the evidence alone";
        return $"{levels}. Hidden states cannot then be told from {cause}, and only the overall rates were fitted. "
            + "More light, or -Resolution with fewer levels, may settle it.";
    }
}
