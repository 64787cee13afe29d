using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Markov;

/// <summary>
/// One number for each parameter of a double chain model with K states and N levels: the initial state (pi), the
/// switches (A) and each state's transitions (B). It holds priors, counts, Dirichlet weights or probabilities alike.
/// Indices count from 0.
/// </summary>
internal sealed class ChainTable(int stateCount, int levelCount, double[] values)
{
    public ChainTable(int stateCount, int levelCount)
        : this(stateCount, levelCount, new double[Size(stateCount, levelCount)])
    {
    }

    public int StateCount { get; } = stateCount;

    public int LevelCount { get; } = levelCount;

    /// <summary>pi[K], then A[K, K], then B[K, N, N], each in row order.</summary>
    public double[] Values { get; } = values;

    public Span<double> Initial => Values.AsSpan(0, StateCount);

    public int RowCount => 1 + StateCount + (StateCount * LevelCount);

    public static int Size(int stateCount, int levelCount) => stateCount * (1 + stateCount + (levelCount * levelCount));

    /// <summary>A table with these transitions, [state, N, N], and zeros elsewhere.</summary>
    public static ChainTable OfTransitions(int stateCount, int levelCount, double[] transitions) =>
        new(stateCount, levelCount, [.. new double[stateCount * (1 + stateCount)], .. transitions]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> SwitchRow(int state) => Values.AsSpan(StateCount * (1 + state), StateCount);

    /// <summary>A state's N x N matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Transitions(int state) =>
        Values.AsSpan((StateCount * (1 + StateCount)) + (state * LevelCount * LevelCount), LevelCount * LevelCount);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> TransitionRow(int state, int level) => Transitions(state).Slice(level * LevelCount, LevelCount);

    /// <summary>Every distribution in turn: pi, the rows of A, the rows of each B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int row) => row <= StateCount
        ? Values.AsSpan(row * StateCount, StateCount)
        : Values.AsSpan((StateCount * (1 + StateCount)) + ((row - StateCount - 1) * LevelCount), LevelCount);

    /// <summary>Each row over its sum: the mean of Dirichlet weights.</summary>
    public ChainTable Normalized()
    {
        var result = new ChainTable(StateCount, LevelCount);
        for (int r = 0; r < RowCount; r++)
        {
            RowMath.Normalize(Row(r), result.Row(r));
        }

        return result;
    }

    /// <summary>The same model with old state order[k] as state k. States that are not listed are dropped.</summary>
    public ChainTable Reordered(ReadOnlySpan<int> order)
    {
        var result = new ChainTable(order.Length, LevelCount);
        for (int k = 0; k < order.Length; k++)
        {
            result.Initial[k] = Initial[order[k]];
            Transitions(order[k]).CopyTo(result.Transitions(k));
            for (int j = 0; j < order.Length; j++)
            {
                result.SwitchRow(k)[j] = SwitchRow(order[k])[order[j]];
            }
        }

        return result;
    }
}
