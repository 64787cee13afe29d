using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov;

/// <summary>Forward-backward over a packed path, with a different model in each lane.</summary>
internal abstract unsafe class PackedChain<TV> where TV : unmanaged, ILanes<TV>
{
    public static PackedChain<TV> Create(PackedPath path, int stateCount, Scratch scratch) => stateCount switch
    {
        1 => new PackedChain<TV, Size1>(path, scratch),
        2 => new PackedChain<TV, Size2>(path, scratch),
        3 => new PackedChain<TV, Size3>(path, scratch),
        4 => new PackedChain<TV, Size4>(path, scratch),
        5 => new PackedChain<TV, Size5>(path, scratch),
        6 => new PackedChain<TV, Size6>(path, scratch),
        7 => new PackedChain<TV, Size7>(path, scratch),
        8 => new PackedChain<TV, Size8>(path, scratch),
        _ => throw new ArgumentOutOfRangeException(nameof(stateCount)),
    };

    /// <summary>Returns ln Z. The weights are laid out as <see cref="ChainTable.Values"/>.</summary>
    public abstract TV Forward(TV* weights);

    /// <summary>Sets the expected counts under the weights of the last <see cref="Forward"/>.</summary>
    public abstract void Backward(TV* counts);
}

/// <summary>
/// A symbol is a K x K matrix, and Z is their product along the path. An expected count is a weight times the slope
/// of ln Z in it, so counts flow back through the dictionary as gradients. All rescaling is by powers of two.
/// </summary>
internal sealed unsafe class PackedChain<TV, TK>(PackedPath path, Scratch scratch) : PackedChain<TV>
    where TV : unmanaged, ILanes<TV> where TK : ISize
{
    // A long path keeps one forward row for each block and recomputes the rest, which bounds memory and stays in cache.
    private const int Block = 1024;

    private readonly int last = Math.Max(path.Sequence.Length - 1, 0) / Block;
    private readonly TV* matrices = scratch.Take<TV>(path.SymbolCount * TK.Value * TK.Value);
    private readonly TV* slopes = scratch.Take<TV>(path.SymbolCount * TK.Value * TK.Value);
    private readonly TV* shrinks = scratch.Take<TV>(path.SymbolCount);

    // Each row is K forward weights and the scale that the next symbol applies to them.
    private readonly TV* rows = scratch.Take<TV>((Math.Min(path.Sequence.Length, Block) + 1) * (TK.Value + 1));
    private readonly TV* blockRows = scratch.Take<TV>(((path.Sequence.Length / Block) + 1) * (TK.Value + 1));
    private readonly TV* backward = scratch.Take<TV>(TK.Value);

    [MethodImpl(AggressiveOptimization)]
    public override TV Forward(TV* weights)
    {
        int k = TK.Value, cells = path.GapCell, length = path.Sequence.Length;
        TV* emit = weights + (k * (k + 1));
        TV exponent = BuildSymbols(weights + k, emit), total = default;
        for (int j = 0; j < k; j++)
        {
            total += rows[j] = path.FirstCell == cells ? weights[j] : weights[j] * emit[(j * cells) + path.FirstCell];
        }

        rows[k] = LaneMath.UnitScale(total);
        for (int b = 0; b <= last; b++)
        {
            CopyRow(b == 0 ? rows : rows + (Block * (k + 1)), blockRows + (b * (k + 1)));
            exponent += ForwardBlock(b);
        }

        total = default;
        for (int j = 0; j < k; j++)
        {
            total += rows[((length - (last * Block)) * (k + 1)) + j];
        }

        new Span<TV>(backward, k).Fill(TV.Of(1) / total);
        return TV.MulAdd(exponent, TV.Of(-LaneMath.Ln2), LaneMath.Log(total));
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Backward(TV* counts)
    {
        int k = TK.Value, cells = path.GapCell;
        TV* emitCounts = counts + (k * (k + 1));
        for (int b = last; b >= 0; b--)
        {
            _ = b < last ? ForwardBlock(b) : default;
            BackwardBlock(b);
        }

        CollectCounts(counts + k, emitCounts);
        for (int j = 0; j < k; j++)
        {
            counts[j] = rows[j] * backward[j];
            if (path.FirstCell != cells)
            {
                emitCounts[(j * cells) + path.FirstCell] += counts[j];
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void CopyRow(TV* from, TV* to)
    {
        for (int j = 0; j <= TK.Value; j++)
        {
            to[j] = from[j];
        }
    }

    /// <summary>Returns the power of two by which the symbols' rescaling multiplies Z.</summary>
    [MethodImpl(AggressiveOptimization)]
    private TV BuildSymbols(TV* switches, TV* emit)
    {
        int k = TK.Value, cells = path.GapCell;
        int[] leafCells = path.LeafCells, left = path.Left, right = path.Right, uses = path.Uses;
        TV* all = matrices, to = matrices, slope = slopes;
        TV exponent = default;
        for (int c = 0; c < uses.Length; c++, to += k * k, slope += k * k)
        {
            TV shrink = TV.Of(1);
            if (c < leafCells.Length)
            {
                for (int j = 0; j < k; j++)
                {
                    TV b = leafCells[c] == cells ? shrink : emit[(j * cells) + leafCells[c]];
                    for (int i = 0; i < k; i++)
                    {
                        to[(i * k) + j] = switches[(i * k) + j] * b;
                    }
                }
            }
            else
            {
                TV* first = all + (left[c] * k * k), second = all + (right[c] * k * k);
                TV total = default;
                for (nint i = 0; i < k; i++)
                {
                    LaneRow<TV, TK> row = default;
                    row.Load(first + (i * k));
                    row.Multiply(second, TK.Value, 1);
                    total += row.Store(to + (i * k));
                }

                shrinks[c] = shrink = LaneMath.UnitScale(total);
                exponent = TV.MulAdd(LaneMath.Exponent(shrink), TV.Of(uses[c]), exponent);
            }

            for (nint e = 0; e < k * k; e++)
            {
                to[e] *= shrink;
                slope[e] = default;
            }
        }

        return exponent;
    }

    [MethodImpl(AggressiveOptimization)]
    private TV ForwardBlock(int block)
    {
        int k = TK.Value;
        TV* row = rows, all = matrices;
        CopyRow(blockRows + (block * (k + 1)), row);
        TV exponent = default, scale = row[k];
        LaneRow<TV, TK> alpha = default;
        alpha.Load(row);
        foreach (int symbol in Symbols(block))
        {
            // The scale comes from the row before, so the product never waits for it.
            exponent += LaneMath.Exponent(scale);
            alpha.Multiply(all + (symbol * k * k), TK.Value, 1);
            alpha.Scale(scale);
            row += k + 1;
            row[k] = scale = LaneMath.UnitScale(alpha.Store(row));
        }

        return exponent;
    }

    [MethodImpl(AggressiveOptimization)]
    private void BackwardBlock(int block)
    {
        int k = TK.Value;
        ReadOnlySpan<int> symbols = Symbols(block);
        TV* row = rows + (symbols.Length * (k + 1)), all = matrices, allSlopes = slopes;
        LaneRow<TV, TK> beta = default;
        beta.Load(backward);
        for (int t = symbols.Length - 1; t >= 0; t--)
        {
            row -= k + 1;
            nint at = symbols[t] * k * k;
            beta.Scale(row[k]);
            beta.AddOuterProduct(allSlopes + at, row);
            beta.Multiply(all + at, 1, TK.Value);
        }

        beta.Store(backward);
    }

    [MethodImpl(AggressiveOptimization)]
    private void CollectCounts(TV* switchCounts, TV* emitCounts)
    {
        int k = TK.Value, cells = path.GapCell;
        int[] leafCells = path.LeafCells, left = path.Left, right = path.Right;
        TV* all = matrices, allSlopes = slopes;
        for (int c = left.Length - 1; c >= leafCells.Length; c--)
        {
            TV* own = allSlopes + (c * k * k);
            nint first = left[c] * k * k, second = right[c] * k * k;
            TV shrink = shrinks[c];
            for (nint i = 0; i < k; i++)
            {
                // The first part's slope is own . second', and the second part's is first' . own.
                LaneRow<TV, TK> row = default;
                row.Load(own + (i * k));
                row.Multiply(all + second, 1, TK.Value);
                row.AddTo(allSlopes + first + (i * k), shrink);
                row.Load(all + first + i, TK.Value);
                row.Multiply(own, TK.Value, 1);
                row.AddTo(allSlopes + second + (i * k), shrink);
            }
        }

        new Span<TV>(switchCounts, k * (k + cells)).Clear();
        for (int c = 0; c < leafCells.Length; c++, all += k * k, allSlopes += k * k)
        {
            for (int j = 0; j < k; j++)
            {
                TV arrivals = default;
                for (int i = 0; i < k; i++)
                {
                    TV count = all[(i * k) + j] * allSlopes[(i * k) + j];
                    switchCounts[(i * k) + j] += count;
                    arrivals += count;
                }

                if (leafCells[c] != cells)
                {
                    emitCounts[(j * cells) + leafCells[c]] = arrivals;
                }
            }
        }
    }

    private ReadOnlySpan<int> Symbols(int block) => path.Sequence.AsSpan(block * Block, Math.Min(Block, path.Sequence.Length - (block * Block)));
}
