using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Bench.Rivals;

/// <summary>The sticky infinite aggregated Markov model over a grid of its priors, scored on the flattened (state, level) path.</summary>
internal sealed class RivalAggregated : IBenchmark
{
    private const int TraceCount = 4, Sweeps = 2000, VotingSweeps = 200;

    private static readonly double[] Kappas = [0, 10, 100, 1000], Alphas = [0.1, 1, 10], Gammas = [0.1, 10];

    public void Run(Workloads work)
    {
        TraceModel model = Presets.Get(Preset.TwoState);
        FilteredTrace[] paths = [.. Enumerable.Range(0, TraceCount).Select(index => HmmFilter.Run(new Simulator(model).Simulate(model.FrameCount, 1, index)))];
        Console.WriteLine($"  {TraceCount} TwoState traces of {model.FrameCount} frames: mean overlap");
        foreach (StateDecoder decoder in Enum.GetValues<StateDecoder>())
        {
            double overlap = paths.Average(path => Score(Flatten(EvidenceScan.Run(path, new() { Decoder = decoder }).StatePath, path.LevelPath), path));
            Console.WriteLine($"  VB-DCMM, {decoder}: {overlap:F3}");
        }

        Console.WriteLine($"  kappa alpha gamma  draw {Sweeps}  vote of the last {VotingSweeps}  states");
        foreach (var (kappa, alpha, gamma) in from k in Kappas from a in Alphas from g in Gammas select (k, a, g))
        {
            var runs = paths.AsParallel().AsOrdered()
                .Select((path, index) => Sample(path, new(path.LevelPath, kappa, alpha, gamma, new SeededRandom(index)))).ToArray();
            Console.WriteLine(
                $"  {kappa,5} {alpha,5} {gamma,5} {runs.Average(run => run.Last),10:F3} {runs.Average(run => run.Vote),21:F3} "
                + $"{runs.Average(run => run.States),7:F1}");
        }
    }

    /// <summary>One draw is noisier than a decoded path, so each frame's commonest state over many draws is scored too.</summary>
    private static (double Last, double Vote, int States) Sample(FilteredTrace path, StickySampler sampler)
    {
        int[][] votes = Array.ConvertAll(sampler.Path, _ => new int[StickySampler.StateCount + 1]);
        sampler.Start();
        for (int left = Sweeps; left > 0; left--)
        {
            sampler.Sweep();
            for (int t = 0; left <= VotingSweeps && t < votes.Length; t++)
            {
                votes[t][sampler.Path[t]]++;
            }
        }

        return (Score(sampler.Path, path), Score(Array.ConvertAll(votes, frame => (byte)Array.IndexOf(frame, frame.Max())), path),
            sampler.Path.Distinct().Count());
    }

    private static byte[] Flatten(FramePath states, FramePath levels) => [.. states.Zip(levels, (state, level) => (byte)((2 * (state - 1)) + level))];

    private static double Score(byte[] flat, FilteredTrace path) => Overlap.Of(flat, Flatten(path.Trace.TrueStatePath!, path.Trace.TrueLevelPath!))!.Value;
}
