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

    /// <summary>A missing value is NaN, and is left as 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Span<float> values)
    {
        using var scratch = new Scratch();
        Span<float> seen = Take(scratch, values.Length);
        for (int t = 0; t < values.Length; t++)
        {
            (values[t], seen[t]) = float.IsNaN(values[t]) ? (0, 0) : (values[t], 1);
        }

        sum += FloatRows.Dot(values, seen);
        squares += FloatRows.Dot(values, values);
        count += FloatRows.Dot(seen, seen);
        for (int index = 0; index < lags.Length && lags[index] < values.Length; index++)
        {
            int lag = lags[index];
            products[index] += FloatRows.Dot(values[lag..], values);
            sums[index] += FloatRows.Dot(values[lag..], seen) + FloatRows.Dot(seen[lag..], values);
            pairs[index] += FloatRows.Dot(seen[lag..], seen);
        }
    }

    private static unsafe Span<float> Take(Scratch scratch, int length) => new(scratch.Take<float>(length), length);
}
