using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Bench.Rivals;

/// <summary>
/// The textbook algorithms for a hidden chain whose step from frame t has a matrix set by the levels at t and t + 1.
/// Both rivals are such chains. Paths have two levels and no gaps.
/// </summary>
internal sealed class PairChain(FramePath levels, int size)
{
    public const int PairCount = 4;

    private readonly int[] pairs = [.. levels.Zip(levels.Skip(1), (from, to) => (2 * (from - 1)) + to - 1)];
    private readonly double[] forward = new double[levels.Count * size];

    /// <summary>The weights [i, j] for each pair of levels, 2 * from + to.</summary>
    public double[][] Matrices { get; } = [.. Enumerable.Range(0, PairCount).Select(_ => new double[size * size])];

    /// <summary>The forward pass. Gives the log likelihood.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Filter(ReadOnlySpan<double> initial)
    {
        initial.CopyTo(forward);
        double log = 0, product = 1;
        for (int t = 0; t < pairs.Length; t++)
        {
            double[] matrix = Matrices[pairs[t]];
            Span<double> now = forward.AsSpan(t * size, size), next = forward.AsSpan((t + 1) * size, size);
            double total = 0;
            for (int j = 0; j < next.Length; j++)
            {
                double sum = 0;
                for (int i = 0; i < now.Length; i++)
                {
                    sum += now[i] * matrix[(i * size) + j];
                }

                total += next[j] = sum;
            }

            double scale = 1 / total;
            foreach (ref double value in next)
            {
                value *= scale;
            }

            product *= total;
            (log, product) = product < 1e-100 ? (log + Math.Log(product), 1) : (log, product);
        }

        return log + Math.Log(product);
    }

    /// <summary>After <see cref="Filter"/>: the expected use of each cell of each matrix, and the posterior of the first frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double[][] Counts, double[] First) Smooth()
    {
        double[][] counts = Array.ConvertAll(Matrices, matrix => new double[matrix.Length]);
        double[] later = forward[^size..], now = new double[size], weights = new double[size];
        for (int t = pairs.Length - 1; t >= 0; t--)
        {
            Array.Clear(now);
            for (int j = 0; j < size; j++)
            {
                double share = later[j] / Math.Max(Sources(t, j, weights), 1e-300);
                for (int i = 0; i < size; i++)
                {
                    now[i] += share * weights[i];
                    counts[pairs[t]][(i * size) + j] += share * weights[i];
                }
            }

            (later, now) = (now, later);
        }

        return (counts, later);
    }

    /// <summary>After <see cref="Filter"/>: draws the hidden state of every frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(byte[] path, Random random)
    {
        double[] weights = forward[^size..];
        double total = 1;
        for (int t = pairs.Length; t >= 0; t--)
        {
            int pick = 0;
            for (double left = total * random.NextDouble(); pick < size - 1 && (left -= weights[pick]) >= 0;)
            {
                pick++;
            }

            path[t] = (byte)pick;
            total = t > 0 ? Sources(t - 1, pick, weights) : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Sources(int t, int target, double[] weights)
    {
        double[] matrix = Matrices[pairs[t]];
        double total = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            total += weights[i] = forward[(t * size) + i] * matrix[(i * size) + target];
        }

        return total;
    }
}
