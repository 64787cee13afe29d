using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Cleaning;

/// <summary>
/// Cuts two channels wherever the mean of either steps. It starts from single frames and joins the most alike neighbours first
/// (Ward's method), so it finds a blink of one frame as well as a small step between long stretches, in linear time.
/// </summary>
internal static class Segmenter
{
    // The chi-square at which neighbours stay apart. One frame must lie four widths from its level.
    private const double LeastStep = 17;

    /// <param name="donor">NaN where either channel is missing.</param>
    /// <param name="acceptor">The same.</param>
    public static Segment[] Cut(double[] donor, double[] acceptor)
    {
        int[] frames = [.. Enumerable.Range(0, donor.Length).Where(t => !double.IsNaN(donor[t]))];
        Channel first = new(Array.ConvertAll(frames, t => donor[t])), second = new(Array.ConvertAll(frames, t => acceptor[t]));
        int[] cuts = Join([.. Enumerable.Range(0, frames.Length + 1)], first, second);
        Shift(cuts, first, second);
        cuts = Join(cuts, first, second);
        return [.. cuts.Zip(cuts.Skip(1), Between)];

        Segment Between(int start, int end)
        {
            var mean = new Counts(first.Mean(start, end), second.Mean(start, end));
            return new(frames[start], frames[end - 1] + 1, end - start, mean, new(first.Variance(mean.Donor), second.Variance(mean.Acceptor)));
        }
    }

    /// <summary>Removes each cut that is insignificant and no stronger than the next. Those on its left are then looked at again.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static int[] Join(int[] cuts, Channel first, Channel second)
    {
        double Strength(int a, int b, int c) => first.ChiSquare(a, b, c) + second.ChiSquare(a, b, c);

        // cuts[..kept] have been passed, and cuts[next..] are still to come.
        int kept = 1, next = 1;
        while (next < cuts.Length - 1)
        {
            double strength = Strength(cuts[kept - 1], cuts[next], cuts[next + 1]);
            if (strength >= LeastStep || (next + 2 < cuts.Length && strength > Strength(cuts[next], cuts[next + 1], cuts[next + 2])))
            {
                cuts[kept++] = cuts[next++];
                continue;
            }

            next++;
            for (int back = 0; back < 2 && kept > 1; back++)
            {
                cuts[--next] = cuts[--kept];
            }
        }

        return [.. cuts[..kept], .. cuts[next..]];
    }

    /// <summary>Moves each cut to where it parts its two neighbours best.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Shift(int[] cuts, Channel first, Channel second)
    {
        for (int i = 1; i < cuts.Length - 1; i++)
        {
            (int start, int end, double best) = (cuts[i - 1], cuts[i + 1], 0);
            (double firstWeight, double secondWeight) = (1 / first.Variance(first.Mean(start, end)), 1 / second.Variance(second.Mean(start, end)));
            for (int cut = start + 1; cut < end; cut++)
            {
                (double a, double b) = (first.Mean(start, cut) - first.Mean(cut, end), second.Mean(start, cut) - second.Mean(cut, end));
                double gain = ((a * a * firstWeight) + (b * b * secondWeight)) * (cut - start) * (end - cut);
                (best, cuts[i]) = gain > best ? (gain, cut) : (best, cuts[i]);
            }
        }
    }

    /// <summary>The running sums of one channel, and its noise, which grows with the light.</summary>
    private sealed class Channel
    {
        // Differences over this many times their mean are steps. Those left have a mean of the second times the noise.
        private const double Widest = 3.5, MeanDifference = 1.109;

        private readonly double[] sums;
        private readonly double dimLevel, dimVariance, brightVariance, slope;

        [MethodImpl(AggressiveOptimization)]
        public Channel(double[] values)
        {
            sums = new double[values.Length + 1];
            for (int t = 0; t < values.Length; t++)
            {
                sums[t + 1] = sums[t] + values[t];
            }

            // For two levels, mean + third moment / (2 variance) lies halfway between them.
            double mean = Mean(0, values.Length), squares = double.Epsilon, cubes = 0;
            foreach (double value in values)
            {
                squares += (value - mean) * (value - mean);
                cubes += (value - mean) * (value - mean) * (value - mean);
            }

            double middle = mean + (cubes / (2 * squares)), rounding = 1e-12 * (1e-12 + (mean * mean) + (squares / sums.Length));
            var dim = Noise(values, double.NegativeInfinity, middle);
            var bright = Noise(values, middle, double.PositiveInfinity);
            (dimLevel, dimVariance) = dim ?? bright ?? (mean, squares / sums.Length);
            dimVariance += rounding;
            brightVariance = Math.Max(dimVariance, bright?.Variance ?? 0);
            slope = bright?.Level > dimLevel ? (brightVariance - dimVariance) / (bright.Value.Level - dimLevel) : 0;
        }

        [MethodImpl(AggressiveInlining)]
        public double Mean(int start, int end) => (sums[end] - sums[start]) / (end - start);

        [MethodImpl(AggressiveInlining)]
        public double Variance(double level) => level <= dimLevel ? dimVariance : double.MinNumber(dimVariance + (slope * (level - dimLevel)), brightVariance);

        [MethodImpl(AggressiveInlining)]
        public double ChiSquare(int start, int cut, int end)
        {
            (double before, double after, double n, double m) = (sums[cut] - sums[start], sums[end] - sums[cut], cut - start, end - cut);
            double difference = (before * m) - (after * n);
            return difference * difference / (n * m * (n + m) * Variance((before + after) / (n + m)));
        }

        /// <summary>From the pairs of neighbouring frames whose mean lies in a range; null if they are few.</summary>
        [MethodImpl(AggressiveOptimization)]
        private static (double Level, double Variance)? Noise(double[] values, double low, double high)
        {
            (double typical, double levels, int count) = (double.PositiveInfinity, 0, 0);
            for (int round = 0; round < 3; round++)
            {
                (double differences, levels, count) = (0, 0, 0);
                for (int t = 1; t < values.Length; t++)
                {
                    (double level, double difference) = ((values[t] + values[t - 1]) / 2, Math.Abs(values[t] - values[t - 1]));
                    if (level > low && level <= high && difference <= Widest * typical)
                    {
                        (differences, levels, count) = (differences + difference, levels + level, count + 1);
                    }
                }

                typical = differences / count;
            }

            return count < Intensity.ShortestStay ? null : (levels / count, Math.Pow(typical / MeanDifference, 2));
        }
    }
}
