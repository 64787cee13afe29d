using System.Globalization;
using static System.FormattableString;

namespace VbDcmm.Formats.Events;

/// <summary>Finds the sampling interval of which durations are whole multiples, although they were printed with few digits.</summary>
internal static class SampleGrid
{
    // A grid that is finer than a twentieth of the shortest duration changes no result.
    private const double FinestGrid = 20;

    // Only durations up to so many times the shortest are looked at, and so many of them.
    private const double Span = 100;
    private const int FewestDurations = 20, MostDurations = 200;

    // The mean cosine of the durations' phases. With no grid it is 0, give or take 0.16 at most.
    private const double LeastCoherence = 0.8;

    /// <summary>Null if there is none.</summary>
    /// <param name="durations">Above 0.</param>
    public static double? Of(double[] durations)
    {
        double shortest = durations.Min();
        double[] brief = [.. durations.Select(duration => duration / shortest).Where(duration => duration <= Span)];
        int stride = 1 + (brief.Length / MostDurations);
        double[] sample = [.. brief.Order().Where((_, place) => place % stride == 0)];
        if (sample.Length < FewestDurations)
        {
            return null;
        }

        double Coherence(double frequency) => sample.Average(duration => Math.Cos(2 * Math.PI * frequency * duration));

        // The coarsest grid comes first. The shortest duration may have been rounded down.
        for (double frequency = 0.75, pace = 1 / (16 * sample[^1]); frequency <= FinestGrid; frequency += pace)
        {
            if (Coherence(frequency) is > LeastCoherence and var coherence && coherence >= Coherence(frequency + pace))
            {
                return double.Parse(Invariant($"{shortest * Refine(sample, 1 / frequency):G6}"), CultureInfo.InvariantCulture);
            }
        }

        return null;
    }

    /// <summary>Least squares, until the numbers of samples have settled.</summary>
    private static double Refine(double[] durations, double step)
    {
        for (int round = 0; round < 10; round++)
        {
            double[] counts = Array.ConvertAll(durations, duration => Math.Round(duration / step));
            step = counts.Zip(durations, (count, duration) => count * duration).Sum() / counts.Sum(count => count * count);
        }

        return step;
    }
}
