using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov.Frames;

/// <summary>
/// The scaled forward-backward algorithm over a <see cref="FrameGraph"/>, with one stretch of frames in each lane. A forward
/// vector has one more entry than there are nodes: the power of two by which it has been scaled down.
/// </summary>
internal sealed unsafe class ForwardBackward<TV> where TV : unmanaged, ILanes<TV>
{
    private readonly FrameGraph graph;
    private readonly IFrameDensities<TV> signal;
    private readonly Scratch scratch;
    private readonly int frames, vectorLength, blockLength;
    private readonly TV* weights, densities, forwards;

    // The backward vectors after each frame of a block, and room for those of the block before.
    private TV* backwards, earlierBackwards;

    /// <param name="graph">The arcs.</param>
    /// <param name="weights">Each arc's.</param>
    /// <param name="signal">Gives the classes' densities.</param>
    /// <param name="frames">A whole number of blocks.</param>
    /// <param name="scratch">Holds every frame's forward vector.</param>
    public ForwardBackward(FrameGraph graph, TV* weights, IFrameDensities<TV> signal, int frames, Scratch scratch)
    {
        (this.graph, this.signal, this.frames, this.scratch) = (graph, signal, frames, scratch);
        this.weights = weights;
        vectorLength = graph.NodeCount + 1;
        blockLength = vectorLength * Block.Length;
        densities = scratch.Take<TV>(graph.ClassCount * Block.Length);
        backwards = scratch.Take<TV>(blockLength);
        earlierBackwards = scratch.Take<TV>(blockLength);
        WeightSlopes = scratch.TakeCleared<TV>(graph.Arcs.Length);
        forwards = scratch.Take<TV>(((frames / Block.Length) + 1L) * blockLength);
        for (int node = 0; node <= graph.NodeCount; node++)
        {
            forwards[node * Block.Length] = Last(backwards)[node * Block.Length] = TV.Of(1);
        }
    }

    /// <summary>The slope of ln Z in each weight, after <see cref="Run"/>.</summary>
    public TV* WeightSlopes { get; }

    /// <summary>Sets a lane's vectors before its first frame and after the last. Those that are not set are all 1.</summary>
    public void SetEnds(int lane, double[] first, double[]? last)
    {
        for (int node = 0; node < first.Length; node++)
        {
            Lanes.Set(ref forwards[node * Block.Length], lane, first[node]);
            Lanes.Set(ref Last(backwards)[node * Block.Length], lane, last?[node] ?? 1);
        }
    }

    /// <param name="lengths">Each lane's own frames. The rest are padding, and add nothing.</param>
    /// <param name="observer">Is shown each block on the way back, if given.</param>
    public void Run(TV lengths, IBlockObserver<TV>? observer)
    {
        Forward();
        Backward(lengths, observer);
    }

    /// <summary>ln Z of a lane's first frames.</summary>
    public double LogEvidence(int lane, int length) => LogSum(length, lane) - LogSum(0, lane);

    /// <summary>The slope of a lane's ln Z in the vector before its first frame.</summary>
    public double[] FirstSlopes(int lane)
    {
        double[] slopes = new double[graph.NodeCount];
        double evidence = 0;
        for (int node = 0; node < slopes.Length; node++)
        {
            slopes[node] = Lanes.Get(Last(backwards)[node * Block.Length], lane);
            evidence += slopes[node] * Lanes.Get(forwards[node * Block.Length], lane);
        }

        for (int node = 0; node < slopes.Length; node++)
        {
            slopes[node] /= evidence;
        }

        return slopes;
    }

    [MethodImpl(AggressiveInlining)]
    private static TV* Last(TV* block) => block + Block.Length - 1;

    private double LogSum(int frame, int lane)
    {
        TV* forward = forwards + ((long)(frame / Block.Length) * blockLength) + (frame % Block.Length);
        double sum = 0;
        for (int node = 0; node < graph.NodeCount; node++)
        {
            sum += Lanes.Get(forward[node * Block.Length], lane);
        }

        return Math.Log(sum) + (LaneMath.Ln2 * Lanes.Get(forward[graph.NodeCount * Block.Length], lane));
    }

    [MethodImpl(AggressiveOptimization)]
    private void Forward()
    {
        var steps = new FrameSteps<TV>(graph, graph.Forward, weights, scratch);
        int exponent = graph.NodeCount * Block.Length;
        FrameColumns<TV> frame = default;
        TV* block = forwards;
        for (int start = 0; start < frames; start += Block.Length, block += blockLength)
        {
            signal.Densities(start, densities);
            for (int t = 0; t < Block.Length; t++)
            {
                frame.Source = block + t;
                frame.Target = t + 1 < Block.Length ? block + t + 1 : block + blockLength;
                frame.Densities = densities + t;
                frame.IsOdd = !frame.IsOdd;
                LaneRows.Prefetch(block + blockLength + (t * vectorLength), vectorLength);
                TV total = steps.Forward(frame);
                frame.Target[exponent] = frame.Source[exponent] + LaneMath.Exponent(total);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Backward(TV lengths, IBlockObserver<TV>? observer)
    {
        var steps = new FrameSteps<TV>(graph, graph.Backward, weights, scratch);
        int densityCount = graph.ClassCount * Block.Length;
        TV* normalizers = scratch.Take<TV>(Block.Length);
        TV* sums = scratch.TakeCleared<TV>(densityCount);
        TV* densitySlopes = scratch.Take<TV>(densityCount);
        FrameColumns<TV> frame = default;
        for (int start = frames - Block.Length; start >= 0; start -= Block.Length)
        {
            TV* block = forwards + ((long)(start / Block.Length) * blockLength);
            signal.DensitiesAgain(start, densities);
            for (int t = Block.Length - 1; t >= 0; t--)
            {
                frame.Source = backwards + t;
                frame.Target = t > 0 ? backwards + t - 1 : Last(earlierBackwards);
                frame.Densities = densities + t;
                frame.Partner = block + t;
                frame.DensitySlopes = sums + t;
                frame.IsOdd = !frame.IsOdd;
                LaneRows.Prefetch(block - blockLength + (t * vectorLength), vectorLength);
                TV evidence = steps.Backward(frame);
                normalizers[t] = TV.IfLess(TV.Of(start + t), lengths, TV.Of(1) / evidence, default);
            }

            for (int place = 0; place < densityCount; place++)
            {
                TV normalizer = normalizers[place & (Block.Length - 1)];
                densities[place] *= normalizer;
                densitySlopes[place] = sums[place] * normalizer;
                sums[place] = default;
            }

            observer?.Observe(start, weights, densities, block, backwards);
            ArcSlopes.Add(graph, block, densities, backwards, WeightSlopes);
            signal.Collect(start, densitySlopes);
            TV* done = backwards;
            backwards = earlierBackwards;
            earlierBackwards = done;
        }
    }
}
