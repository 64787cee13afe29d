using VbDcmm.Instruments.Frames;
using VbDcmm.Numerics;
using VbDcmm.Search.States;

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
            rounds: 3);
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
            rounds: 3);
        (_, double seconds, double megabytes) = EnsembleSpeed.Fit(work, Current, "-MaxStateCount 3");
        Timing.Compare($"A current of 10,000,000 samples ({megabytes:F0} MB)", () => seconds, "plain", () =>
            work.Yardstick.Seconds("plain", 5, work.HdnaPaths), rounds: 1);
    }
}

/// <summary>The passes that the ensemble of H-DNA makes, and their cost on one thread beside the processor's limit.</summary>
internal sealed class EnsemblePasses : IBenchmark
{
    public void Run(Workloads work)
    {
        Fit(work);
        Workers workers = null!;
        double seconds = Timing.Seconds(() => workers = Fit(work));
        (long passes, long samples, long multiplyAdds) = workers.Tally.Totals;
        long frames = work.Hdna.Sum(trace => (long)trace.FrameCount);
        double peak = ArithmeticLimit.NanosecondsPerMultiplyAdd();
        Console.WriteLine($"  {passes} passes, as much as {(double)samples / frames:F0} over all the frames, in {seconds:F1} s");
        Console.WriteLine(
            $"  A frame of a pass: {1e9 * seconds / samples:F1} ns, and {(double)multiplyAdds / samples:F0} multiply-adds, "
            + $"which need {peak * multiplyAdds / samples:F1} ns");
        Console.WriteLine($"  The processor's limit: {1 / peak:F0} multiply-adds a nanosecond");
    }

    private static Workers Fit(Workloads work)
    {
        var workers = new Workers(threads: 1);
        var settings = new EnsembleSettings();
        EnsembleReport.Make(FrameMeasurement.ForStates(new TraceScreen(work.Hdna, workers).Usable, settings, workers, null), settings, workers, null, []);
        return workers;
    }
}
