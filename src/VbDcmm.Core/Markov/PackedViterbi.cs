using System.Numerics;
using System.Runtime.CompilerServices;

namespace VbDcmm.Markov;

/// <summary>The most probable state path, by max-plus products over a packed path.</summary>
internal sealed class PackedViterbi
{
    private readonly PackedPath path;
    private readonly int k;

    // For each symbol and pair of end states: the best score, and the state where its two parts meet.
    private readonly double[] scores;
    private readonly long[] middles;

    // For each symbol, a bit for each state whose best way back to itself never leaves it.
    private readonly int[] steady;

    private PackedViterbi(PackedPath path, int stateCount)
    {
        this.path = path;
        k = stateCount;
        scores = new double[(path.SymbolCount * k * k) + Vector<double>.Count];
        middles = new long[scores.Length];
        steady = new int[path.SymbolCount];
    }

    /// <summary>Writes the state of each step, counted from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Decode(PackedPath path, ChainTable logWeights, Span<byte> states)
    {
        int k = logWeights.StateCount;
        var decoder = new PackedViterbi(path, k);
        decoder.ScoreSymbols(logWeights);
        Span<double> best = stackalloc double[k + Vector<double>.Count], next = stackalloc double[k + Vector<double>.Count];
        Span<long> from = stackalloc long[k + Vector<long>.Count];
        for (int j = 0; j < k; j++)
        {
            best[j] = logWeights.Initial[j] + decoder.Emission(logWeights, j, path.FirstCell);
        }

        byte[] sources = new byte[path.Sequence.Length * k];
        for (int t = 0; t < path.Sequence.Length; t++)
        {
            decoder.Extend(best[..k], path.Sequence[t], next, from);
            for (int j = 0; j < k; j++)
            {
                best[j] = next[j];
                sources[(t * k) + j] = (byte)from[j];
            }
        }

        int state = 0, end = path.StepCount;
        for (int j = 1; j < k; j++)
        {
            state = best[j] > best[state] ? j : state;
        }

        for (int t = path.Sequence.Length - 1; t >= 0; t--)
        {
            int symbol = path.Sequence[t], source = sources[(t * k) + state];
            end -= path.Spans[symbol];
            decoder.Expand(symbol, source, state, states.Slice(end, path.Spans[symbol]));
            state = source;
        }

        states[0] = (byte)state;
    }

    private double Emission(ChainTable logWeights, int state, int cell) => cell == path.GapCell ? 0 : logWeights.Transitions(state)[cell];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScoreSymbols(ChainTable logWeights)
    {
        for (int c = 0; c < path.SymbolCount; c++)
        {
            for (int i = 0; i < k; i++)
            {
                int row = ((c * k) + i) * k;
                if (c < path.LeafCells.Length)
                {
                    steady[c] = -1;
                    for (int j = 0; j < k; j++)
                    {
                        scores[row + j] = logWeights.SwitchRow(i)[j] + Emission(logWeights, j, path.LeafCells[c]);
                    }
                }
                else
                {
                    Extend(scores.AsSpan(((path.Left[c] * k) + i) * k, k), path.Right[c], scores.AsSpan(row), middles.AsSpan(row));
                    steady[c] |= middles[row + i] == i ? steady[path.Left[c]] & steady[path.Right[c]] & (1 << i) : 0;
                }
            }
        }
    }

    /// <summary>
    /// One max-plus product of a row with a symbol, several columns at a time: branches here would be mispredicted.
    /// It writes whole vectors, so the outputs are padded, and are filled in rising order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Extend(ReadOnlySpan<double> row, int symbol, Span<double> result, Span<long> sources)
    {
        for (int j = 0; j < row.Length; j += Vector<double>.Count)
        {
            int at = (symbol * row.Length * row.Length) + j;
            Vector<double> best = new Vector<double>(row[0]) + new Vector<double>(scores, at);
            Vector<long> source = default;
            for (int i = 1; i < row.Length; i++)
            {
                Vector<double> score = new Vector<double>(row[i]) + new Vector<double>(scores, at + (i * row.Length));
                Vector<long> better = Vector.GreaterThan(score, best);
                best = Vector.ConditionalSelect(better, score, best);
                source = Vector.ConditionalSelect(better, new(i), source);
            }

            best.CopyTo(result[j..]);
            source.CopyTo(sources[j..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Expand(int symbol, int from, int to, Span<byte> states)
    {
        if (symbol < path.LeafCells.Length || (from == to && ((steady[symbol] >> to) & 1) != 0))
        {
            states.Fill((byte)to);
            return;
        }

        int middle = (int)middles[(((symbol * k) + from) * k) + to], split = path.Spans[path.Left[symbol]];
        Expand(path.Left[symbol], from, middle, states[..split]);
        Expand(path.Right[symbol], middle, to, states[split..]);
    }
}
