using VbDcmm.Instruments.Timing;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>When the evidence may add a level that has no peak of its own.</summary>
internal static class LevelRules
{
    /// <summary>A further level must gain this many nats.</summary>
    public const double LevelGain = 5;

    /// <summary>A level that is only a shoulder in single frames must be resolved by bins of which its visits last this many.</summary>
    public const double LeastBins = 3;

    /// <summary>A level that gains this much for each sample is worth building on, even while the levels are too few to be resolved.</summary>
    public const double ClearGain = 0.012;

    public static bool LeadsOn(FrameFit larger, FrameFit smaller) =>
        larger.Evidence > smaller.Evidence + LevelGain + (ClearGain * larger.Set.SeenCount)
        && larger.Levels.Zip(larger.Levels.Skip(1), (low, high) => high - low).Min() > larger.Widths.Min() / 2;

    /// <summary>Whether a fit's further levels are resolved, and gain enough.</summary>
    public static bool Supports(FrameFit larger, FrameFit smaller) =>
        larger.Evidence > smaller.Evidence + (LevelGain * (larger.LevelCount - smaller.LevelCount)) && LevelResolution.IsResolved(larger);

    /// <summary>Whether a third or later level is supported, and is visited as a level is.</summary>
    /// <param name="larger">Has the level.</param>
    /// <param name="smaller">Lacks it.</param>
    /// <param name="othersHavePeaks">Whether the smaller fit's levels were found by their peaks.</param>
    /// <param name="workers">The threads.</param>
    public static bool IsFurtherLevel(FrameFit larger, FrameFit smaller, bool othersHavePeaks, Workers workers)
    {
        double[] variances = Array.ConvertAll(larger.Widths, width => width * width);
        bool isHopping = Enumerable.Range(0, larger.LevelCount).Any(level => LevelPeaks.IsHopping(larger.Levels, variances, level));
        if (isHopping || larger.ExitRates.Max() * larger.Set.Resolution > Binning.MostExits)
        {
            return false;
        }

        if (!othersHavePeaks)
        {
            return Supports(larger, smaller);
        }

        // What only mends the shape of the noise gains little at a time, so each visit must gain as much as a level must.
        double rarest = larger.ExitRates.Zip(larger.LevelSamples, (rate, samples) => rate * samples * larger.Set.Resolution).Min();
        double visits = Math.Max(rarest, (larger.TransitionCount - smaller.TransitionCount) / 2);
        return larger.Evidence > smaller.Evidence + (LevelGain * (1 + visits))
            && !smaller.DriftIsFast
            && (LevelResolution.IsResolved(larger) || IsResolvedInBins(larger, workers));
    }

    private static bool IsResolvedInBins(FrameFit larger, Workers workers) =>
        LevelResolution.Margin(larger) > 0
        && Binning.Shortest(FlatSignal.Of(larger, workers), larger.Set.FrameTimes, larger.Levels, LeastBins * larger.ExitRates.Max(), workers) is not null;
}
