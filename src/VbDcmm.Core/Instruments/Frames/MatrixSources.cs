using System.Runtime.CompilerServices;
using VbDcmm.Markov.Frames;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames;

/// <summary>What one batch has found about one of the <see cref="FrameGenerators"/>, in the terms of its <see cref="IMatrixSource{TV}"/>.</summary>
internal sealed record KeySlopes(int Key, double[] Slopes);

/// <summary>Gives each batch of a pass its frames' matrices, and takes their slopes back to the generators.</summary>
internal interface IMatrixSource<TV> where TV : unmanaged
{
    /// <summary>Idle lanes copy the last piece.</summary>
    IBatchMatrices<TV> Open(Batch batch, Scratch scratch);

    /// <summary>Adds to the pass what all the batches have found, in their order.</summary>
    void Finish(List<KeySlopes> found, Workers workers);
}

internal unsafe interface IBatchMatrices<TV> where TV : unmanaged
{
    /// <summary>[output, from, to], as the plan has them.</summary>
    TV* Outputs { get; }

    List<KeySlopes> Return(TV* outputSlopes);
}

/// <summary>For generators that many recordings share: each one's series is summed once, in double precision (TD).</summary>
internal sealed unsafe class SharedMatrices<TV, TD> : IMatrixSource<TV> where TV : unmanaged, ILanes<TV> where TD : unmanaged, ILanes<TD>
{
    private readonly FrameSeriesPlan plan;
    private readonly FrameGenerators generators;
    private readonly double[][] outputs;

    public SharedMatrices(FrameSeriesPlan plan, FrameGenerators generators, Workers workers)
    {
        (this.plan, this.generators) = (plan, generators);
        outputs = workers.Map(generators.Count, key => WithSeries(key, series => series.OnlyOutputs()));
    }

    public IBatchMatrices<TV> Open(Batch batch, Scratch scratch) => new Copies(this, batch, scratch);

    public void Finish(List<KeySlopes> found, Workers workers)
    {
        double[][] sums = Array.ConvertAll(outputs, own => new double[own.Length]);
        foreach (KeySlopes part in found)
        {
            RowMath.Add(sums[part.Key], part.Slopes);
        }

        double[][] slopes = workers.Map(sums.Length, key => WithSeries(key, series => series.OnlySlopes(sums[key])));
        for (int key = 0; key < slopes.Length; key++)
        {
            generators.AddSlopes(key, slopes[key]);
        }
    }

    private double[] WithSeries(int key, Func<FrameMatrices<TD>, double[]> read)
    {
        using var scratch = new Scratch();
        return read(new(plan, [generators.Of(key)], scratch, sideBySide: false));
    }

    private sealed class Copies : IBatchMatrices<TV>
    {
        private readonly int[] keys;
        private readonly int length;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Copies(SharedMatrices<TV, TD> source, Batch batch, Scratch scratch)
        {
            keys = Array.ConvertAll(batch.Pieces, piece => source.generators.KeyOf[piece.Recording]);
            double[] last = source.outputs[keys[^1]];
            length = last.Length;
            Outputs = scratch.Take<TV>(length);
            for (int cell = 0; cell < last.Length; cell++)
            {
                Outputs[cell] = TV.Of(last[cell]);
            }

            for (int lane = 0; lane < keys.Length; lane++)
            {
                double[] own = source.outputs[keys[lane]];
                for (int cell = 0; cell < own.Length && own != last; cell++)
                {
                    Lanes.Set(ref Outputs[cell], lane, own[cell]);
                }
            }
        }

        public TV* Outputs { get; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public List<KeySlopes> Return(TV* outputSlopes)
        {
            List<KeySlopes> found = [];
            for (int lane = 0; lane < keys.Length; lane++)
            {
                if (lane == 0 || keys[lane] != keys[lane - 1])
                {
                    found.Add(new(keys[lane], new double[length]));
                }

                double[] sums = found[^1].Slopes;
                for (int cell = 0; cell < sums.Length; cell++)
                {
                    sums[cell] += Lanes.Get(outputSlopes[cell], lane);
                }
            }

            return found;
        }
    }
}

/// <summary>For recordings with generators of their own: each batch sums their series side by side, in its own precision.</summary>
internal sealed unsafe class OwnMatrices<TV>(FrameSeriesPlan plan, FrameGenerators generators) : IMatrixSource<TV> where TV : unmanaged, ILanes<TV>
{
    public IBatchMatrices<TV> Open(Batch batch, Scratch scratch)
    {
        int[] keys = Array.ConvertAll(batch.Pieces, piece => generators.KeyOf[piece.Recording]);
        return new Series(new(plan, Array.ConvertAll(keys, generators.Of), scratch, sideBySide: true), keys, plan.Neighbours.Length);
    }

    public void Finish(List<KeySlopes> found, Workers workers) => found.ForEach(part => generators.AddSlopes(part.Key, part.Slopes));

    private sealed class Series(FrameMatrices<TV> matrices, int[] keys, int n) : IBatchMatrices<TV>
    {
        public TV* Outputs => matrices.Outputs;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public List<KeySlopes> Return(TV* outputSlopes)
        {
            TV* slopes = matrices.Slopes(outputSlopes);
            List<KeySlopes> found = new(keys.Length);
            for (int lane = 0; lane < keys.Length; lane++)
            {
                found.Add(new(keys[lane], LaneRows.Extract(slopes, n * n, lane)));
            }

            return found;
        }
    }
}
