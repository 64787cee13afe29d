using MathNet.Numerics.Statistics;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Timing;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>
/// When the evidence may add a level that has no peak of its own. Skewed or wandering noise is also fitted better by two normals than
/// by one, so with enough samples the evidence alone would count finer structure as levels.
/// </summary>
internal static class LevelRules
{
    /// <summary>A further level must gain this many nats.</summary>
    public const double LevelGain = 5;

    /// <summary>Fewer samples than this are outliers, not a level.</summary>
    public const int FewestSamples = 8;

    /// <summary>In widths: two levels that are closer make one peak in the histogram. A signal's only two may lie half as far apart.</summary>
    public const double LeastGap = 2.2;

    /// <summary>In standard errors: how clearly a typical stay on the briefer of two levels must differ from the other.</summary>
    public const double LeastContrast = 3.3;

    /// <summary>A level that gains this much for each sample is worth building on, even while the levels are too few to stand apart.</summary>
    public const double ClearGain = 0.012;

    /// <summary>A level that is only a shoulder in single frames must be resolved by bins of which its visits last this many.</summary>
    public const double LeastBins = 3;

    /// <summary>Whether a fit's further levels stand apart, and gain enough.</summary>
    public static bool Supports(FrameFit larger, FrameFit smaller) =>
        larger.Evidence > smaller.Evidence + (LevelGain * (larger.LevelCount - smaller.LevelCount)) && StandApart(larger);

    /// <summary>Whether a third or later level is supported, and is visited as a level is.</summary>
    public static bool IsFurtherLevel(FrameFit larger, FrameFit smaller, bool othersHavePeaks, Workers workers)
    {
        // The widths of counts follow from their levels, and tell nothing.
        double[] variances = Array.ConvertAll(larger.Widths, width => width * width);
        bool isHopping = !larger.Setup.Counts
            && Enumerable.Range(0, larger.LevelCount).Any(level => LevelPeaks.IsHopping(larger.Levels, variances, level));
        return !isHopping
            && larger.Evidence > ToBeat(larger, smaller, othersHavePeaks)
            && (StandApart(larger) || (othersHavePeaks && !smaller.DriftIsFast && Separation(larger) > 0 && ResolvingBins(larger, workers) is not null));
    }

    /// <summary>What only mends the shape of the noise gains little at a time. So beside levels with peaks, each visit must gain as a level must.</summary>
    public static double ToBeat(FrameFit larger, FrameFit smaller, bool othersHavePeaks)
    {
        double rarest = larger.ExitRates.Zip(larger.LevelSamples, (rate, samples) => rate * samples * larger.Set.Resolution).Min();
        double visits = Math.Max(rarest, (larger.TransitionCount - smaller.TransitionCount) / 2);
        return smaller.Evidence + (LevelGain * (1 + (othersHavePeaks ? visits : 0)));
    }

    /// <summary>Correlated noise imitates many levels better than a few levels do, so no single step may lead to them.</summary>
    public static bool LeadsOn(FrameFit larger, FrameFit smaller) =>
        larger.Evidence > smaller.Evidence + LevelGain + (ClearGain * larger.Set.SeenCount)
        && larger.Levels.Zip(larger.Levels.Skip(1), (low, high) => high - low).Min() > larger.Widths.Min() / 2;

    public static bool StandApart(FrameFit fit) =>
        Separation(fit) > (fit.LevelCount == 2 ? LeastGap / 2 : LeastGap)
        && Enumerable.Range(0, fit.LevelCount - 1).All(low => ContrastAbove(fit, low) > LeastContrast);

    /// <summary>The least gap between neighbouring levels, in widths; 0 if a level is none at all.</summary>
    public static double Separation(FrameFit fit)
    {
        // A level that is only the dark signal again is none.
        bool isDark = fit.Setup.DarkSignal is (double dark, double darkWidth) && Math.Abs(fit.Levels[0] - dark) < darkWidth;
        bool isEmpty = fit.LevelSamples.Min() < Math.Min(FewestSamples, fit.Set.SeenCount / 8.0);
        return isDark || isEmpty
            ? 0 : Enumerable.Range(0, fit.LevelCount - 1).Min(low => (double?)GapAbove(fit, low, pooled: fit.LevelCount > 2)) ?? double.PositiveInfinity;
    }

    /// <summary>The width is that of the samples on both levels, so a rare and wide one hardly counts.</summary>
    /// <param name="fit">Has the levels.</param>
    /// <param name="low">The lower one.</param>
    /// <param name="pooled">Whether it includes how the gap differs between molecules.</param>
    private static double GapAbove(FrameFit fit, int low, bool pooled)
    {
        double[] samples = fit.LevelSamples;
        double variance = double.Lerp(Math.Pow(fit.Widths[low], 2), Math.Pow(fit.Widths[low + 1], 2), samples[low + 1] / (samples[low] + samples[low + 1]));
        IEnumerable<double> gaps =
            from recording in Enumerable.Range(0, fit.Set.Records.Length)
            let own = fit.LevelsOf(fit.ValuesOf(recording))
            select own[low + 1] - own[low];
        return (fit.Levels[low + 1] - fit.Levels[low]) / Math.Sqrt(variance + (pooled ? gaps.PopulationVariance() / 2 : 0));
    }

    /// <summary>In whitened samples a step shows by its response at first, and by the gain from then on.</summary>
    private static double ContrastAbove(FrameFit fit, int low)
    {
        double stay = 1 / (fit.ExitRates[low..(low + 2)].Max() * fit.Set.Resolution);
        double response = fit.Estimate.Values.GetValueOrDefault(NormalNoise.ResponseName, fit.Gain);
        double gap = GapAbove(fit, low, pooled: false);

        // Correlated noise may itself be skewed, so there the closer two levels lie, the longer their stays must be.
        double closeness = fit.NoiseModel == NoiseModel.Correlated ? Math.Min(1, gap / LeastGap) : 1;
        return closeness * gap * fit.Colour * Math.Sqrt((response * response) + (fit.Gain * fit.Gain * Math.Max(0, stay - 1)));
    }

    private static Binning? ResolvingBins(FrameFit fit, Workers workers) =>
        Binning.Shortest(FlatSignal.Of(fit, workers), fit.Set.FrameTimes, fit.Levels, LeastBins * fit.ExitRates.Max(), workers);
}
