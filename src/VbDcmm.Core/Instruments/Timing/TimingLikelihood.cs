using System.Runtime.CompilerServices;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames;
using VbDcmm.Markov.Frames;
using VbDcmm.Markov.Symbols;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Timing;

internal interface ITimingLikelihood : ILikelihood
{
    /// <summary>One recording's [bin, state before it, state after it], with the parameters of a pass.</summary>
    /// <param name="pass">Is only read.</param>
    /// <param name="recording">Which.</param>
    /// <param name="stateOfNode">The groups of nodes, from 0, between which steps are told apart.</param>
    float[] Decode(Pass pass, int recording, int[] stateOfNode);
}

/// <summary>
/// One pass over the symbols, in double precision (TD). Where molecules have rates of their own, the series that give their bins'
/// matrices cost more than the symbols do, and are summed side by side in single precision (TV).
/// </summary>
internal sealed class TimingLikelihood<TV, TD>(TimingInstrument instrument, FrameSeriesPlan plan, int[] nodeLevels) : ITimingLikelihood
    where TV : unmanaged, ILanes<TV>
    where TD : unmanaged, ILanes<TD>
{
    // The rounding error of ln L in single precision, over the root of the number of bins.
    private const double SingleRounding = 1e-6;

    // The recordings that a thread takes at a time, where they share their rates.
    private const int RunLength = 16;

    private readonly double[] binTimes = Array.ConvertAll(instrument.Timed, timed => timed.BinTime);
    private readonly long binCount = instrument.Timed.Sum(timed => (long)timed.Symbols.Length);

    public void Evaluate(Pass pass, Workers workers)
    {
        var generators = new FrameGenerators(binTimes, pass);
        if (!generators.AreWithinReach(plan))
        {
            Array.Fill(pass.LogLikelihood, double.NegativeInfinity);
            return;
        }

        bool sideBySide = generators.Count == binTimes.Length && generators.Count >= TV.Count / 2 && generators.SuitSinglePrecision;
        double[][] firstSlopes = new double[binTimes.Length][];
        double[][] slopes = sideBySide ? RunOwn(pass, generators, firstSlopes, workers) : RunShared(pass, generators, firstSlopes, workers);

        // Sums are made here, in order, so that they do not depend on the threads.
        for (int key = 0; key < slopes.Length; key++)
        {
            generators.AddSlopes(key, slopes[key]);
        }

        for (int recording = 0; recording < firstSlopes.Length; recording++)
        {
            RowMath.Add(pass.ChainGradients[pass.ChainOf[recording]].First, firstSlopes[recording]);
        }

        workers.Tally.Add(binCount, nodeLevels.Length * nodeLevels.Length);
        pass.RoundingError = sideBySide ? SingleRounding * Math.Sqrt(binCount) : 0;
    }

    public float[] Decode(Pass pass, int recording, int[] stateOfNode)
    {
        using var scratch = new Scratch();
        Kinetics.Chain chain = pass.Chains[pass.ChainOf[recording]];
        double[] perBin = Array.ConvertAll(chain.Generator, rate => rate * binTimes[recording]);
        double[] outputs = new FrameMatrices<TD>(plan, [perBin], scratch, sideBySide: false).OnlyOutputs();
        double[] matrices = NewMatrices().Fill(outputs, instrument.ChancesOf(recording, pass.Values[recording]));
        return SymbolPosterior.Pairs(instrument.Timed[recording].Symbols, matrices, chain.First, stateOfNode);
    }

    private SymbolMatrices NewMatrices() => new(nodeLevels, instrument.LevelCount);

    /// <summary>Returns the slopes in each generator, which many recordings may share.</summary>
    private double[][] RunShared(Pass pass, FrameGenerators generators, double[][] firstSlopes, Workers workers)
    {
        ILookup<int, int> recordingsOf = Enumerable.Range(0, binTimes.Length).ToLookup(recording => generators.KeyOf[recording]);
        return workers.Map(generators.Count, key =>
        {
            using var scratch = new Scratch();
            var series = new FrameMatrices<TD>(plan, [generators.Of(key)], scratch, sideBySide: false);
            double[] outputs = series.OnlyOutputs();
            int[][] runs = [.. recordingsOf[key].Chunk(RunLength)];
            double[][] sums = workers.Map(runs.Length, run =>
            {
                double[] outputSlopes = new double[outputs.Length];
                SymbolMatrices symbols = NewMatrices();
                Array.ForEach(runs[run], recording => firstSlopes[recording] = RunRecording(pass, recording, symbols, outputs, outputSlopes));
                return outputSlopes;
            });
            Array.ForEach(sums[1..], sum => RowMath.Add(sums[0], sum));
            return series.OnlySlopes(sums[0]);
        });
    }

    /// <summary>The same where each recording has its own. A batch's series is as long as its fastest needs, so like ones go together.</summary>
    private double[][] RunOwn(Pass pass, FrameGenerators generators, double[][] firstSlopes, Workers workers)
    {
        int[][] batches = [.. Enumerable.Range(0, binTimes.Length).OrderByDescending(generators.FastestOf).Chunk(TV.Count)];
        double[][] slopes = new double[binTimes.Length][];
        workers.For(batches.Length, batch => RunBatch(pass, generators, batches[batch], slopes, firstSlopes));
        return slopes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void RunBatch(Pass pass, FrameGenerators generators, int[] recordings, double[][] slopes, double[][] firstSlopes)
    {
        using var scratch = new Scratch();
        int cells = nodeLevels.Length * nodeLevels.Length;
        var series = new FrameMatrices<TV>(plan, Array.ConvertAll(recordings, generators.Of), scratch, sideBySide: true);
        TV* seeds = scratch.TakeCleared<TV>(plan.OutputCount * cells);
        double[] outputs = new double[plan.OutputCount * cells], outputSlopes = new double[outputs.Length];
        SymbolMatrices symbols = NewMatrices();
        for (int lane = 0; lane < recordings.Length; lane++)
        {
            Array.Clear(outputSlopes);
            LaneRows.Extract(series.Outputs, lane, outputs);
            firstSlopes[recordings[lane]] = RunRecording(pass, recordings[lane], symbols, outputs, outputSlopes);
            for (int cell = 0; cell < outputSlopes.Length; cell++)
            {
                Lanes.Set(ref seeds[cell], lane, outputSlopes[cell]);
            }
        }

        TV* inLanes = series.Slopes(seeds);
        for (int lane = 0; lane < recordings.Length; lane++)
        {
            slopes[recordings[lane]] = LaneRows.Extract(inLanes, cells, lane);
        }
    }

    /// <summary>Fills in the recording's part of the pass, adds to the slopes in the outputs, and returns those in its first node.</summary>
    private double[] RunRecording(Pass pass, int recording, SymbolMatrices symbols, double[] outputs, double[] outputSlopes)
    {
        using var scratch = new Scratch();
        ReadingChances reading = instrument.ChancesOf(recording, pass.Values[recording]);
        double[] firstSlopes = new double[nodeLevels.Length];
        var chain = SymbolChain.Of<TD>(instrument.Packed[recording], nodeLevels.Length, scratch);
        pass.LogLikelihood[recording] = chain.Run(symbols.Fill(outputs, reading), pass.Chains[pass.ChainOf[recording]].First, symbols.Slopes, firstSlopes);
        reading.AddSlopes(symbols.TakeBack(outputs, reading, outputSlopes), pass.Gradient[recording], pass.Information[recording]);
        return firstSlopes;
    }
}
