using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov.Frames;

/// <summary>
/// The scaled forward-backward algorithm over a <see cref="FrameGraph"/>, with one stretch of frames in each lane. A forward
/// vector has one more entry than there are nodes: the power of two by which it has been scaled down.
/// </summary>
internal sealed unsafe class ForwardBackward<TV>(FrameGraph graph, IFrameDensities<TV> signal, Scratch scratch) where TV : unmanaged, ILanes<TV>
{
    // Added to every node at every frame, so that single precision never loses a node that later frames demand.
    private const double Floor = 1e-15;

    private readonly TV* densities = scratch.Take<TV>(graph.ClassCount * Block.Length);
    private readonly TV* cells = scratch.Take<TV>(graph.CellCount * Block.Length);

    public int NodeCount => graph.NodeCount;

    public int CellCount => graph.CellCount;

    public int VectorLength => graph.NodeCount + 1;

    /// <summary>Each arc's weight, to be set before a pass.</summary>
    public TV* Weights { get; } = scratch.Take<TV>(graph.Arcs.Length);

    /// <summary>The slope of ln Z in each weight, after <see cref="Backward"/>.</summary>
    public TV* WeightSlopes { get; } = scratch.TakeCleared<TV>(graph.Arcs.Length);

    /// <summary>ln of a forward vector's sum, in one lane.</summary>
    public double LogSum(TV* forward, int lane)
    {
        double sum = 0;
        for (int node = 0; node < NodeCount; node++)
        {
            sum += Lanes.Get(forward[node], lane);
        }

        return Math.Log(sum) + (LaneMath.Ln2 * Lanes.Get(forward[NodeCount], lane));
    }

    /// <summary>Makes the matrices of the block that starts at this frame.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Load(int start)
    {
        signal.Densities(start, densities);
        BlockSums.Cells(graph, Weights, densities, cells);
    }

    /// <summary>Takes many forward vectors through the loaded block, four at a time, so that each cell is fetched a quarter as often.</summary>
    /// <param name="vectors">Are replaced by those after the block.</param>
    /// <param name="count">A multiple of four.</param>
    /// <param name="spare">Room for as many vectors, and then for one frame's cells.</param>
    [MethodImpl(AggressiveOptimization)]
    public void ForwardTogether(TV* vectors, int count, TV* spare)
    {
        TV* matrix = spare + (count * VectorLength);
        int[] cellsByColumn = graph.CellsByColumn;
        for (int t = 0; t < Block.Length; t++)
        {
            for (int place = 0; place < cellsByColumn.Length; place++)
            {
                matrix[place] = cells[(cellsByColumn[place] * Block.Length) + t];
            }

            // A block has an even number of frames, so the vectors end where they began.
            TV* before = t % 2 == 0 ? vectors : spare, after = t % 2 == 0 ? spare : vectors;
            for (int first = 0; first < count * VectorLength; first += 4 * VectorLength)
            {
                StepFour(matrix, before + first, after + first);
            }
        }
    }

    /// <summary>Takes a forward vector through the loaded block, and writes the vector after each frame next to it.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Forward(TV* forward)
    {
        int n = graph.NodeCount;
        fixed (int* columnCells = graph.ColumnCells, cellsByColumn = graph.CellsByColumn, fromByColumn = graph.FromByColumn)
        {
            for (TV* frame = cells; frame < cells + Block.Length; frame++, forward += n + 1)
            {
                TV* next = forward + n + 1;
                TV total = default;
                for (nint to = 0, place = 0; to < n; to++)
                {
                    TV sum = default;
                    for (nint end = columnCells[to + 1]; place < end; place++)
                    {
                        sum = TV.MulAdd(forward[fromByColumn[place]], frame[cellsByColumn[place] * Block.Length], sum);
                    }

                    next[to] = sum;
                    total += sum;
                }

                Rescale(forward, next, n, total);
            }
        }
    }

    /// <summary>Fills in the forward vector after every frame, given the one before the first.</summary>
    public void Forward(TV* forwards, int frames)
    {
        for (int start = 0; start < frames; start += Block.Length)
        {
            Load(start);
            Forward(forwards + ((long)start * VectorLength));
        }
    }

