using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VbDcmm.Markov;

/// <summary>
/// Byte-pair coding (Gage, 1994) of a path's steps. Runs are first written in powers of two, and each round then
/// merges many pairs, so the path is read a few times, not once for each symbol.
/// </summary>
internal sealed class PathPacker
{
    // A symbol costs a matrix product, about K vector products, and saves one of those at each use.
    private const int LeastUses = 5;

    // More would push the symbols' matrices out of the cache.
    private const int MostPairs = 200;

    private readonly List<int> left = [], right = [], leafCells = [];

    private PathPacker()
    {
    }

    public static PackedPath Pack(List<(int Cell, int Length)> steps, int levelCount)
    {
        var packer = new PathPacker();
        Span<int> sequence = CollectionsMarshal.AsSpan(packer.WriteRuns(CollectionsMarshal.AsSpan(steps), levelCount));
        for (int before = int.MaxValue; sequence.Length < before;)
        {
            before = sequence.Length;
            sequence = sequence[..packer.MergePairs(sequence)];
        }

        return packer.Finish(sequence, steps[0].Cell, levelCount);
    }

    private int Add(int first, int second)
    {
        left.Add(first);
        right.Add(second);
        return left.Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> WriteRuns(ReadOnlySpan<(int Cell, int Length)> runs, int levelCount)
    {
        const int Powers = 32;
        int cells = (levelCount * levelCount) + 1;

        // First how often each cell's 2^p would fit into its runs; then the symbol for that power.
        int[] table = new int[cells * Powers], top = new int[cells];
        for (int r = 0; r < runs.Length; r++)
        {
            for (int n = runs[r].Length - (r == 0 ? 1 : 0), at = runs[r].Cell * Powers; n > 0; n >>= 1)
            {
                table[at++] += n;
            }
        }

        for (int cell = 0; cell < cells; cell++)
        {
            if (table[cell * Powers] > 0)
            {
                leafCells.Add(cell);
                table[cell * Powers] = Add(0, 0);
            }
        }

        foreach (int cell in leafCells)
        {
            for (int at = (cell * Powers) + 1; table[at] >= LeastUses; at++, top[cell]++)
            {
                table[at] = Add(table[at - 1], table[at - 1]);
            }
        }

        var sequence = new List<int>(runs.Length * 2);
        for (int r = 0; r < runs.Length; r++)
        {
            int cell = runs[r].Cell;
            for (int n = runs[r].Length - (r == 0 ? 1 : 0); n > 0;)
            {
                int power = Math.Min(int.Log2(n), top[cell]);
                sequence.Add(table[(cell * Powers) + power]);
                n -= 1 << power;
            }
        }

        return sequence;
    }

    /// <summary>One round: merges the commonest pairs that cannot overlap one another. Returns the new length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int MergePairs(Span<int> sequence)
    {
        int symbols = left.Count;
        int[] table = ArrayPool<int>.Shared.Rent(symbols * symbols);
        Array.Clear(table, 0, symbols * symbols);
        var common = new List<long>();
        for (int t = 0; t + 1 < sequence.Length; t++)
        {
            int pair = (sequence[t] * symbols) + sequence[t + 1];
            if (++table[pair] == LeastUses)
            {
                common.Add(pair);
            }

            // Three in a row hold one pair, not two.
            t += sequence[t] == sequence[t + 1] && t + 2 < sequence.Length && sequence[t + 2] == sequence[t] ? 1 : 0;
        }

        Span<long> ranked = CollectionsMarshal.AsSpan(common);
        foreach (ref long entry in ranked)
        {
            entry |= (long)table[entry] << 32;
        }

        ranked.Sort();
        bool[] begins = new bool[symbols], ends = new bool[symbols];
        for (int i = ranked.Length - 1; i >= 0 && 2 * (ranked[i] >> 32) >= ranked[^1] >> 32 && left.Count - leafCells.Count < MostPairs; i--)
        {
            (int a, int b) = Math.DivRem((int)ranked[i], symbols);
            if (!ends[a] && !begins[b])
            {
                begins[a] = ends[b] = true;
                table[(int)ranked[i]] = ~Add(a, b);
            }
        }

        int kept = 0;
        for (int t = 0; t < sequence.Length; t++)
        {
            int merged = t + 1 < sequence.Length ? ~table[(sequence[t] * symbols) + sequence[t + 1]] : -1;
            sequence[kept++] = merged >= 0 ? merged : sequence[t];
            t += merged >= 0 ? 1 : 0;
        }

        ArrayPool<int>.Shared.Return(table);
        return kept;
    }

    private PackedPath Finish(ReadOnlySpan<int> sequence, int firstCell, int levelCount)
    {
        int[] uses = new int[left.Count], spans = new int[left.Count];
        for (int c = 0; c < spans.Length; c++)
        {
            spans[c] = c < leafCells.Count ? 1 : spans[left[c]] + spans[right[c]];
        }

        int steps = 1;
        foreach (int symbol in sequence)
        {
            uses[symbol]++;
            steps += spans[symbol];
        }

        for (int c = uses.Length - 1; c >= leafCells.Count; c--)
        {
            uses[left[c]] += uses[c];
            uses[right[c]] += uses[c];
        }

        return new()
        {
            LevelCount = levelCount,
            StepCount = steps,
            FirstCell = firstCell,
            LeafCells = [.. leafCells],
            Left = [.. left],
            Right = [.. right],
            Uses = uses,
            Spans = spans,
            Sequence = sequence.ToArray(),
        };
    }
}
