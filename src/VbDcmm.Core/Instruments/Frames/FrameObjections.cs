using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames.Levels;
using VbDcmm.Instruments.Timing;
using VbDcmm.Search;

namespace VbDcmm.Instruments.Frames;

/// <summary>
/// Why some traces can give no verdict. Where the levels do not part, states can draw any shape of the noise. So there they are looked
/// for only if the noise is plain: white and normal, or that of counts.
/// </summary>
internal static class FrameObjections
{
    /// <summary>A signal on one level is not still if its baseline and its slow noise have over this share of its variance.</summary>
    public const double WanderingShare = 0.1;

    /// <summary>In widths: between levels this far apart, the noise is small beside the scatter that jumps within a frame give it.</summary>
    public const double FaintNoise = 10;

    private const string NoLevels =
        "The signal is not still, but it has no distinct levels: it wanders over a continuum of them, or drifts. So it has no rates. "
        + "If you know its levels, give -Level with -FixedLevel.";

    private const string FastDrift =
        "The drift is so fast that the baseline may have slipped by a level, which looks like a hidden state. So only the overall rates were fitted. "
        + "Take the drift off with a reference signal, or look at the baselines with Export-VbDcmmFigure.";

    private const string TooFast =
        "The jumps are too fast for the frames, so the levels do not part, and states may only draw the shape of the noise. Record with shorter frames.";

    /// <summary>Null if there is none.</summary>
    public static Objection? Of(LevelChoice choice, SignalModel model)
    {
        FrameFit fit = choice.Fit;
        if (fit.LevelCount == 1)
        {
            return fit.SlowShare > WanderingShare ? new(NoLevels, BarsStates: true) : null;
        }

        bool areDistinct = choice.Peaks.Places.Length > 1 || LevelRules.Separation(fit) > LevelRules.LeastGap;
        if (areDistinct && fit.DriftIsFast)
        {
            return new(FastDrift, BarsStates: true);
        }

        if (areDistinct && model.Bins is not null)
        {
            return null;
        }

        if (!fit.Setup.IsPlain)
        {
            return new(Unresolved(fit, areDistinct), BarsStates: true);
        }

        // Frames that each hold several jumps hide the shape of the noise, and a change in its width passes for one of the rates.
        bool isBlurred = fit.ExitRates.Max() * fit.Set.Resolution > Binning.MostExits && LevelRules.Separation(fit) < FaintNoise;
        return isBlurred ? new(TooFast, OnlyToDisorder: true) : null;
    }

    private static string Unresolved(FrameFit fit, bool areDistinct)
    {
        string cause = fit.Baseline == BaselineModel.Drifting ? "the drift" : "the shape of the noise";
        string levels = areDistinct
            ? "No bin resolves all the levels"
            : "No peak parts in the histogram, so the signal may be a continuum of levels, and the number of levels comes from the evidence alone";
        return $"{levels}. Hidden states cannot then be told from {cause}, and only the overall rates were fitted. "
            + "More light, or -Resolution with fewer levels, may settle it.";
    }
}
