using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Markov.Symbols;

/// <summary>What is known of each step of a chain with one matrix for each symbol. A packed pass skips the steps, so this takes them all.</summary>
internal static class SymbolPosterior
{
    // No node is ever quite lost.
    private const double Floor = 1e-100;

    /// <summary>[step, state before it, state after it].</summary>
    /// <param name="symbols">The sequence.</param>
    /// <param name="alphabet">[symbol, from, to].</param>
    /// <param name="first">The chance of each node before the first symbol.</param>
    /// <param name="stateOfNode">The groups of nodes, from 0, between which steps are told apart.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Pairs(ReadOnlySpan<byte> symbols, double[] alphabet, double[] first, int[] stateOfNode)
    {
        int n = first.Length;
        int k = stateOfNode.Max() + 1;
        double[] forwards = Forwards(symbols, alphabet, first);
        float[] pairs = new float[checked(symbols.Length * k * k)];
        double[] after = [.. Enumerable.Repeat(1.0, n)];
        double[] before = new double[n];
        double[] chances = new double[k * k];
        for (int t = symbols.Length - 1; t >= 0; t--)
        {
            Array.Clear(chances);
            for (int from = 0; from < n; from++)
            {
                ReadOnlySpan<double> row = alphabet.AsSpan(((symbols[t] * n) + from) * n, n);
                Span<double> fromState = chances.AsSpan(stateOfNode[from] * k, k);
                double forward = forwards[(t * n) + from];
                double sum = Floor;
                for (int to = 0; to < n; to++)
                {
                    double onward = row[to] * after[to];
                    sum += onward;
                    fromState[stateOfNode[to]] += forward * onward;
                }

                before[from] = sum;
            }

            RowMath.Normalize(before, after);
            RowMath.Normalize(chances, chances);
            for (int pair = 0; pair < chances.Length; pair++)
            {
                pairs[(t * chances.Length) + pair] = (float)chances[pair];
            }
        }

        return pairs;
    }

    /// <summary>[step, node]: the chance of each node before each step, given the symbols so far.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Forwards(ReadOnlySpan<byte> symbols, double[] alphabet, double[] first)
    {
        int n = first.Length;
        double[] forwards = new double[checked((symbols.Length + 1) * n)];
        first.CopyTo(forwards, 0);
        for (int t = 0; t < symbols.Length; t++)
        {
            Span<double> next = forwards.AsSpan((t + 1) * n, n);
            next.Fill(Floor);
            for (int from = 0; from < n; from++)
            {
                ReadOnlySpan<double> row = alphabet.AsSpan(((symbols[t] * n) + from) * n, n);
                double forward = forwards[(t * n) + from];
                for (int to = 0; to < n; to++)
                {
                    next[to] += forward * row[to];
                }
            }

            RowMath.Normalize(next, next);
        }

        return forwards;
    }
}
