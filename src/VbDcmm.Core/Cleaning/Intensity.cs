using MathNet.Numerics.Statistics;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Cleaning;

/// <summary>Arithmetic on one number a frame, where NaN is a missing frame.</summary>
internal static class Intensity
{
    /// <summary>Fewer frames than this show nothing.</summary>
    public const int FewestFrames = 5;

    /// <summary>Light that lasts fewer frames is a flash: of another laser, or of a molecule that drifts by.</summary>
    public const int ShortestStay = 10;

    /// <summary>Fewer spots than this give no typical value and no spread.</summary>
    public const int FewestSpots = 5;

    // The median distance between two standard normal deviates, and that of one from 0.
    private const double MedianStep = 0.9539, MedianDeviation = 0.6745;

    public static double[] Each(int frameCount, Func<int, double> value)
    {
        var values = new double[frameCount];
        for (int t = 0; t < frameCount; t++)
        {
            values[t] = value(t) is var number && double.IsFinite(number) ? number : double.NaN;
        }

        return values;
    }

    /// <summary>The values of some frames, if they are present.</summary>
    public static double[] At(this FrameSeries series, int[] frames) =>
        Array.FindAll(Array.ConvertAll(frames, t => series[t]), value => !double.IsNaN(value));

    /// <summary>The standard deviation from frame to frame, which steps and drift hardly move. NaN with under two values.</summary>
    public static double Noise(double[] present) =>
        OrderStatistics.Median<double>(Each(Math.Max(0, present.Length - 1), t => Math.Abs(present[t + 1] - present[t]))) / MedianStep;

    /// <summary>The median, and a standard deviation that a few wild values do not move.</summary>
    public static (double Center, double Spread) CenterAndSpread(IEnumerable<double> present)
    {
        double median = present.Median();
        return (median, present.Select(value => Math.Abs(value - median)).Median() / MedianDeviation);
    }

    /// <summary>The place that best parts higher values before it from lower ones after, with some weight on each side; 0 if there is none.</summary>
    public static int BestStepDown<T>(T[] items, Func<T, double> value, Func<T, double> weight, double least)
    {
        double all = items.Sum(weight), mean = items.Sum(item => weight(item) * value(item)) / all;
        (double excess, double before, double best, int cut) = (0, 0, 0, 0);
        for (int i = 1; i < items.Length; i++)
        {
            excess += weight(items[i - 1]) * (value(items[i - 1]) - mean);
            before += weight(items[i - 1]);
            double gain = excess / Math.Sqrt(before * (all - before));
            (best, cut) = gain > best && Math.Min(before, all - before) >= least ? (gain, i) : (best, cut);
        }

        return cut;
    }

    /// <summary>The stretches in which a condition holds, each without its end.</summary>
    public static IEnumerable<(int Start, int End)> Runs(int count, Func<int, bool> holds)
    {
        for (int start = 0, end; start < count; start = end + 1)
        {
            for (end = start; end < count && holds(end);)
            {
                end++;
            }

            if (end > start)
            {
                yield return (start, end);
            }
        }
    }
}
