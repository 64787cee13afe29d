using VbDcmm.Instruments.Frames;
using VbDcmm.Numerics;
using VbDcmm.Search.States;

namespace VbDcmm.Bench;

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
