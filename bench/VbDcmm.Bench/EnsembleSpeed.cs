using System.Diagnostics;
using VbDcmm.Ensemble;
using VbDcmm.Simulation;

namespace VbDcmm.Bench;

/// <summary>The default ensemble fit of H-DNA through the cmdlet, on two threads, in a new shell.</summary>
internal sealed class EnsembleSpeed : IBenchmark
{
    public void Run(Workloads work)
    {
        string import = $"Import-TimeTrace -LiteralPath {Shell.Quote(Path.Combine(work.Shared, "data", "hdna"))} -Recurse -FrameTime 0.1";
        Timing.Compare(
            "H-DNA, with its checks and the continuum",
            () => Fit(work, import, "").Script,
            "plain",
            () => work.Yardstick.Seconds("plain", 5, work.HdnaPaths),
            rounds: 1);
    }

    /// <summary>Times the fit alone, and not the making of its traces.</summary>
    public static (double Whole, double Script, double Megabytes) Fit(Workloads work, string traces, string options) =>
        work.Shell.Run($"$traces = {traces}; $clock.Restart(); $traces | Measure-VbDcmmEnsemble -ThrottleLimit 2 {options}");
}

/// <summary>One long record against the same frames as many traces, and a filtered current of ten million samples.</summary>
internal sealed class EnsembleLongRecord : IBenchmark
{
    private const string TwoStates = "New-SyntheticTrace -Level 0.2,0.8 -Rate (0.3,0.3),(1.2,1.2) -SwitchRate 0.02 -Exposure Averaged -Seed 1";

    private const string Current = "New-SyntheticTrace -Level 0,5 -Noise 0.6 -Rate (50,50),(400,400) -SwitchRate 3 -FrameTime 2e-5 -LowPass 10000"
        + " -FrameCount 10000000 -Seed 1";

    public void Run(Workloads work)
    {
        Timing.Compare(
            "One trace of 400,000 frames",
            () => EnsembleSpeed.Fit(work, $"{TwoStates} -FrameCount 400000", "").Script,
            "200 of 2,000",
            () => EnsembleSpeed.Fit(work, $"{TwoStates} -FrameCount 2000 -Count 200", "").Script,
            rounds: 1);
        (_, double seconds, double megabytes) = EnsembleSpeed.Fit(work, Current, "-MaxStateCount 3");
        Timing.Compare($"A current of 10,000,000 samples ({megabytes:F0} MB)", () => seconds, "plain", () => work.Yardstick.Seconds("plain", 5, work.HdnaPaths), rounds: 1);
    }
}

/// <summary>How the time grows with ten times the traces, and with ten times the frames of one.</summary>
internal sealed class EnsembleGrowth : IBenchmark
{
    public void Run(Workloads work)
    {
        Seconds(20, 1000);
        Timing.Compare("2,000 traces of 1,000 frames", () => Seconds(2000, 1000), "200", () => Seconds(200, 1000), rounds: 1);
        Timing.Compare("One trace of 2,000,000 frames", () => Seconds(1, 2_000_000), "200,000", () => Seconds(1, 200_000), rounds: 1);
        Console.WriteLine($"  Peak memory: {Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MB");
    }

    private static double Seconds(int count, int frames)
    {
        Traces.TimeTrace[] traces = EnsembleStudy.Simulate(Presets.Get(Preset.TwoState), count, frames, 1);
        return Timing.Seconds(() => EnsembleAnalysis.Run(traces, threads: 2));
    }
}
