using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Dwells;

/// <summary>A signal after a Gaussian filter, with a first estimate of its noise that needs no levels.</summary>
/// <param name="Values">NaN where a sample is missing.</param>
/// <param name="Noise">The standard deviation.</param>
/// <param name="Memory">The samples after which the noise is independent.</param>
internal sealed record SmoothedCurrent(double[] Values, double Noise, int Memory)
{
    /// <summary>The standard deviation of normal noise over its median size.</summary>
    public const double WidthPerMedian = 1.4826;

    private const double PlateauWidths = 2;

    private const int MostValues = 20_000, LongestMemory = 256;

    // Differences have stopped growing when twice the lag adds less than this.
    private const double Plateau = 1.25;

    // The baseline is followed in blocks of at least so many independent samples, and may move by one width of the noise in each.
    private const int BlockSize = 100, MostBlocks = 2000, BinsPerWidth = 8, MostBins = 4000;

    /// <param name="signal">The samples, which are kept if there is no filter.</param>
    /// <param name="width">The filter's standard deviation in samples; 0 for none.</param>
    public static SmoothedCurrent Of(double[] signal, double width)
    {
        double[] values = width > 0 ? Filter(signal, width) : signal;
        int lag = 1;
        while (lag < LongestMemory && Spread(values, 2 * lag) > Plateau * Spread(values, lag))
        {
            lag *= 2;
        }

        // A signal with no noise still needs a scale for its histogram.
        return new(values, Math.Max(Spread(values, lag), 1e-3 * RangeOf(values)), lag);
    }

    public IEnumerable<double> Independent() => Values.Where((value, t) => t % Memory == 0 && double.IsFinite(value));

    /// <summary>The middles of the stretches that stay within a few widths of the noise for twice its memory (after Patlak, 1988).</summary>
    public IEnumerable<double> Plateaus()
    {
        for (int t = Memory; t + Memory < Values.Length; t += Memory)
        {
            if (Math.Max(Math.Abs(Values[t - Memory] - Values[t]), Math.Abs(Values[t + Memory] - Values[t])) < PlateauWidths * Noise)
            {
                yield return (Values[t - Memory] + Values[t] + Values[t + Memory]) / 3;
            }
        }
    }

    /// <summary>Takes off a slow baseline. Each block is shifted until it fits the histogram of those before it, so no levels are needed.</summary>
    public SmoothedCurrent Levelled()
    {
        int length = Math.Max(BlockSize * Memory, Values.Length / MostBlocks);
        double bin = Noise / BinsPerWidth, origin = Independent().Median() - (bin * MostBins / 2);
        double[] histogram = new double[MostBins], baseline = new double[(Values.Length + length - 1) / length];
        int BinOf(double value, int shift) => (int)Math.Clamp(((value - origin) / bin) - shift, BinsPerWidth, MostBins - BinsPerWidth - 1);
        for (int block = 0, shift = 0; block < baseline.Length; baseline[block++] = shift * bin)
        {
            int end = Math.Min(Values.Length, (block + 1) * length), stride = Math.Max(Memory, length / (4 * BlockSize));
            double[] sample = [.. Values[(block * length)..end].Where((value, t) => t % stride == 0 && double.IsFinite(value))];

            // The floor keeps a level that has not been seen before from being drawn towards a known one.
            double floor = 1 + (0.01 * histogram.Max());
            shift = Enumerable.Range(shift - BinsPerWidth, (2 * BinsPerWidth) + 1).OrderBy(trial => Math.Abs(trial - shift))
                .MaxBy(trial => sample.Sum(value => Math.Log(floor + histogram[BinOf(value, trial)])));
            foreach (double value in sample)
            {
                for (int offset = -BinsPerWidth; offset <= BinsPerWidth; offset++)
                {
                    histogram[BinOf(value, shift) + offset] += 1 - (Math.Abs(offset) / (BinsPerWidth + 1.0));
                }
            }
        }

        double middle = baseline.Median();
        double At(int t)
        {
            double place = Math.Clamp(((t + 0.5) / length) - 0.5, 0, baseline.Length - 1);
            return baseline[(int)place] + ((place - (int)place) * (baseline[(int)Math.Ceiling(place)] - baseline[(int)place])) - middle;
        }

        return this with { Values = [.. Values.Select((value, t) => value - At(t))] };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double RangeOf(double[] values)
    {
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in values)
        {
            least = value < least ? value : least;
            most = value > most ? value : most;
        }

        return Math.Max(0, most - least);
    }

    /// <summary>The noise that the differences at a lag show. Steps are too rare to move their median.</summary>
    private static double Spread(double[] values, int lag)
    {
        List<double> sizes = [];
        for (int t = lag; t < values.Length; t += 1 + (values.Length / MostValues))
        {
            sizes.Add(Math.Abs(values[t] - values[t - lag]));
        }

        return WidthPerMedian * sizes.Where(double.IsFinite).DefaultIfEmpty().Median() / Math.Sqrt(2);
    }

    /// <summary>By a Gaussian with this standard deviation, in samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Filter(ReadOnlySpan<double> signal, double width)
    {
        int reach = (int)Math.Ceiling(3.5 * width);
        double[] weights = [.. Enumerable.Range(-reach, (2 * reach) + 1).Select(offset => Math.Exp(-offset * offset / (2 * width * width)))];
        RowMath.Normalize(weights, weights);
        var values = new double[signal.Length];
        for (int t = 0; t < values.Length; t++)
        {
            values[t] = t >= reach && t + reach < values.Length ? DoubleRows.Dot(weights, signal.Slice(t - reach, weights.Length)) : double.NaN;
            if (double.IsNaN(values[t]) && !double.IsNaN(signal[t]))
            {
                // Beside an end or a gap, the samples that are there share the weight.
                double sum = 0, total = 0;
                for (int near = Math.Max(0, t - reach); near <= Math.Min(values.Length - 1, t + reach); near++)
                {
                    sum += double.IsNaN(signal[near]) ? 0 : weights[near - t + reach] * signal[near];
                    total += double.IsNaN(signal[near]) ? 0 : weights[near - t + reach];
                }

                values[t] = sum / total;
            }
        }

        return values;
    }
}
