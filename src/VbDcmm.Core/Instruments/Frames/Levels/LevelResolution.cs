using MathNet.Numerics.Statistics;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>
/// Tells levels from the shape of the noise. Skewed or wandering noise is also fitted better by two normals than by one, so
/// with enough samples the evidence alone would count finer structure as levels.
/// </summary>
internal static class LevelResolution
{
    /// <summary>Fewer samples than this are outliers, not a level.</summary>
    public const int FewestSamples = 8;

    /// <summary>In widths: two levels that are closer make one peak in the histogram. A signal's only two may lie half as far apart.</summary>
    public const double LeastGap = 2.2;

    /// <summary>In standard errors: how clearly a typical stay on the briefer of two levels must differ from the other.</summary>
    public const double LeastContrast = 3.3;

    /// <summary>
    /// Brief openings never settle, so their level is as wide as it is far. An outer level with under this share of the samples is
    /// resolved if it comes in runs, lies this many of its neighbour's widths away, and is mostly on one side of it.
    /// </summary>
    public const double RareShare = 0.02, FarGap = 5;

    // In samples, and in the rare level's own widths.
    private const double ShortestRun = 2, OneSided = 0.75;

    public static bool IsResolved(FrameFit fit) => Margin(fit) >= 1;

    /// <summary>The least of the gaps and contrasts, each over what it has to reach; 0 if a level is none at all.</summary>
    public static double Margin(FrameFit fit)
    {
        if (fit.LevelCount == 1)
        {
            return double.PositiveInfinity;
        }

        Chain chain = fit.Fit.ChainAt(fit.Set.Recordings[0].Variables);
        double Stay(int level) => -1 / (chain.Generator[level * (chain.Size + 1)] * fit.Set.Resolution);
        double Gap(int low) => (fit.Levels[low + 1] - fit.Levels[low]) * Math.Sqrt(2) / double.Hypot(fit.Widths[low], fit.Widths[low + 1]);

        // In whitened samples a step shows by its response at first, and by the gain from then on.
        double response = fit.Estimate.Values.GetValueOrDefault(NormalNoise.ResponseName, fit.Gain);
        double Contrast(int low) =>
            Gap(low) * fit.Colour * Math.Sqrt((response * response) + (fit.Gain * fit.Gain * Math.Max(0, Math.Min(Stay(low), Stay(low + 1)) - 1)));

        // A level that is only the dark signal again is none.
        bool isDark = fit.Setup.DarkSignal is (double dark, double darkWidth) && Math.Abs(fit.Levels[0] - dark) < darkWidth;
        if (isDark || fit.LevelSamples.Min() < Math.Min(FewestSamples, fit.Set.SeenCount / 8.0))
        {
            return 0;
        }

        double[] samples = fit.LevelSamples;
        bool IsFar(int level, int neighbour) =>
            samples[level] < RareShare * fit.Set.SeenCount
            && Stay(level) >= ShortestRun
            && (fit.Levels[level] - fit.Levels[neighbour]) * (level - neighbour) > Math.Max(FarGap * fit.Widths[neighbour], OneSided * fit.Widths[level]);

        double MarginAbove(int low)
        {
            // Correlated noise may itself be skewed, so there the closer two levels lie, the longer their stays must be.
            double closeness = fit.NoiseModel == NoiseModel.Correlated ? Math.Min(1, Math.Abs(Gap(low)) / LeastGap) : 1;
            double margin = Math.Min(closeness * Contrast(low) / LeastContrast, (fit.LevelCount == 2 ? 2 * Gap(low) : PooledGap(fit, low)) / LeastGap);
            bool isFar = (low == 0 && IsFar(low, low + 1)) || (low + 2 == fit.LevelCount && IsFar(low + 1, low));
            return isFar ? Math.Max(1, margin) : margin;
        }

        return Enumerable.Range(0, fit.LevelCount - 1).Min(MarginAbove);
    }

    /// <summary>A gap in widths, where a width includes how that gap differs between molecules.</summary>
    private static double PooledGap(FrameFit fit, int low)
    {
        double[] gaps =
            [.. Enumerable.Range(0, fit.Set.Records.Length).Select(recording => fit.LevelsOf(fit.ValuesOf(recording))).Select(own => own[low + 1] - own[low])];
        double variance = (Math.Pow(fit.Widths[low], 2) + Math.Pow(fit.Widths[low + 1], 2) + gaps.PopulationVariance()) / 2;
        return (fit.Levels[low + 1] - fit.Levels[low]) / Math.Sqrt(variance);
    }
}
