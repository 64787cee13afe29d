namespace VbDcmm.Bench;

/// <summary>Time and peak memory of a pipeline on one thread in a new shell, as traces and frames grow tenfold.</summary>
internal sealed class StreamScale : IBenchmark
{
    public void Run(Workloads work)
    {
        Compare(work, "100,000 traces of 1,000 frames", (100_000, 1000), (10_000, 1000));
        Compare(work, "One trace of 10,000,000 frames", (1, 10_000_000), (1, 1_000_000));
    }

    private static void Compare(Workloads work, string what, (int Count, int Frames) large, (int Count, int Frames) small)
    {
        (_, double seconds, double megabytes) = work.Shell.Run(Pipeline(large));
        (_, double tenthSeconds, double tenthMegabytes) = work.Shell.Run(Pipeline(small));
        Console.WriteLine(
            $"  {what,-48} {seconds / tenthSeconds,6:F2} x a tenth ({seconds:F1} s, {tenthSeconds:F1} s); "
            + $"peak {megabytes:F0} MB, a tenth {tenthMegabytes:F0} MB");
    }

    private static string Pipeline((int Count, int Frames) size) =>
        $"New-SyntheticTrace -Count {size.Count} -FrameCount {size.Frames} -Seed 1 | Invoke-HmmFilter -ThrottleLimit 1 | Measure-VbDcmmEvidence "
            + "-ThrottleLimit 1 | Export-Csv fits.csv";
}
