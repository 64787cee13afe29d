using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>How often the two stages give a second state to a homogeneous molecule, for each instrument, with the defaults and with white noise.</summary>
internal sealed class FilterInstruments : IBenchmark
{
    private const int TraceCount = 20, FrameCount = 3000, SlowFrameCount = 30_000, Seed = 11;

    private static readonly double[] Dwells = [10, 30, 100];

    // Levels lie at 0.2 and 0.8. Times are in frames of a millisecond.
    private static readonly (string Name, double Noise, FrameExposure Exposure, Apparatus Apparatus)[] Instruments =
    [
        ("Camera", 0.1, FrameExposure.Averaged, new()),
        ("2 photons", 0, FrameExposure.Averaged, new() { PhotonCount = 2 }),
        ("5 photons", 0, FrameExposure.Averaged, new() { PhotonCount = 5 }),
        ("30 photons", 0, FrameExposure.Averaged, new() { PhotonCount = 30 }),
        ("200 photons", 0, FrameExposure.Averaged, new() { PhotonCount = 200 }),
        ("1 and 4 photons, one channel", 0, FrameExposure.Averaged, new() { PhotonCount = 5, OneChannel = true }),
        ("Bead, 1 sample", 0.18, FrameExposure.Instant, new() { RelaxationTime = 0.001 }),
        ("Bead, 3 samples", 0.18, FrameExposure.Instant, new() { RelaxationTime = 0.003 }),
        ("Bead, 10 samples", 0.18, FrameExposure.Instant, new() { RelaxationTime = 0.01 }),
        ("Low-pass, a fifth", 0.15, FrameExposure.Instant, new() { LowPass = 200 }),
        ("Low-pass, a tenth", 0.15, FrameExposure.Instant, new() { LowPass = 100 }),
        ("Low-pass, a twentieth", 0.15, FrameExposure.Instant, new() { LowPass = 50 }),
        ("Drift of a step", 0.1, FrameExposure.Averaged, new() { Drift = 0.6 }),
        ("The same, twice the noise", 0.2, FrameExposure.Averaged, new() { Drift = 0.6 }),
        ("Hum of half a step", 0.1, FrameExposure.Averaged, new() { HumAmplitudes = [0.3] }),
        ("Blinks", 0.06, FrameExposure.Averaged, new() { BlinkRate = 2, BlinkTime = 0.02 }),
    ];

    public void Run(Workloads work)
    {
        Console.WriteLine(
            $"  Of {Dwells.Length * TraceCount} traces: a second state by default, and with white noise; not fitted as white; one level; frames right");
        int all = 0;
        foreach ((string name, double noise, FrameExposure exposure, Apparatus apparatus) in Instruments)
        {
            TimeTrace[] traces =
            [
                .. from dwell in Dwells
                   let model = TraceModel.FromRates([0.2, 0.8], [1000 / dwell, 1000 / dwell], []).WithNoise(noise)
                   let simulator = new Simulator(model with { FrameTime = 0.001, Exposure = exposure, Apparatus = apparatus })
                   from index in Enumerable.Range(0, TraceCount)
                   select simulator.Simulate(apparatus.RelaxationTime >= 0.01 || apparatus.LowPass <= 50 ? SlowFrameCount : FrameCount, Seed, index),
            ];
            FilteredTrace[] paths = Array.ConvertAll(traces, trace => HmmFilter.Run(trace));
            int disordered = paths.Count(IsDisordered);
            int asWhite = traces.Count(trace => IsDisordered(HmmFilter.Run(trace, FilterSettings.White)));
            int handed = paths.Count(path => path is not { NoiseModel: NoiseModel.White, Baseline: BaselineModel.Fixed, Hum: 0 });
            Console.WriteLine(
                $"  {name,-30} {disordered,3} {asWhite,3} {handed,3} {paths.Count(path => path.LevelCount == 1),3} {paths.Average(Accuracy),7:P1}");
            all += disordered;
        }

        Console.WriteLine($"  In all: {all} of {Instruments.Length * Dwells.Length * TraceCount}");
    }

    private static bool IsDisordered(FilteredTrace path) => path.LevelCount > 1 && EvidenceScan.Run(path).StateCount > 1;

    private static double Accuracy(FilteredTrace path) =>
        path.LevelPath.Zip(path.Trace.TrueLevelPath!).Where(pair => pair.First > 0).Average(pair => pair.First == pair.Second ? 1.0 : 0);
}
