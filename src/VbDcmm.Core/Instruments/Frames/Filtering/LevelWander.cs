using System.Runtime.CompilerServices;
using VbDcmm.Markov;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>Finds a level whose noise is not noise. Two levels taken for one make a frame resemble the one before it, on that level alone.</summary>
internal static class LevelWander
{
    // Two equally used levels that are two widths apart give this correlation; with this many pairs, white noise seldom does.
    private const double Limit = 0.5;
    private const int FewestPairs = 50;

    // Frames farther from their level, in widths, are outliers, which have a warning of their own.
    private const double Reach = 4;

    /// <summary>The level, from 1, whose neighbouring frames correlate most; null if none passes the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (int Level, double Correlation)? Find(FilteredTrace filtered)
    {
        ReadOnlySpan<double> signal = filtered.Trace.Signal.Span;
        ReadOnlySpan<byte> path = filtered.LevelPath.Span;
        var sums = new (double Sum, double Square, double Product, int Pairs)[filtered.LevelCount];
        for (int start = 0, length; start < path.Length; start += length)
        {
            length = PathRuns.LengthAt(path, start);
            if (path[start] == 0)
            {
                continue;
            }

            int level = path[start] - 1;
            (double mean, double reach) = (filtered.Levels[level], Reach * filtered.Widths[level]);
            (double sum, double square, double product, int pairs) = sums[level];

            // A dwell's first and last frames may straddle a transition.
            for (int t = start + 2; t < start + length - 1; t++)
            {
                (double before, double now) = (signal[t - 1] - mean, signal[t] - mean);
                if (Math.Abs(before) < reach && Math.Abs(now) < reach)
                {
                    (sum, square, product, pairs) = (sum + before + now, square + (before * before) + (now * now), product + (before * now), pairs + 1);
                }
            }

            sums[level] = (sum, square, product, pairs);
        }

        (int Level, double Correlation)? worst = null;
        for (int level = 0; level < sums.Length; level++)
        {
            (double sum, double square, double product, int pairs) = sums[level];
            double offset = sum * sum / (2.0 * pairs), correlation = ((2 * product) - offset) / (square - offset);

            // A level with no noise leaves only rounding to correlate.
            if (pairs >= FewestPairs && square - offset > 1e-6 * square && correlation > (worst?.Correlation ?? Limit))
            {
                worst = (level + 1, correlation);
            }
        }

        return worst;
    }
}
