using MathNet.Numerics.Distributions;
using VbDcmm.Analysis;
using VbDcmm.Fitting;
using VbDcmm.Instruments;
using VbDcmm.Numerics;
using VbDcmm.Search.Conditions;
using VbDcmm.Search.States;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Search.Conditions;

/// <summary>One simulated condition with two levels.</summary>
/// <param name="Rates">For each state in turn, up and down, per second.</param>
internal sealed record Experiment(params double[] Rates)
{
    public int Replicates { get; init; } = 1;

    public int MoleculesEach { get; init; } = 6;

    public int Frames { get; init; } = 500;

    /// <summary>The standard deviation of each ln(rate) between replicates.</summary>
    public double ReplicateSpread { get; init; }

    /// <summary>The same between molecules.</summary>
    public double MoleculeSpread { get; init; }

    /// <summary>The true instrument and number of states, which saves the time of a search.</summary>
    public EnsembleSettings Settings => new()
    {
        MinStateCount = Rates.Length / 2,
        MaxStateCount = Rates.Length / 2,
        Switching = SwitchingModel.Shared,
        Exposure = Exposure.Instant,
        NoiseModel = NoiseModel.White,
        Baseline = BaselineModel.Fixed,
        Hum = 0,
    };

    /// <summary>As the cmdlet compares recordings or ensembles. A fault that it would report is thrown.</summary>
    public static ConditionComparison Compare(IEnumerable<object> inputs, int? stateCount = null, string? reference = null)
    {
        var input = new ConditionInput(new(1), progress: null, fault => throw fault) { StateCount = stateCount, Reference = reference };
        foreach (object item in inputs)
        {
            if (item is EnsembleFit fit)
            {
                input.Add(fit);
            }
            else
            {
                input.Add((IRecording)item);
            }
        }

        return input.Compare();
    }

    /// <summary>From a camera with frames of 0.1 s.</summary>
    public static TimeTrace[] Filmed(string condition, double[] rates, double noise, int seed, double[]? levels = null, int count = 10)
    {
        TraceModel model = TraceModel.FromRates(levels ?? [0.3, 0.7], rates, [0.05]).WithNoise(noise);
        var simulator = new Simulator(model with { FrameTime = 0.1, Exposure = FrameExposure.Averaged });
        return [.. Enumerable.Range(0, count).Select(index => simulator.Simulate(800, seed, index) with { Condition = condition })];
    }

    public TimeTrace[] Simulate(string condition, int seed)
    {
        var random = new SeededRandom(seed);
        return
        [
            .. Enumerable.Range(0, Replicates).SelectMany(replicate =>
            {
                double[] rates = Array.ConvertAll(Rates, rate => rate * Math.Exp(Normal.Sample(random, 0, ReplicateSpread)));
                var simulator = new Simulator(TraceModel.FromRates([0.3, 0.7], rates, [0.05]).WithNoise(0.06) with { RateSpread = MoleculeSpread });
                return Enumerable.Range(replicate * MoleculesEach, MoleculesEach)
                    .Select(index => simulator.Simulate(Frames, seed, index) with { Condition = condition, Replicate = $"day {replicate}" });
            }),
        ];
    }

    public EnsembleFit Fit(string condition, int seed) => EnsembleAnalysis.Run(Simulate(condition, seed), Settings, threads: 1);
}
