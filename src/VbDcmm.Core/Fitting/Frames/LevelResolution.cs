using MathNet.Numerics.Statistics;
using VbDcmm.Instruments.Frames;
using VbDcmm.Mechanisms;

namespace VbDcmm.Fitting.Frames;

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

    public static bool IsResolved(FrameFit fit)
    {
        if (fit.LevelCount == 1)
        {
            return true;
        }

        Chain chain = fit.Fit.ChainAt(fit.Set.Recordings[0].Variables);
        double Stay(int level) => -1 / (chain.Generator[level * (chain.Size + 1)] * fit.Set.Resolution);
        double Gap(int low) => (fit.Levels[low + 1] - fit.Levels[low]) * Math.Sqrt(2) / double.Hypot(fit.Widths[low], fit.Widths[low + 1]);

        // In whitened samples a step shows by its response at first, and by the gain from then on.
        double response = fit.Estimate.Values.GetValueOrDefault(NormalNoise.ResponseName, fit.Gain);
        double Contrast(int low) =>
            Gap(low) * fit.Colour * Math.Sqrt((response * response) + (fit.Gain * fit.Gain * Math.Max(0, Math.Min(Stay(low), Stay(low + 1)) - 1)));

        // A level that is only the dark signal again is none.
        if (fit.Setup.DarkSignal is (double dark, double darkWidth) && Math.Abs(fit.Levels[0] - dark) < darkWidth)
        {
            return false;
        }

        return fit.LevelSamples.Min() >= Math.Min(FewestSamples, fit.Set.SeenCount / 8.0)
            && Enumerable.Range(0, fit.LevelCount - 1).All(low => Contrast(low) >= LeastContrast
                && (fit.LevelCount == 2 ? Gap(low) >= LeastGap / 2 : PooledGap(fit, low) >= LeastGap));
    }

    /// <summary>A gap in widths, where a width includes how that gap differs between molecules.</summary>
    private static double PooledGap(FrameFit fit, int low)
    {
        double[] gaps = [.. Enumerable.Range(0, fit.Set.Records.Length).Select(recording => fit.LevelsOf(fit.ValuesOf(recording))).Select(own => own[low + 1] - own[low])];
        double variance = (Math.Pow(fit.Widths[low], 2) + Math.Pow(fit.Widths[low + 1], 2) + gaps.PopulationVariance()) / 2;
        return (fit.Levels[low + 1] - fit.Levels[low]) / Math.Sqrt(variance);
    }
}
