using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames;
using VbDcmm.Instruments.Frames.Copies;
using VbDcmm.Instruments.Frames.Levels;
using VbDcmm.Numerics;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Checks;

/// <summary>A simulated truth, and the model that is fitted to it: two levels and one state unless it says otherwise.</summary>
internal sealed record CheckCase(string Name, TraceModel Truth)
{
    private static readonly TraceModel Camera = Model([0.3, 0.7], [0.6, 0.9], 0.06);
    private static readonly TraceModel ThreeLevels = Model([0.2, 0.5, 0.8], [0.4, 0.3, 0.4, 0.4, 0.2, 0.5], 0.06);
    private static readonly TraceModel TwoStates = Model([0.3, 0.7], [0.4, 0.4, 2, 2], 0.06);
    private static readonly TraceModel Bead = Model([0, 1], [0.1, 0.1], 0.3) with { Apparatus = new() { RelaxationTime = 0.5 } };

    public static CheckCase[] Right { get; } =
    [
        new("camera", Camera with { LevelSpread = 0.02 }),
        new("three levels", ThreeLevels) { LevelCount = 3 },
        new("two states", TwoStates) { HasTwoStates = true },
        new("three photons a frame", Camera with { Apparatus = new() { PhotonCount = 3 } }),
        new("one channel of counts", Camera with { Apparatus = new() { PhotonCount = 40, OneChannel = true } }),
        new("bead", Bead),
        new("low-pass", Model([0, 1], [0.1, 0.1], 0.15) with { Apparatus = new() { LowPass = 2 } }),
        new("drift and hum", Model([0, 1], [20, 30], 0.15) with { FrameTime = 0.001, Apparatus = new() { Drift = 0.5, HumAmplitudes = [0.2] } }),
        new("blinks", Camera with { Apparatus = new() { BlinkRate = 0.03, BlinkTime = 1 } }),
        new("heavy tails", Camera with { NoiseDegreesOfFreedom = 4 }),
        new("coarse rounding", Camera) { Rounding = 0.05 },
    ];

    public static CheckCase[] Wrong { get; } =
    [
        new("a missed level", ThreeLevels),
        new("white noise on a bead", Bead) { Options = new(NoiseModel.White) },
        new("one exponential for two", TwoStates),
    ];

    public int LevelCount { get; init; } = 2;

    public bool HasTwoStates { get; init; }

    public InstrumentOptions Options { get; init; } = new();

    public double Rounding { get; init; }

    public static CheckCase Named(string name) => Right.Concat(Wrong).Single(each => each.Name == name);

    public TimeTrace[] Simulate(int seed, int traces = 12, int frames = 1000)
    {
        var simulator = new Simulator(Truth);
        return
        [
            .. Enumerable.Range(0, traces).Select(index => simulator.Simulate(frames, seed, index)).Select(trace =>
                Rounding > 0 ? new(trace.Name, trace.Signal.Select(value => Rounding * Math.Round(value / Rounding)), trace.FrameTime) : trace),
        ];
    }

    public FrameFit Fit(IEnumerable<TimeTrace> traces)
    {
        FrameFit fit = InstrumentSearch.Run([.. traces.Select(trace => new FrameRecord(trace))], Options, [LevelCount], new(1)).Fit;
        return HasTwoStates ? new FrameFitter(fit.Set, new(1)).WithTwoStates(fit) : fit;
    }

    public static ModelCheck[] Check(FrameFit fit, string name, int seed, Workers workers) =>
        FrameChecks.Run(SignalModel.Whole(fit), fit.Fit, new(name, Resolution: 1, Timed: fit.Set.Records[0].Trace.FrameTime is not null)
        {
            Condition = fit.Set.Records[0].Trace.Condition,
            Seed = seed,
            Workers = workers,
        });

    public ModelCheck[] Check(int seed) => Check(Fit(Simulate(seed)), Name, SeededRandom.DefaultSeed, new(1));

    private static TraceModel Model(double[] levels, double[] rates, double noise) =>
        TraceModel.FromRates(levels, rates, [0.02]).WithNoise(noise) with { Exposure = FrameExposure.Averaged };
}
