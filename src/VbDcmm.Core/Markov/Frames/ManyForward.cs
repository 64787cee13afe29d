using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov.Frames;

/// <summary>
/// Takes a forward vector for each node through the same frames, for which it pays to form their matrices. A vector has one
/// more entry than there are nodes: the power of two by which it has been scaled down.
/// </summary>
internal sealed unsafe class ManyForward<TV> where TV : unmanaged, ILanes<TV>
{
    private readonly CellTable table;
    private readonly IFrameDensities<TV> signal;
    private readonly TV* weights, densities, cells, spare;

    public ManyForward(FrameGraph graph, TV* arcWeights, IFrameDensities<TV> signal, Scratch scratch)
    {
        (table, this.signal, NodeCount) = (graph.Cells, signal, graph.NodeCount);
        weights = scratch.Take<TV>(table.Arcs.Length);
        for (int place = 0; place < table.Arcs.Length; place++)
        {
            weights[place] = arcWeights[table.Arcs[place]];
        }

        densities = scratch.Take<TV>(graph.ClassCount * Block.Length);
        cells = scratch.Take<TV>(table.From.Length * Block.Length);
        spare = scratch.Take<TV>(VectorCount * VectorLength);
    }

    public int NodeCount { get; }

    public int VectorLength => NodeCount + 1;

    /// <summary>They are taken four at a time, so that each cell is fetched a quarter as often. Those beyond the nodes mean nothing.</summary>
    public int VectorCount => (NodeCount + 3) / 4 * 4;

    /// <summary>Replaces the vectors by those after the block that starts at this frame.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Advance(TV* vectors, int start)
    {
        signal.Densities(start, densities);
        FormCells();
        for (int t = 0; t < Block.Length; t++)
        {
            // A block has an even number of frames, so the vectors end where they began.
            TV* before = t % 2 == 0 ? vectors : spare, after = t % 2 == 0 ? spare : vectors;
            for (int first = 0; first < VectorCount * VectorLength; first += 4 * VectorLength)
            {
                StepFour(cells + (t * table.From.Length), before + first, after + first);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Rescale(TV* before, TV* after, nint n, TV total)
    {
        TV scale = LaneMath.UnitScale(total), floor = TV.Of(FrameSteps<TV>.Floor);
        for (nint to = 0; to < n; to++)
        {
            after[to] = TV.MulAdd(after[to], scale, floor);
        }

        after[n] = before[n] + LaneMath.Exponent(total);
    }

    /// <summary>[frame, cell], written out for the eight frames of a block so that they stay in registers.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void FormCells()
    {
        nint count = table.From.Length;
        fixed (int* cellArcs = table.CellArcs, classes = table.Classes)
        {
            for (nint cell = 0, arc = 0; cell < count; cell++)
            {
                TV s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
                for (nint end = cellArcs[cell + 1]; arc < end; arc++)
                {
                    TV weight = weights[arc];
                    TV* density = densities + (classes[arc] * Block.Length);
                    s0 = TV.MulAdd(weight, density, s0);
                    s1 = TV.MulAdd(weight, density + 1, s1);
                    s2 = TV.MulAdd(weight, density + 2, s2);
                    s3 = TV.MulAdd(weight, density + 3, s3);
                    s4 = TV.MulAdd(weight, density + 4, s4);
                    s5 = TV.MulAdd(weight, density + 5, s5);
                    s6 = TV.MulAdd(weight, density + 6, s6);
                    s7 = TV.MulAdd(weight, density + 7, s7);
                }

                TV* early = cells + cell, late = early + (4 * count);
                early[0] = s0;
                early[count] = s1;
                early[2 * count] = s2;
                early[3 * count] = s3;
                late[0] = s4;
                late[count] = s5;
                late[2 * count] = s6;
                late[3 * count] = s7;
            }
        }
    }

    /// <summary>Four neighbouring vectors through one frame.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void StepFour(TV* cell, TV* before, TV* after)
    {
        nint n = NodeCount, length = n + 1;
        TV* second = before + length, third = second + length, fourth = third + length;
        TV t0 = default, t1 = default, t2 = default, t3 = default;
        fixed (int* columnCells = table.ColumnCells, rows = table.From)
        {
            int* place = rows;
            for (nint to = 0; to < n; to++)
            {
                TV s0 = default, s1 = default, s2 = default, s3 = default;
                for (int* end = rows + columnCells[to + 1]; place < end; place++, cell++)
                {
                    nint from = *place;
                    TV weight = *cell;
                    s0 = TV.MulAdd(weight, before + from, s0);
                    s1 = TV.MulAdd(weight, second + from, s1);
                    s2 = TV.MulAdd(weight, third + from, s2);
                    s3 = TV.MulAdd(weight, fourth + from, s3);
                }

                after[to] = s0;
                after[length + to] = s1;
                after[(2 * length) + to] = s2;
                after[(3 * length) + to] = s3;
                t0 += s0;
                t1 += s1;
                t2 += s2;
                t3 += s3;
            }
        }

        Rescale(before, after, n, t0);
        Rescale(second, after + length, n, t1);
        Rescale(third, after + (2 * length), n, t2);
        Rescale(fourth, after + (3 * length), n, t3);
    }
}
