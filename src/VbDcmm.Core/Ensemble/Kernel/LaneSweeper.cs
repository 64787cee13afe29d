using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using VbDcmm.Ensemble.Model;
using VbDcmm.Numerics;

namespace VbDcmm.Ensemble.Kernel;

/// <summary>The sweeper for one vector width.</summary>
internal sealed unsafe class LaneSweeper<TV> : Sweeper where TV : unmanaged, ILanes<TV>
{
    private readonly Scratch frames = new(), densities = new();
    private readonly ConcurrentStack<Workspace> idle = new();
    private readonly Batch<TV>[] batches;
    private NoiseModel? loaded;

    public LaneSweeper(Recordings data, int threads, CancellationToken cancellation) : base(data, threads, cancellation) =>
        batches = [.. Enumerable.Range(0, (data.Count + TV.Count - 1) / TV.Count).Select(index => new Batch<TV>(data, index * TV.Count, frames))];

    public override void Load(NoiseModel noise)
    {
        if (ReferenceEquals(noise, loaded))
        {
            return;
        }

        if (noise.LevelCount != loaded?.LevelCount)
        {
            densities.Dispose();
            Array.ForEach(batches, batch => batch.Densities = densities.Take<TV>((long)batch.Length * noise.LevelCount * noise.LevelCount));
        }

        loaded = noise;
        Map(batches.Length, index =>
        {
            using var memory = new Scratch();
            new FrameDensities<TV>(batches[index], noise, Data, memory).Fill();
            return index;
        });
    }

    public override void Reload()
    {
        Array.ForEach(batches, batch => batch.Read(Data));
        loaded = null;
    }

    public override void Densities(int trace, int frame, Span<double> into)
    {
        TV* row = batches[trace / TV.Count].Densities + ((long)frame * into.Length);
        for (int cell = 0; cell < into.Length; cell++)
        {
            into[cell] = Lanes.Get(row[cell], trace % TV.Count);
        }
    }

    public override Pass[] Run(NoiseModel noise, IReadOnlyList<ChainWeights> models, bool tallyNoise = false)
    {
        Load(noise);
        ChainShape shape = models[0].Shape;
        Pass[] passes = [.. models.Select(_ => new Pass(new double[Data.Count], new double[shape.Size], new double[Data.Count * shape.TransitionSize], tallyNoise ? new(shape.N, Data.Count) : null))];
        (Batch<TV> Batch, int[] Models)[] jobs =
            [.. batches.SelectMany(batch => Enumerable.Range(0, models.Count).Chunk(tallyNoise ? 1 : batch.Copies).Select(group => (batch, group)))];
        double[][] sums = Map(jobs.Length, job => Sweep(jobs[job].Batch, noise, [.. jobs[job].Models.Select(m => models[m])], [.. jobs[job].Models.Select(m => passes[m])]));

        // Added in the order of the batches, whichever thread ran them.
        for (int job = 0; job < jobs.Length; job++)
        {
            for (int cell = 0; cell < sums[job].Length; cell++)
            {
                passes[jobs[job].Models[cell / shape.Size]].Counts[cell % shape.Size] += sums[job][cell];
            }
        }

        return passes;
    }

    public override void Dispose()
    {
        frames.Dispose();
        densities.Dispose();
        while (idle.TryPop(out Workspace? workspace))
        {
            workspace.Dispose();
        }
    }

    /// <summary>Writes each trace's results into its pass, and returns each model's counts over the batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Deliver(BatchSweep<TV> sweep, Batch<TV> batch, ChainShape shape, Pass[] passes)
    {
        int size = shape.Size;
        double[] sums = new double[passes.Length * size];
        for (int lane = 0; lane < sweep.LnZ.Length; lane++)
        {
            int model = lane / batch.Width, trace = batch.Trace(lane);
            ReadOnlySpan<double> counts = sweep.Counts.AsSpan(lane * size, size);
            passes[model].LnZ[trace] = sweep.LnZ[lane];
            counts[shape.TransitionStart..].CopyTo(passes[model].Own.AsSpan(trace * shape.TransitionSize));
            for (int cell = 0; cell < size; cell++)
            {
                sums[(model * size) + cell] += counts[cell];
            }
        }

        return sums;
    }

    private double[] Sweep(Batch<TV> batch, NoiseModel noise, ChainWeights[] models, Pass[] passes)
    {
        ChainShape shape = models[0].Shape;
        NoiseTally? tally = passes[0].Noise;
        Workspace workspace = idle.TryPop(out Workspace? spare) ? spare : new();
        try
        {
            using var memory = new Scratch();
            long forward = (batch.Length + 1L) * shape.K * shape.N;
            TV* room = workspace.Take(forward + (tally is null ? 0 : (long)batch.Length * shape.N * shape.N));
            var chain = new LaneChain<TV> { Averaged = noise.Averaged, Densities = batch.Densities, Forward = room, Slopes = tally is null ? null : room + forward };
            var sweep = new BatchSweep<TV>(batch, models, chain, memory);
            Action<CancellationToken> run = shape.N switch
            {
                1 => sweep.Run<Size1>,
                2 => sweep.Run<Size2>,
                3 => sweep.Run<Size3>,
                4 => sweep.Run<Size4>,
                5 => sweep.Run<Size5>,
                6 => sweep.Run<Size6>,
                7 => sweep.Run<Size7>,
                _ => sweep.Run<Size8>,
            };
            run(Cancellation);
            if (tally is not null)
            {
                new FrameDensities<TV>(batch, noise, Data, memory).Tally(chain.Slopes, tally, memory);
            }

            return Deliver(sweep, batch, shape, passes);
        }
        finally
        {
            idle.Push(workspace);
        }
    }

    /// <summary>One thread's large buffer, kept from pass to pass so that its pages stay mapped.</summary>
    private sealed class Workspace : IDisposable
    {
        private readonly Scratch memory = new();
        private TV* start;
        private long capacity;

        public TV* Take(long count)
        {
            if (count > capacity)
            {
                memory.Dispose();
                start = memory.Take<TV>(capacity = count);
            }

            return start;
        }

        public void Dispose() => memory.Dispose();
    }
}
