using System.Runtime.CompilerServices;
using VbDcmm.Ensemble.Model;
using VbDcmm.Numerics;

namespace VbDcmm.Ensemble.Kernel;

/// <summary>One forward and one backward sweep over a batch, with a model in each copy of its traces.</summary>
internal sealed unsafe class BatchSweep<TV> where TV : unmanaged, ILanes<TV>
{
    private readonly Batch<TV> batch;
    private readonly ChainWeights[] models;
    private readonly ChainShape shape;
    private readonly int used;
    private readonly LaneChain<TV> chain;

    /// <param name="batch">With its densities loaded.</param>
    /// <param name="models">At most one for each copy.</param>
    /// <param name="chain">With its large buffers set.</param>
    /// <param name="memory">For the small ones.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BatchSweep(Batch<TV> batch, ChainWeights[] models, LaneChain<TV> chain, Scratch memory)
    {
        (this.batch, this.models, shape, used) = (batch, models, models[0].Shape, models.Length * batch.Width);
        int n = shape.N, nodes = shape.SwitchStart, switches = shape.TransitionStart - nodes;
        chain.Switches = memory.Take<TV>(switches);
        chain.Transitions = memory.Take<TV>(shape.TransitionSize);
        chain.Returns = memory.Take<TV>(shape.TransitionSize);
        chain.Backward = memory.Take<TV>(nodes);
        chain.Counts = memory.Take<TV>(shape.Size - nodes);
        chain.Work = memory.Take<TV>(2 * n * (n + shape.K));
        this.chain = chain;
        for (int lane = 0; lane < TV.Count; lane++)
        {
            ChainWeights model = models[Math.Min(lane / batch.Width, models.Length - 1)];
            for (int cell = 0; cell < nodes + switches; cell++)
            {
                Lanes.Set(ref cell < nodes ? ref chain.Forward[cell] : ref chain.Switches[cell - nodes], lane, Math.Max(model.Common[cell], ChainWeights.Floor));
            }

            ReadOnlySpan<double> transitions = model.Transitions(batch.Trace(lane));
            for (int row = 0, i = 0; row < transitions.Length; row += n, i = i + 1 < n ? i + 1 : 0)
            {
                for (int j = 0; j < n; j++)
                {
                    double stay = transitions[row + i] * model.Returns[row + j];
                    Lanes.Set(ref chain.Transitions[row + j], lane, Math.Max(j == i ? stay : transitions[row + j], 1e-10));
                    Lanes.Set(ref chain.Returns[row + j], lane, j == i || stay < 1e-12 ? 0 : stay);
                }
            }
        }

        LnZ = new double[used];
        Counts = new double[used * shape.Size];
    }

    /// <summary>For each lane that is used.</summary>
    public double[] LnZ { get; }

    /// <summary>For each lane that is used, in the shape's layout.</summary>
    public double[] Counts { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<TN>(CancellationToken cancellation) where TN : ISize
    {
        int k = shape.K, nodes = shape.SwitchStart;
        for (int start = 0, end; start < batch.Length; start = end)
        {
            cancellation.ThrowIfCancellationRequested();
            end = start + LaneChain.Block;
            foreach (int length in batch.Lengths)
            {
                end = length > start ? Math.Min(end, length) : end;
            }

            TV exponent = chain.Advance<TN>(k, start, end);
            for (int lane = 0; lane < used; lane++)
            {
                LnZ[lane] += end <= batch.Lengths[lane] ? Lanes.Get(exponent, lane) * LaneMath.Ln2 : 0;
            }
        }

        // A lane's backward values stay zero, and so add to no count, until the sweep reaches the end of its trace.
        new Span<TV>(chain.Backward, nodes).Clear();
        new Span<TV>(chain.Counts, shape.Size - nodes).Clear();
        for (int end = batch.Length, start; end > 0; end = start)
        {
            cancellation.ThrowIfCancellationRequested();
            int blockStart = start = (end - 1) / LaneChain.Block * LaneChain.Block;
            for (int lane = 0; lane < used; lane++)
            {
                start = batch.Lengths[lane] < end ? Math.Max(start, batch.Lengths[lane]) : start;
                if (batch.Lengths[lane] == end)
                {
                    Begin(lane, chain.Forward + ((long)end * nodes));
                }
            }

            chain.Retreat<TN>(k, start, end);
            if (start == blockStart)
            {
                Collect();
            }
        }

        Finish();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Begin(int lane, TV* last)
    {
        double total = 0;
        for (int node = 0; node < shape.SwitchStart; node++)
        {
            total += Lanes.Get(last[node], lane);
        }

        LnZ[lane] += Math.Log(total);
        for (int node = 0; node < shape.SwitchStart; node++)
        {
            Lanes.Set(ref chain.Backward[node], lane, 1 / total);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect()
    {
        for (int cell = shape.SwitchStart, size = shape.Size, at = 0; cell < size; cell++, at++)
        {
            for (int lane = 0; lane < used; lane++)
            {
                Counts[(lane * size) + cell] += Lanes.Get(chain.Counts[at], lane);
            }

            chain.Counts[at] = default;
        }
    }

    /// <summary>Completes the counts. A weight near 1 is used in every frame, so its rounding to single precision is taken back out of ln Z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish()
    {
        static double Rounding(double weight) => weight > 0.5 ? (weight - (float)weight) / weight : 0;
        int n = shape.N, nodes = shape.SwitchStart, first = shape.TransitionStart;
        for (int lane = 0; lane < used; lane++)
        {
            ChainWeights model = models[lane / batch.Width];
            Span<double> counts = Counts.AsSpan(lane * shape.Size, shape.Size);
            for (int cell = 0; cell < nodes; cell++)
            {
                counts[cell] = Lanes.Get(chain.Forward[cell], lane) * Lanes.Get(chain.Backward[cell], lane);
                int stay = (cell * n) + (cell % n);
                LnZ[lane] += counts[first + stay] * Rounding(model.Transitions(batch.Trace(lane))[stay] * model.Returns[stay]);
            }

            for (int cell = nodes; cell < first; cell++)
            {
                counts[cell] *= Lanes.Get(chain.Switches[cell - nodes], lane);
                LnZ[lane] += counts[cell] * Rounding(model.Common[cell]);
            }
        }
    }
}
