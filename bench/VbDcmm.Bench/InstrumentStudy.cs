using System.Diagnostics;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames;
using VbDcmm.Instruments.Frames.Levels;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>The levels and rates that the search over 1 to 4 levels finds for each instrument, in sets large enough to be searched on a sample.</summary>
internal sealed class InstrumentAccuracy : IBenchmark
{
    // Rates are per frame, upward; downward they are half as large again. A frame is a millisecond.
    private static readonly (string Name, double Rate, double Noise, Apparatus Apparatus)[] Cases =
    [
        ("Camera", 0.01, 0.1, new()), ("Camera", 0.3, 0.1, new()), ("Camera", 2, 0.06, new()),
        ("2 photons", 0.05, 0, new() { PhotonCount = 2 }), ("200 photons", 0.3, 0, new() { PhotonCount = 200 }),
        ("Bead, 1 sample", 0.05, 0.18, new() { RelaxationTime = 0.001 }), ("Bead, 10 samples", 0.01, 0.18, new() { RelaxationTime = 0.01 }),
        ("Low-pass, a fifth", 0.02, 0.12, new() { LowPass = 200 }), ("Low-pass, a twentieth", 0.005, 0.12, new() { LowPass = 50 }),
        ("Drift of a step", 0.03, 0.1, new() { Drift = 0.6 }), ("Hum", 0.03, 0.1, new() { HumAmplitudes = [0.3, 0, 0.1] }),
        ("Blinks", 0.03, 0.06, new() { BlinkRate = 2, BlinkTime = 0.02 }),
    ];

    public void Run(Workloads work)
    {
        Console.WriteLine("  Levels, and both rates over the truth: in 80 traces of 2,000 frames, and in one of 160,000");
        foreach ((string name, double rate, double noise, Apparatus apparatus) in Cases)
        {
            FrameExposure exposure = apparatus.Smooths ? FrameExposure.Instant : FrameExposure.Averaged;
            TraceModel model = TraceModel.FromRates([0.2, 0.8], [1000 * rate, 1500 * rate], []).WithNoise(noise);
            var simulator = new Simulator(model with { FrameTime = 0.001, Exposure = exposure, Apparatus = apparatus });
            string Describe(int count, int frames)
            {
                (FrameFit fit, double seconds) = InstrumentSpeed.Search([.. Enumerable.Range(0, count).Select(index => simulator.Simulate(frames, 3, index))]);
                double[] generator = fit.Fit.ChainAt(VariableSet.Empty).Generator;
                string rates = fit.LevelCount == 2 ? $"{generator[1] / (1000 * rate):F2} {generator[2] / (1500 * rate):F2}" : "";
                return $"{fit.LevelCount} {rates,9} ({seconds:F1} s)";
            }

            Console.WriteLine($"  {name,-22} {rate,5} a frame: {Describe(80, 2000)}; {Describe(1, 160_000)}");
        }
    }
}

/// <summary>The processor time of the search for the instrument, and of one pass.</summary>
internal sealed class InstrumentSpeed : IBenchmark
{
    public static (FrameFit Fit, double Seconds) Search(TimeTrace[] traces)
    {
        double start = ProcessorSeconds();
        FrameFit fit = InstrumentSearch.Run([.. traces.Select(trace => new FrameRecord(trace))], new(), [1, 2, 3, 4], new(threads: 1)).Fit;
        return (fit, ProcessorSeconds() - start);
    }

    public void Run(Workloads work)
    {
        Console.WriteLine($"  H-DNA, 1 to 4 levels: {Search(work.Hdna).Seconds:F2} s with compiling, then {Search(work.Hdna).Seconds:F2} s");
        var simulator = new Simulator(TraceModel.FromRates([0.2, 0.8], [1, 1, 0.1, 0.1], [0.01]).WithNoise(0.1) with { Exposure = FrameExposure.Averaged });
        TimeTrace[] many = [.. Enumerable.Range(0, 200).Select(index => simulator.Simulate(2000, 1, index))], one = [simulator.Simulate(400_000, 1)];
        Console.WriteLine($"  The search in 200 traces of 2,000 frames: {Search(many).Seconds:F2} s; in one of 400,000: {Search(one).Seconds:F2} s");
        (FrameSet manySet, FrameSet oneSet) = (new(many.Select(trace => new FrameRecord(trace))), new([new(one[0])]));
        double peak = ArithmeticLimit.NanosecondsPerMultiplyAdd();
        foreach (int states in new[] { 1, 2, 3, 5, 9 })
        {
            (double nanoseconds, double multiplyAdds) = Pass(manySet, states);
            Console.WriteLine($"  A pass with {2 * states,2} nodes, nanoseconds a frame: {nanoseconds,5:F1} in 200 traces, "
                + $"{Pass(oneSet, states).Nanoseconds,5:F1} in one; limit {peak * multiplyAdds,5:F1}");
        }
    }

    private static double ProcessorSeconds()
    {
        using var process = Process.GetCurrentProcess();
        return process.TotalProcessorTime.TotalSeconds;
    }

    /// <summary>A camera, with states that differ only a little, so that the pieces of a long record never forget how they began.</summary>
    private static (double Nanoseconds, double MultiplyAdds) Pass(FrameSet set, int states)
    {
        const int Passes = 20;
        var setup = new FrameSetup([(0.2 - set.Origin) / set.Unit, (0.8 - set.Origin) / set.Unit], 0.1 / set.Unit) { Averaged = true };
        var model = new Model(new StateKinetics(new(states, 2, set.Resolution)), new FrameInstrument(set, setup));
        double[] position = [.. model.PositionOf(Estimate.Empty).Select((value, p) => p < 2 * states ? value + (0.25 * p) - 1 : value)];
        var workers = new Workers(threads: 1);
        Posterior Evaluate() => new(model, model.ScattersOf(Estimate.Empty), position, workers);
        double seconds = Enumerable.Range(0, Passes).Min(_ => Timing.Seconds(() => Evaluate()));
        (_, long samples, long multiplyAdds) = workers.Tally.Totals;
        return (1e9 * seconds / set.SeenCount, (double)multiplyAdds / samples);
    }
}
