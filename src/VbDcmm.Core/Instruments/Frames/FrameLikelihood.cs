using VbDcmm.Fitting;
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

/// <summary>One pass over all batches: samples in single precision (TV), and matrices that many share in double (TD).</summary>
internal sealed unsafe class FrameLikelihood<TV, TD>(FrameInstrument instrument, FrameArcs arcs) : IFrameLikelihood
    where TV : unmanaged, ILanes<TV>
    where TD : unmanaged, ILanes<TD>
{
    // The rounding error of ln L grows as the root of the samples, and a little of it in proportion.
    private const double RandomRounding = 2e-5, SteadyRounding = 1e-8;

    private readonly Batch[] cut = Array.FindAll(instrument.Set.Batches, batch => batch.IsCut);

    private FrameSet Set => instrument.Set;

    public void Evaluate(Pass pass, Workers workers) => Run(pass, workers, decoding: null);

    public SamplePosteriors[]? Decode(Pass pass, int[] stateOfNode, Workers workers)
    {
        var decoding = new Decoding(Set, arcs, instrument.LevelCount, stateOfNode);
        return Run(pass, workers, decoding) ? decoding.Recordings : null;
    }

    private static void AddToPass(PieceResult result, Pass pass)
    {
        (int recording, NoiseSlopes noise) = (result.Piece.Recording, result.Noise);
        pass.LogLikelihood[recording] += result.LogZ + noise.LogScale;
        RowMath.Add(pass.Gradient[recording], noise.Gradient);
        RowMath.Add(pass.Information[recording], noise.Information);
        for (int side = 0; side < result.Blinks.Length; side++)
        {
            pass.Gradient[recording][^(2 - side)] += result.Blinks[side].Slope;
            pass.Information[recording][^(2 - side)] += result.Blinks[side].Information;
        }

        for (int term = 0; term < noise.Terms.Length; term++)
        {
            RowMath.Add(pass.CoefficientGradient[term].AsSpan(noise.Terms[term].First), noise.Terms[term].Gradient);
            RowMath.Add(pass.CoefficientInformation[term].AsSpan(noise.Terms[term].First), noise.Terms[term].Information);
        }
    }

    private bool Run(Pass pass, Workers workers, Decoding? decoding)
    {
        var generators = new FrameGenerators(Set.Intervals, pass);
        if (!generators.AreWithinReach(arcs.Plan))
        {
            Array.Fill(pass.LogLikelihood, double.NegativeInfinity);
            return false;
        }

        IMatrixSource<TV> matrices = generators.Count > Set.Batches.Length && generators.SuitSinglePrecision
            ? new OwnMatrices<TV>(arcs.Plan, generators)
            : new SharedMatrices<TV, TD>(arcs.Plan, generators, workers);
        PieceEnds? ends = Ends(pass, matrices, workers);
        List<KeySlopes> found = [];

        // Sums are made here, in the batches' order, so that they do not depend on the threads.
        foreach (BatchResult batch in workers.Map(Set.Batches.Length, index => RunBatch(Set.Batches[index], pass, matrices, ends, decoding)))
        {
            found.AddRange(batch.Slopes);
            foreach (PieceResult result in batch.Pieces)
            {
                AddToPass(result, pass);
                if (result.FirstSlopes is { } slopes)
                {
                    arcs.AddFirstSlope(slopes, pass.ChainGradients[pass.ChainOf[result.Piece.Recording]].First);
                }
            }
        }

        matrices.Finish(found, workers);
        workers.Tally.Add(Set.SeenCount, arcs.Graph.Arcs.Length);
        pass.RoundingError = (RandomRounding * Math.Sqrt(Set.SeenCount)) + (SteadyRounding * Set.SeenCount);
        return true;
    }

    private double[] First(Pass pass, int recording) => arcs.First(pass.Chains[pass.ChainOf[recording]]);

    /// <summary>Null if no recording is cut.</summary>
    private PieceEnds? Ends(Pass pass, IMatrixSource<TV> matrices, Workers workers)
    {
        if (cut.Length == 0)
        {
            return null;
        }

        double[][][] products = workers.Map(cut.Length, index => Products(cut[index], pass, matrices));
        return new(cut.SelectMany((batch, index) => batch.Pieces.Zip(products[index])), recording => First(pass, recording));
    }

    private double[][] Products(Batch batch, Pass pass, IMatrixSource<TV> matrices)
    {
        using var scratch = new Scratch();
        var weights = new ArcWeights<TV>(arcs, matrices.Open(batch, scratch).Outputs, pass.Values[0], scratch);
        var chain = new ManyForward<TV>(arcs.Graph, weights.Weights, instrument.Noise.Open<TV>(arcs.Classes, batch, pass, scratch), scratch);
        return new Transfer<TV>(chain, scratch).Products(
            batch.Frames,
            Array.ConvertAll(batch.Pieces, piece => piece.Start > 0 ? piece.Length : 0),
            Array.ConvertAll(batch.Pieces, piece => !piece.IsLast));
    }

    private BatchResult RunBatch(Batch batch, Pass pass, IMatrixSource<TV> source, PieceEnds? ends, Decoding? decoding)
    {
        using var scratch = new Scratch();
        IBatchMatrices<TV> matrices = source.Open(batch, scratch);
        var weights = new ArcWeights<TV>(arcs, matrices.Outputs, pass.Values[0], scratch);
        INoiseLanes<TV> noise = instrument.Noise.Open<TV>(arcs.Classes, batch, pass, scratch);
        var chain = new ForwardBackward<TV>(arcs.Graph, weights.Weights, noise, batch.Frames, scratch);
        TV lengths = default;
        for (int lane = 0; lane < batch.Pieces.Length; lane++)
        {
            Piece piece = batch.Pieces[lane];
            chain.SetEnds(lane, ends?.Before(piece) ?? First(pass, piece.Recording), ends?.After(piece));
            Lanes.Set(ref lengths, lane, piece.Length);
        }

        chain.Run(lengths, decoding?.Observer<TV>(batch, scratch));
        var result = new BatchResult(new PieceResult[batch.Pieces.Length], matrices.Return(weights.OutputSlopes(chain.WeightSlopes)));
        for (int lane = 0; lane < batch.Pieces.Length; lane++)
        {
            Piece piece = batch.Pieces[lane];
            result.Pieces[lane] = new(
                piece,
                chain.LogEvidence(lane, piece.Length) + weights.LostIn(lane),
                piece.Start == 0 ? chain.FirstSlopes(lane) : null,
                noise.Slopes(lane),
                arcs.Blinks ? [weights.BlinkSlope(lane, 0), weights.BlinkSlope(lane, 1)] : []);
            decoding?.KeepResiduals(piece, lane, noise);
        }

        return result;
    }

    private sealed record PieceResult(Piece Piece, double LogZ, double[]? FirstSlopes, NoiseSlopes Noise, (double Slope, double Information)[] Blinks);

    private sealed record BatchResult(PieceResult[] Pieces, List<KeySlopes> Slopes);
}
