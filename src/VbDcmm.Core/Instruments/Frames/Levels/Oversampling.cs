using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>
/// A signal that was sampled much faster than its filter's cut-off is so smooth that a regression explains all of it, and the
/// levels then model the regression's errors. Every so-many-th sample holds all that there is to know, and is like a camera's frame.
/// </summary>
/// <param name="records">The traces.</param>
/// <param name="hum">In Hz; 0 for none. Hum is smooth too, and is cancelled before the noise is judged.</param>
internal sealed class Oversampling(IReadOnlyList<FrameRecord> records, double hum = 0)
{
    // Over twice the time, the variance of a change grows at most twofold for a bead or a random walk, and fourfold for a smooth curve.
    private const double SmoothGrowth = 2.3;

    // A bead that correlates more than this from sample to sample is thinned while its changes grow by this much more than a plain bead's.
    private const double SlowCorrelation = 0.65, BeadExcess = 0.12;

    // Changes are sized by this quantile, which steps between levels do not reach.
    private const double Quantile = 0.4;

    private const int MostPairs = 20_000, FewestPairs = 400, FewestSamples = 200;

    /// <summary>The stride at which the noise is nearly white: about 2.5 samples to a period of the cut-off.</summary>
    public int Stride()
    {
        int longest = LongestStride(records);
        int lag = 1;
        while (2 * lag <= longest && IsSmooth(lag))
        {
            lag += 1 + (lag / 4);
        }

        int stride = lag == 1 ? 1 : Math.Min(longest, 2 * lag);
        while (Next(stride) <= longest && IsSmoothedBead(stride))
        {
            stride = Next(stride);
        }

        return stride;
    }

    public static int Next(int stride) => Math.Max(stride + 1, 3 * stride / 2);

    /// <summary>The stride that still leaves enough samples to fit.</summary>
    public static int LongestStride(IReadOnlyList<FrameRecord> records) =>
        (int)Math.Max(1, Math.Min(records.Sum(record => (long)record.SeenCount) / FewestSamples, records.Max(record => record.SeenCount) / 20));

    private bool IsSmooth(int lag)
    {
        List<double> near = Changes(lag), far = Changes(2 * lag);
        if (far.Count < FewestPairs)
        {
            return false;
        }

        // With few pairs the ratio must be beyond its own scatter. Steps that come every few samples also make it grow, but they make the changes heavy-tailed.
        double small = At(near, Quantile);
        double growth = Math.Pow(At(far, Quantile) / small, 2);
        bool mostlyNoise = IsMostlyNoise(near) && IsMostlyNoise(far);
        return small > 0 && mostlyNoise && growth > SmoothGrowth * (1 + (6 / Math.Sqrt(far.Count)));
    }

    /// <summary>
    /// A bead seen through a filter or an exposure: slow, with normal changes, and each change like the last. A plain bead's
    /// successive changes correlate at -(1 - r) / 2, where r is its own correlation; a camera's steps are far from normal.
    /// </summary>
    private bool IsSmoothedBead(int stride)
    {
        List<double> near = Changes(stride), far = Changes(2 * stride), distant = Changes(8 * stride);
        if (distant.Count < FewestPairs || At(near, Quantile) == 0 || !IsMostlyNoise(near) || !IsMostlyNoise(far))
        {
            return false;
        }

        double Variance(List<double> changes) => Math.Pow(At(changes, 0.6), 2);
        double correlation = 1 - (Variance(near) / Variance(distant));
        return correlation > SlowCorrelation && Variance(far) / Variance(near) > (1 + correlation + BeadExcess) * (1 + (3 / Math.Sqrt(far.Count)));
    }

    // A normal's 70% quantile of sizes is twice its 40% one.
    private static bool IsMostlyNoise(List<double> changes) => At(changes, 0.7) < 2.3 * At(changes, Quantile);

    /// <summary>The quantiles of whole counts or of a coarse converter jump, so each change is spread over the step that it was rounded to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double At(List<double> changes, double quantile)
    {
        int rank = (int)(quantile * changes.Count);
        double value = OrderStatistics.Select(CollectionsMarshal.AsSpan(changes), rank);
        double step = double.PositiveInfinity;
        foreach (double change in changes)
        {
            step = change < step && change > 0 ? change : step;
        }

        (int below, int alike) = (0, 0);
        foreach (double change in changes)
        {
            below += change < value - (step / 4) ? 1 : 0;
            alike += Math.Abs(change - value) <= step / 4 ? 1 : 0;
        }

        return double.IsInfinity(step) ? 0 : double.Lerp(Math.Max(0, value - (step / 2)), value + (step / 2), (rank - below + 0.5) / alike);
    }

    /// <summary>The sizes of the changes over a lag, from an even sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<double> Changes(int lag)
    {
        int step = (int)(1 + (records.Sum(record => (long)record.SeenCount) / MostPairs));
        List<double> changes = [];
        foreach (FrameRecord record in records)
        {
            ReadOnlySpan<double> signal = record.Trace.Signal.Span;
            int later = WholeCycles(record);
            for (int t = record.First; t + lag + later < record.End; t += step)
            {
                if (record.Seen[t] && record.Seen[t + lag] && record.Seen[t + later] && record.Seen[t + later + lag])
                {
                    double ofHum = later > 0 ? signal[t + later + lag] - signal[t + later] : 0;
                    changes.Add(Math.Abs(signal[t + lag] - signal[t] - ofHum));
                }
            }
        }

        return changes;
    }

    /// <summary>The frames after which the hum repeats most nearly, within a few cycles; 0 with no hum.</summary>
    private int WholeCycles(FrameRecord record)
    {
        const int MostCycles = 6;
        double period = hum > 0 ? 1 / (hum * record.Trace.FrameTime!.Value) : 0;
        return (int)Math.Round(Enumerable.Range(1, MostCycles).Select(cycles => cycles * period).MinBy(frames => Math.Abs(frames - Math.Round(frames))));
    }
}
