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

        // Correlated noise gives one independent sample in this many.
        double redundancy = Math.Max(1, Math.Pow(fit.Gain * fit.Colour, -2));
        double Contrast(int low) => Gap(low) * Math.Sqrt(Math.Max(1, Math.Min(Stay(low), Stay(low + 1)) / redundancy));
        return fit.LevelSamples.Min() >= Math.Min(FewestSamples, fit.Set.SeenCount / 8.0)
            && Enumerable.Range(0, fit.LevelCount - 1).All(low => Gap(low) >= LeastGap / (fit.LevelCount == 2 ? 2 : 1) && Contrast(low) >= LeastContrast);
    }
}
