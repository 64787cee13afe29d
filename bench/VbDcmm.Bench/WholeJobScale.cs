namespace VbDcmm.Bench;

/// <summary>Time and peak memory of the default Invoke-VbDcmm on more traces than its ensemble takes, on two threads in a new shell.</summary>
internal sealed class WholeJobScale : IBenchmark
{
    public void Run(Workloads work)
    {
        (_, double seconds, double megabytes) = work.Shell.Run(
            "New-SyntheticTrace -Preset Homogeneous -Count 100000 -FrameCount 1000 -Seed 1 | Invoke-VbDcmm -ThrottleLimit 2");
        Console.WriteLine($"  100,000 traces of 1,000 frames: {seconds:F0} s; peak {megabytes:F0} MB");
    }
}
