using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Markov;

/// <summary>The probability of each state at each step, by forward-backward over the frames.</summary>
internal static class StatePosterior
{
    /// <summary>Returns [step, state] in row order, for a level path with levels from 1 and 0 for missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Compute(ReadOnlySpan<byte> levels, ChainTable weights)
    {
        int k = weights.StateCount, steps = levels.Length - 1;
        ReadOnlySpan<double> switches = weights.Values.AsSpan(k, k * k);
        float[] result = new float[checked(steps * k)];
        Span<double> row = stackalloc double[k], next = stackalloc double[k];
        for (int t = 0; t < steps; t++)
        {
            for (int j = 0; j < k; j++)
            {
                double sum = t == 0 ? weights.Initial[j] : 0;
                for (int i = 0; i < k; i++)
                {
                    sum += row[i] * switches[(i * k) + j];
                }

                next[j] = sum * Emission(levels, weights, t, j);
            }

            RowMath.Normalize(next, row);
            Store(row, result.AsSpan(t * k, k));
        }

        row.Fill(1);
        for (int t = steps - 1; t >= 0; t--)
        {
            for (int j = 0; j < k; j++)
            {
                next[j] = result[(t * k) + j] * row[j];
                row[j] *= Emission(levels, weights, t, j);
            }

            RowMath.Normalize(next, next);
            Store(next, result.AsSpan(t * k, k));
            for (int i = 0; i < k; i++)
            {
                next[i] = 0;
                for (int j = 0; j < k; j++)
                {
                    next[i] += switches[(i * k) + j] * row[j];
                }
            }

            RowMath.Normalize(next, row);
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Emission(ReadOnlySpan<byte> levels, ChainTable weights, int step, int state) =>
        levels[step] == 0 || levels[step + 1] == 0 ? 1 : weights.TransitionRow(state, levels[step] - 1)[levels[step + 1] - 1];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(ReadOnlySpan<double> from, Span<float> to)
    {
        for (int j = 0; j < from.Length; j++)
        {
            // The floor keeps a state that the past rules out from being lost to a future that demands it.
            to[j] = (float)Math.Max(from[j], 1e-37);
        }
    }
}
