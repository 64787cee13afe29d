using System.Runtime.CompilerServices;
using VbDcmm.Markov;
using VbDcmm.Numerics;

namespace VbDcmm.Paper.Gibbs;

/// <summary>
/// Draws a state path given the probabilities, and returns only its counts: forward filtering and backward sampling over
/// the packed sequence, then down through the dictionary. Each symbol's matrix is kept in two parts, the paths that stay
/// in one state and those that switch, so that only the few symbols that hold a switch are ever opened.
/// </summary>
internal sealed class PathSampler(PackedPath path, int k, SeededRandom random)
{
    // [symbol, state] and [symbol, from, to]. The two parts of a symbol share one scale.
    private readonly double[] steady = new double[path.SymbolCount * k], switching = new double[path.SymbolCount * k * k];
    private readonly double[] forward = new double[(path.Sequence.Length + 1) * k], choices = new double[k + 2];

    // How often each symbol is passed whole in each state.
    private readonly int[] wholes = new int[path.SymbolCount * k];

    /// <summary>Overwrites <paramref name="counts"/>. Every probability must be above zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(ChainTable probabilities, ChainTable counts)
    {
        Array.Clear(counts.Values);
        Array.Clear(wholes);
        WeighSymbols(probabilities);
        Filter(probabilities);
        int state = Pick(forward.AsSpan(path.Sequence.Length * k, k));
        for (int t = path.Sequence.Length - 1; t >= 0; t--)
        {
            int symbol = path.Sequence[t];
            for (int i = 0; i < k; i++)
            {
                choices[i] = forward[(t * k) + i] * Switching(symbol, i, state);
            }

            choices[k] = forward[(t * k) + state] * steady[(symbol * k) + state];
            int from = Pick(choices.AsSpan(0, k + 1));
            if (from == k)
            {
                wholes[(symbol * k) + state]++;
            }
            else
            {
                Open(symbol, from, state, counts);
                state = from;
            }
        }

        counts.Initial[state]++;
        CountStep(counts, state, path.FirstCell, 1);
        CountWholes(counts);
    }

    private double Switching(int symbol, int from, int to) => switching[(((symbol * k) + from) * k) + to];

    private double Emission(ChainTable probabilities, int state, int cell) => cell == path.GapCell ? 1 : probabilities.Transitions(state)[cell];

    private void CountStep(ChainTable counts, int state, int cell, int times)
    {
        if (cell != path.GapCell)
        {
            counts.Transitions(state)[cell] += times;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WeighSymbols(ChainTable probabilities)
    {
        for (int c = 0; c < path.SymbolCount; c++)
        {
            Span<double> stays = steady.AsSpan(c * k, k), moves = switching.AsSpan(c * k * k, k * k);
            (bool leaf, int left, int right) = (c < path.LeafCells.Length, path.Left[c], path.Right[c]);
            double total = 0;
            for (int i = 0; i < k; i++)
            {
                total += stays[i] = leaf
                    ? probabilities.SwitchRow(i)[i] * Emission(probabilities, i, path.LeafCells[c])
                    : steady[(left * k) + i] * steady[(right * k) + i];
                for (int j = 0; j < k; j++)
                {
                    total += moves[(i * k) + j] = !leaf ? Ways(c, i, j)
                        : i == j ? 0 : probabilities.SwitchRow(i)[j] * Emission(probabilities, j, path.LeafCells[c]);
                }
            }

            Scale(stays, 1 / total);
            Scale(moves, 1 / total);
        }
    }

    /// <summary>
    /// Lists the ways for a pair to hold a switch: in both halves (by the state between them), only the right, or only the left. Returns their sum.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Ways(int symbol, int from, int to)
    {
        int left = path.Left[symbol], right = path.Right[symbol];
        double sum = choices[k] = steady[(left * k) + from] * Switching(right, from, to);
        sum += choices[k + 1] = Switching(left, from, to) * steady[(right * k) + to];
        for (int middle = 0; middle < k; middle++)
        {
            sum += choices[middle] = Switching(left, from, middle) * Switching(right, middle, to);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Filter(ChainTable probabilities)
    {
        for (int j = 0; j < k; j++)
        {
            forward[j] = probabilities.Initial[j] * Emission(probabilities, j, path.FirstCell);
        }

        for (int t = 0; t < path.Sequence.Length; t++)
        {
            int symbol = path.Sequence[t];
            Span<double> row = forward.AsSpan(t * k, k), next = forward.AsSpan((t + 1) * k, k);
            double total = 0;
            for (int j = 0; j < row.Length; j++)
            {
                double sum = row[j] * steady[(symbol * k) + j];
                for (int i = 0; i < row.Length; i++)
                {
                    sum += row[i] * Switching(symbol, i, j);
                }

                total += next[j] = sum;
            }

            Scale(next, 1 / total);
        }
    }

    /// <summary>Draws the inside of a symbol that holds at least one switch.</summary>
    private void Open(int symbol, int from, int to, ChainTable counts)
    {
        if (symbol < path.LeafCells.Length)
        {
            counts.SwitchRow(from)[to]++;
            CountStep(counts, to, path.LeafCells[symbol], 1);
            return;
        }

        Ways(symbol, from, to);
        int way = Pick(choices), middle = way < k ? way : way == k ? from : to;
        Half(path.Left[symbol], from, middle, whole: way == k);
        Half(path.Right[symbol], middle, to, whole: way == k + 1);

        void Half(int half, int first, int last, bool whole)
        {
            if (whole)
            {
                wholes[(half * k) + first]++;
            }
            else
            {
                Open(half, first, last, counts);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountWholes(ChainTable counts)
    {
        for (int c = path.SymbolCount - 1; c >= 0; c--)
        {
            for (int state = 0; state < k; state++)
            {
                int times = wholes[(c * k) + state];
                if (c < path.LeafCells.Length)
                {
                    counts.SwitchRow(state)[state] += times;
                    CountStep(counts, state, path.LeafCells[c], times);
                }
                else
                {
                    wholes[(path.Left[c] * k) + state] += times;
                    wholes[(path.Right[c] * k) + state] += times;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scale(Span<double> values, double factor)
    {
        foreach (ref double value in values)
        {
            value *= factor;
        }
    }

    /// <summary>Never a choice of weight zero, whatever the rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Pick(ReadOnlySpan<double> weights)
    {
        double total = 0;
        foreach (double weight in weights)
        {
            total += weight;
        }

        double target = random.NextDouble() * total;
        int choice = 0;
        for (int i = 0; i < weights.Length && target >= 0; i++)
        {
            choice = weights[i] > 0 ? i : choice;
            target -= weights[i];
        }

        return choice;
    }
}
