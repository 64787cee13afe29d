using System.Runtime.CompilerServices;
using VbDcmm.Markov.Frames;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames;

internal interface IFrameLikelihood : ILikelihood
{
    /// <summary>A pass that also keeps what is known of every sample. Null if the parameters are out of reach.</summary>
    /// <param name="pass">Is filled in as by <see cref="ILikelihood.Evaluate"/>.</param>
    /// <param name="stateOfNode">The groups of nodes, from 0, between which steps are told apart.</param>
    /// <param name="workers">The threads.</param>
    SamplePosteriors[]? Decode(Pass pass, int[] stateOfNode, Workers workers);
}

/// <summary>One pass over all batches: samples in single precision (TV), the frames' matrices in double (TD).</summary>
internal sealed unsafe class FrameLikelihood<TV, TD>(FrameInstrument instrument, FrameArcs arcs) : IFrameLikelihood
    where TV : unmanaged, ILanes<TV>
    where TD : unmanaged, ILanes<TD>
{
    // The rounding error of ln L grows as the root of the samples, and a little of it in proportion.
    private const double RandomRounding = 2e-5, SteadyRounding = 1e-8;

    private FrameSet Set => instrument.Set;

    public void Evaluate(Pass pass, Workers workers) => Run(pass, workers, decoding: null);

    public SamplePosteriors[]? Decode(Pass pass, int[] stateOfNode, Workers workers)
    {
        var decoding = new Decoding(Set, arcs, instrument.LevelCount, stateOfNode);
        return Run(pass, workers, decoding) ? decoding.Recordings : null;
    }

    private static void Add(double[] target, int first, double[] addend)
    {
        for (int index = 0; index < addend.Length; index++)
        {
            target[first + index] += addend[index];
        }
    }

    private static void SetLane(TV* vector, int lane, double[] values)
    {
        for (int index = 0; index < values.Length; index++)
        {
            Lanes.Set(ref vector[index], lane, values[index]);
        }
    }

    private bool Run(Pass pass, Workers workers, Decoding? decoding)
    {
        var weights = new FrameWeights<TD>(arcs, Set, pass, workers);
        if (!weights.InReach)
        {
            Array.Fill(pass.LogLikelihood, double.NegativeInfinity);
            return false;
        }

        Batch[] cut = Array.FindAll(Set.Batches, batch => batch.IsCut);
        double[][][] products = workers.Map(cut.Length, index => Products(cut[index], pass, weights));
        var ends = new PieceEnds(cut.SelectMany((batch, index) => batch.Pieces.Zip(products[index])), recording => First(pass, recording));
        foreach (BatchResult result in workers.Map(Set.Batches.Length, index => RunBatch(Set.Batches[index], pass, weights, ends, decoding)))
        {
            Book(result, pass, weights);
        }

        weights.Finish(workers);
        pass.RoundingError = (RandomRounding * Math.Sqrt(Set.SeenCount)) + (SteadyRounding * Set.SeenCount);
        return true;
    }

    private double[] First(Pass pass, int recording) => arcs.First(pass.Chains[pass.ChainOf[recording]]);

    /// <summary>Idle lanes copy the last piece's weights, and see no samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ForwardBackward<TV> Open(Batch batch, INoiseLanes<TV> noise, FrameWeights<TD> weights, Scratch scratch)
    {
        var chain = new ForwardBackward<TV>(arcs.Graph, noise, scratch);
        for (int lane = 0; lane < TV.Count; lane++)
        {
            double[] own = weights.Weights[weights.KeyOf[batch.Pieces[Math.Min(lane, batch.Pieces.Length - 1)].Recording]];
            for (int arc = 0; arc < own.Length; arc++)
            {
                Lanes.Set(ref chain.Weights[arc], lane, own[arc]);
            }
        }

        return chain;
    }

    private double[][] Products(Batch batch, Pass pass, FrameWeights<TD> weights)
    {
        using var scratch = new Scratch();
        ForwardBackward<TV> chain = Open(batch, instrument.Noise.Open<TV>(arcs.Classes, batch, pass, scratch), weights, scratch);
        return new Transfer<TV>(chain, scratch).Products(
            batch.Frames,
            Array.ConvertAll(batch.Pieces, piece => piece.Start > 0 ? piece.Length : 0),
            Array.ConvertAll(batch.Pieces, piece => !piece.IsLast));
    }

    private BatchResult RunBatch(Batch batch, Pass pass, FrameWeights<TD> weights, PieceEnds ends, Decoding? decoding)
    {
        using var scratch = new Scratch();
        INoiseLanes<TV> noise = instrument.Noise.Open<TV>(arcs.Classes, batch, pass, scratch);
        ForwardBackward<TV> chain = Open(batch, noise, weights, scratch);
        TV* forwards = scratch.Take<TV>((batch.Frames + 1L) * chain.VectorLength);
        TV* backward = scratch.Take<TV>(chain.NodeCount);
        new Span<TV>(forwards, chain.NodeCount).Fill(TV.Of(1));
        new Span<TV>(backward, chain.NodeCount).Fill(TV.Of(1));
        forwards[chain.NodeCount] = default;
        TV lengths = default;
        for (int lane = 0; lane < batch.Pieces.Length; lane++)
        {
            Piece piece = batch.Pieces[lane];
            SetLane(forwards, lane, ends.Before(piece) ?? First(pass, piece.Recording));
            SetLane(backward, lane, ends.After(piece) ?? []);
            Lanes.Set(ref lengths, lane, piece.Length);
        }

        chain.Forward(forwards, batch.Frames);
        chain.Backward(forwards, backward, batch.Frames, lengths, decoding?.Observer<TV>(batch, scratch));
        var result = new BatchResult(batch, new PieceResult[batch.Pieces.Length], []);
        for (int lane = 0; lane < batch.Pieces.Length; lane++)
        {
            Piece piece = batch.Pieces[lane];
            double logZ = chain.LogSum(forwards + ((long)piece.Length * chain.VectorLength), lane) - chain.LogSum(forwards, lane);
            logZ += ReadWeightSlopes(chain, lane, weights.KeyOf[piece.Recording], weights, result);
            result.Pieces[lane] = new(logZ, piece.Start == 0 ? FirstSlopes(forwards, backward, lane) : null, noise.Slopes(lane));
            decoding?.KeepResiduals(piece, lane, noise);
        }

        return result;
    }

    /// <summary>Returns, to first order, what rounding the weights to single precision took from ln Z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double ReadWeightSlopes(ForwardBackward<TV> chain, int lane, int key, FrameWeights<TD> weights, BatchResult result)
    {
        double[] exact = weights.Weights[key];
        if (!result.WeightSlopes.TryGetValue(key, out double[]? sums))
        {
            result.WeightSlopes[key] = sums = new double[exact.Length];
        }

        double lost = 0;
        for (int arc = 0; arc < exact.Length; arc++)
        {
            double slope = Lanes.Get(chain.WeightSlopes[arc], lane);
            sums[arc] += slope;
            lost += slope * (exact[arc] - (float)exact[arc]);
        }

        return lost;
    }

    private double[] FirstSlopes(TV* first, TV* backward, int lane)
    {
        double[] slopes = new double[arcs.Graph.NodeCount];
        double evidence = 0;
        for (int node = 0; node < slopes.Length; node++)
        {
            slopes[node] = Lanes.Get(backward[node], lane);
            evidence += slopes[node] * Lanes.Get(first[node], lane);
        }

        return Array.ConvertAll(slopes, slope => slope / evidence);
    }

    /// <summary>Sums are made here, in the batches' order, so that they do not depend on the threads.</summary>
    private void Book(BatchResult result, Pass pass, FrameWeights<TD> weights)
    {
        foreach ((int key, double[] slopes) in result.WeightSlopes)
        {
            Add(weights.Slopes[key], 0, slopes);
        }

        for (int lane = 0; lane < result.Pieces.Length; lane++)
        {
            int recording = result.Batch.Pieces[lane].Recording;
            (double logZ, double[]? firstSlopes, NoiseSlopes noise) = result.Pieces[lane];
            pass.LogLikelihood[recording] += logZ + noise.LogScale;
            Add(pass.Gradient[recording], 0, noise.Gradient);
            Add(pass.Information[recording], 0, noise.Information);
            for (int term = 0; term < noise.Terms.Length; term++)
            {
                Add(pass.CoefficientGradient[term], noise.Terms[term].First, noise.Terms[term].Gradient);
                Add(pass.CoefficientInformation[term], noise.Terms[term].First, noise.Terms[term].Information);
            }

            if (firstSlopes is not null)
            {
                arcs.AddFirstSlope(firstSlopes, pass.ChainGradients[pass.ChainOf[recording]].First);
            }
        }
    }

    private sealed record PieceResult(double LogZ, double[]? FirstSlopes, NoiseSlopes Noise);

    private sealed record BatchResult(Batch Batch, PieceResult[] Pieces, Dictionary<int, double[]> WeightSlopes);
}
