using VbDcmm.Fitting;
using VbDcmm.Markov;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>How far a level path can be trusted.</summary>
internal static class FilterDoubts
{
    private const double ManyOutliers = 0.05, FaintLevels = 2;
    private const int FlatRun = 10;

    /// <summary>The least gap between neighbouring visited levels over their root-mean-square width; null if there is no such gap, or no noise.</summary>
    public static double? SignalToNoise(double[] means, double[] widths, byte[] path)
    {
        double least = double.PositiveInfinity;
        for (int i = 0, below = -1; i < means.Length; i++)
        {
            if (path.AsSpan().Contains((byte)(i + 1)))
            {
                least = below < 0 ? least : Math.Min(least, (means[i] - means[below]) * Math.Sqrt(2) / double.Hypot(widths[i], widths[below]));
                below = i;
            }
        }

        return double.IsFinite(least) ? least : null;
    }

    public static IEnumerable<string> List(FilteredTrace result, int[] held, int wanted, SignalScale scale, int longestOutlierRun = 0)
    {
        int present = scale.Present;
        if (result.LevelCount < wanted)
        {
            yield return result.LevelCount == 1
                ? "One level explains it as well as more, so it has one level and no transitions."
                    + (result.OutlierCount > 0 ? $" {result.OutlierCount} frame(s) away from that level count as outliers." : "")
                : $"It supports only {result.LevelCount} of the {wanted} levels, and they are numbered from 1. "
                + "Give -Level to number levels alike in all traces.";
        }

        for (int level = 1; level <= result.LevelCount; level++)
        {
            if (!result.LevelPath.Span.Contains((byte)level))
            {
                yield return Invariant($"It never visits level {level} ({result.Levels[level - 1]:G4}), which keeps the mean that was given.");
            }
            else if (held.Contains(level))
            {
                yield return Invariant(
                    $"Level {level} ended at {result.Levels[level - 1]:G4}, and does not suit its expected mean. Check -Level against the signal.");
            }
        }

        if (result.OutlierCount > Math.Max(ManyOutliers * present, LevelCheck.FewestFrames) || longestOutlierRun >= Handover.LongRun)
        {
            yield return $"{result.OutlierCount} of {present} frames fit no level and took their neighbours' level. "
                + "Look for blinking, bleaching or a further level (-LevelCount).";
        }

        if (scale.LongestFlatRun >= FlatRun && scale.IsFinelyGraded && result.NoiseModel != NoiseModel.Counts)
        {
            yield return $"It is noisy, yet {scale.LongestFlatRun} frames in a row have exactly one value. If they are padding or bleaching, cut them off: "
                + "they distort the levels.";
        }

        if (result.SignalToNoise < FaintLevels)
        {
            yield return Invariant(
                $"Two levels are only {result.SignalToNoise:F1} widths apart. Short dwells are lost in such noise, so rates will be too low.");
        }

        if (result.StopReason == StopReason.IterationCap)
        {
            yield return "The filter reached its cap on passes before it converged. Raise -MaxIterations.";
        }
    }
}
