namespace VbDcmm.Bench;

/// <summary>The whole job on H-DNA, on two threads, from starting a new shell to its exit.</summary>
internal sealed class ShellSpeed : IBenchmark
{
    public void Run(Workloads work)
    {
        string job = $"Invoke-VbDcmm -LiteralPath {Shell.Quote(Path.Combine(work.Shared, "data", "hdna"))} -Recurse -FrameTime 0.1 -ThrottleLimit 2";
        double Plain() => work.Yardstick.Seconds("plain", 5, work.HdnaPaths);
        Timing.Compare("Starting the shell and importing the module", () => work.Shell.Run("").Whole, "plain", Plain, rounds: 2);
        Timing.Compare("Invoke-VbDcmm, files to report", () => work.Shell.Run(job).Whole, "plain", Plain, rounds: 2);
        Timing.Compare("Invoke-VbDcmm -Route TwoStage, files to report", () => work.Shell.Run($"{job} -Route TwoStage").Whole, "plain", Plain, rounds: 3);
    }
}
