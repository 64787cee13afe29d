using MathNet.Numerics.Statistics;
using VbDcmm.Fitting.Filtering;
using VbDcmm.Traces;

namespace VbDcmm.Cleaning;

/// <summary>Arithmetic on one number a frame, where NaN is a missing frame.</summary>
internal static class Intensity
{
    /// <summary>Fewer frames than this show nothing.</summary>
    public const int FewestFrames = 5;

    // The median distance between two standard normal deviates.
    private const double MedianStep = 0.9539;

    // The median distance of a standard normal deviate from 0.
    private const double MedianDeviation = 0.6745;

    public static double[] Each(int frameCount, Func<int, double> value)
    {
        var values = new double[frameCount];
        for (int t = 0; t < frameCount; t++)
        {
            values[t] = value(t) is var number && double.IsFinite(number) ? number : double.NaN;
        }

        return values;
    }

    /// <summary>The values of the chosen frames that are present.</summary>
    public static double[] Where(IReadOnlyList<double> values, Func<int, bool> chosen) => [.. values.Where((value, t) => !double.IsNaN(value) && chosen(t))];

    /// <summary>The standard deviation from frame to frame, which steps and drift hardly move. NaN with under two values.</summary>
    public static double Noise(double[] present) => present.Zip(present.Skip(1), (a, b) => Math.Abs(b - a)).Median() / MedianStep;

    /// <summary>The median, and a standard deviation that a few wild values do not move.</summary>
    public static (double Center, double Spread) CenterAndSpread(double[] present)
    {
        double median = present.Median();
        return (median, present.Select(value => Math.Abs(value - median)).Median() / MedianDeviation);
    }

    /// <summary>Up to so many levels in a series, or null if it is too short to have any.</summary>
    public static FilteredTrace? Levels(double[] values, int most, Exposure exposure, CancellationToken cancellation) =>
        values.Length - values.AsSpan().Count(double.NaN) < FewestFrames
            ? null
            : HmmFilter.Run(new TimeTrace("", new FrameSeries(values)), FilterSettings.White with { LevelCount = most, Exposure = exposure, Tolerance = 0.05 }, cancellation);
}
