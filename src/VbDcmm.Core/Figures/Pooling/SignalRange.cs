using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Pooling;

/// <summary>The range of values to show of a series, so that a few wild frames do not flatten the rest.</summary>
internal readonly record struct SignalRange(double Low, double High)
{
    private const int SampleSize = 400;

    public double Span => High - Low;

    /// <summary>Whether the signal is a ratio of the two intensities, as a fraction.</summary>
    public static bool IsFret(TimeTrace trace) =>
        trace is { Donor: not null, Acceptor: not null } && Sample(trace.Signal.Span) is [_, ..] sample && sample[sample.Length / 2] is > -0.5 and < 1.5;

    /// <summary>The whole range, cut to <paramref name="reach"/> times the bulk's own width on either side of the bulk.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SignalRange Of(ReadOnlySpan<double> values, double reach, ReadOnlySpan<double> levels = default, bool fret = false)
    {
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in values)
        {
            least = value < least ? value : least;
            most = value > most ? value : most;
        }

        if (!(least < most))
        {
            return least == most ? new(least - Math.Max(0.5, 0.01 * Math.Abs(least)), most + Math.Max(0.5, 0.01 * Math.Abs(most))) : new(0, 1);
        }

        double[] sample = Sample(values);
        (double low, double high) = sample.Length > 0 ? (sample[sample.Length / 100], sample[^(1 + (sample.Length / 100))]) : (least, most);

        // After bleaching, a ratio of two noises takes any value at all.
        (low, high) = fret ? (Math.Clamp(low, -0.3, 0), Math.Clamp(high, 1, 1.3)) : (low, high);
        foreach (double level in levels)
        {
            (low, high) = (Math.Min(low, level), Math.Max(high, level));
        }

        double room = high > low ? reach * (high - low) : double.PositiveInfinity;
        return new(Math.Max(least, low - room), Math.Min(most, high + room));
    }

    public static SignalRange OfIntensities(ReadOnlySpan<double> donor, ReadOnlySpan<double> acceptor, double reach)
    {
        (SignalRange a, SignalRange b) = (Of(donor, reach), Of(acceptor, reach));
        return new(Math.Min(a.Low, b.Low), Math.Max(a.High, b.High));
    }

    private static double[] Sample(ReadOnlySpan<double> values)
    {
        List<double> sample = new(SampleSize + 1);
        for (int t = 0, stride = 1 + (values.Length / SampleSize); t < values.Length; t += stride)
        {
            if (!double.IsNaN(values[t]))
            {
                sample.Add(values[t]);
            }
        }

        sample.Sort();
        return [.. sample];
    }
}
