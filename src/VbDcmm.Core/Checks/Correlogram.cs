using System.Numerics;
using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Checks;

/// <summary>The autocovariance of many series about their common mean.</summary>
/// <param name="lags">In samples.</param>
internal sealed class Correlogram(int[] lags)
{
    private readonly double[] products = new double[lags.Length], sums = new double[lags.Length], pairs = new double[lags.Length];
    private double sum, squares, count;

    public int[] Lags => lags;

    public double Variance => (squares / count) - (Mean * Mean);

    private double Mean => sum / count;

    /// <summary>The lags 1, 2, 4 and so on that a series of this length can show.</summary>
    public static int[] Octaves(int length) => [.. Enumerable.Range(0, 16).Select(power => 1 << power).TakeWhile(lag => lag <= length / 4)];

    /// <summary>At one of <see cref="Lags"/>, by its place.</summary>
    public double Covariance(int lag) => ((products[lag] - (Mean * sums[lag])) / pairs[lag]) + (Mean * Mean);

    /// <summary>A missing value is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Add(ReadOnlySpan<float> series)
    {
        // A vector may reach past the end, where nothing is seen.
        using var scratch = new Scratch();
        float* values = scratch.TakeCleared<float>(series.Length + Vector<float>.Count), seen = scratch.TakeCleared<float>(series.Length + Vector<float>.Count);
        series.CopyTo(new(values, series.Length));
        new Span<float>(seen, series.Length).Fill(1);
        for (int t = 0; t < series.Length; t += Vector<float>.Count)
        {
            Vector<float> value = Vector.Load(values + t), isSeen = Vector.Equals<float>(value, value);
            (value & isSeen).Store(values + t);
            (Vector.Load(seen + t) & isSeen).Store(seen + t);
        }

        (double square, double twice, double present) = Moments(values, seen, series.Length, lag: 0);
        (squares, sum, count) = (squares + square, sum + (twice / 2), count + present);
        for (int index = 0; index < lags.Length && lags[index] < series.Length; index++)
        {
            (double product, double both, double pairCount) = Moments(values, seen, series.Length, lags[index]);
            products[index] += product;
            sums[index] += both;
            pairs[index] += pairCount;
        }
    }

    /// <summary>Over the pairs at a lag that are seen: their products, their values, and their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe (double Product, double Sum, double Count) Moments(float* values, float* seen, int length, int lag)
    {
        Vector<float> product = default, sum = default, count = default;
        for (nint t = 0; t + lag < length; t += Vector<float>.Count)
        {
            Vector<float> early = Vector.Load(values + t), late = Vector.Load(values + t + lag);
            Vector<float> earlySeen = Vector.Load(seen + t), lateSeen = Vector.Load(seen + t + lag);
            product += early * late;
            sum += (early * lateSeen) + (late * earlySeen);
            count += earlySeen * lateSeen;
        }

        return (Vector.Sum(product), Vector.Sum(sum), Vector.Sum(count));
    }
}