    /// <summary>Gathers the slopes of ln Z, and leaves in <paramref name="backward"/> the backward vector before the first frame.</summary>
    /// <param name="forwards">From <see cref="Forward(TV*, int)"/>.</param>
    /// <param name="backward">The backward vector after the last frame.</param>
    /// <param name="frames">A whole number of blocks.</param>
    /// <param name="lengths">Each lane's own frames. The rest are padding, and add nothing.</param>
    /// <param name="observer">Is shown each block, if given.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Backward(TV* forwards, TV* backward, int frames, TV lengths, IBlockObserver<TV>? observer)
    {
        TV* normalizers = scratch.Take<TV>(Block.Length);
        TV* densitySlopes = scratch.Take<TV>(graph.ClassCount * Block.Length);
        TV* earlier = scratch.Take<TV>(NodeCount);
        for (int start = frames - Block.Length; start >= 0; start -= Block.Length)
        {
            Load(start);
            for (int t = Block.Length - 1; t >= 0; t--)
            {
                TV evidence = StepBack(cells + t, forwards + ((long)(start + t) * VectorLength), backward, earlier);
                normalizers[t] = TV.IfLess(TV.Of(start + t), lengths, TV.Of(1) / evidence, default);
            }

            observer?.Observe(start, Weights, densities, cells, normalizers);
            BlockSums.Slopes(graph, Weights, densities, cells, normalizers, WeightSlopes, densitySlopes);
            signal.Collect(start, densitySlopes);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Rescale(TV* before, TV* after, nint n, TV total)
    {
        TV scale = LaneMath.UnitScale(total);
        for (nint to = 0; to < n; to++)
        {
            after[to] = TV.MulAdd(after[to], scale, TV.Of(Floor));
        }

        after[n] = before[n] + LaneMath.Exponent(total);
    }

    /// <summary>Four neighbouring forward vectors through one frame, whose cells are in the order of their columns.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void StepFour(TV* cell, TV* before, TV* after)
    {
        nint n = graph.NodeCount, length = n + 1;
        TV* second = before + length, third = second + length, fourth = third + length;
        TV t0 = default, t1 = default, t2 = default, t3 = default;
        fixed (int* columnCells = graph.ColumnCells, fromByColumn = graph.FromByColumn)
        {
            int* place = fromByColumn;
            for (nint to = 0; to < n; to++)
            {
                TV s0 = default, s1 = default, s2 = default, s3 = default;
                for (int* end = fromByColumn + columnCells[to + 1]; place < end; place++, cell++)
                {
                    nint from = *place;
                    TV weight = *cell;
                    s0 = TV.MulAdd(weight, before[from], s0);
                    s1 = TV.MulAdd(weight, second[from], s1);
                    s2 = TV.MulAdd(weight, third[from], s2);
                    s3 = TV.MulAdd(weight, fourth[from], s3);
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

    /// <summary>Replaces a frame's cells by their unnormalised slopes, and returns the normaliser's inverse.</summary>
    [MethodImpl(AggressiveOptimization)]
    private TV StepBack(TV* frame, TV* forward, TV* backward, TV* earlier)
    {
        int n = graph.NodeCount;
        TV total = default;
        TV evidence = default;
        fixed (int* rowCells = graph.RowCells, cellTo = graph.CellTo)
        {
            for (nint from = 0, cell = 0; from < n; from++)
            {
                TV before = forward[from];
                TV sum = default;
                for (nint end = rowCells[from + 1]; cell < end; cell++, frame += Block.Length)
                {
                    TV after = backward[cellTo[cell]];
                    sum = TV.MulAdd(*frame, after, sum);
                    *frame = before * after;
                }

                earlier[from] = sum;
                total += sum;
                evidence = TV.MulAdd(before, sum, evidence);
            }
        }

        TV scale = LaneMath.UnitScale(total);
        for (nint from = 0; from < n; from++)
        {
            backward[from] = TV.MulAdd(earlier[from], scale, TV.Of(Floor));
        }

        return evidence;
    }
}
