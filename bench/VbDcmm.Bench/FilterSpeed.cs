using VbDcmm.Instruments.Frames.Filtering;

namespace VbDcmm.Bench;

/// <summary>The stages before the scan, on the H-DNA folder.</summary>
internal sealed class FilterSpeed : IBenchmark
{
    public void Run(Workloads work)
    {
        double Packed() => work.Yardstick.Seconds("packed", 5, work.HdnaPaths);
        Timing.Compare("Reading H-DNA", () => Timing.Seconds(() => work.ReadHdna()), "packed", Packed);
        Timing.Compare("Filtering H-DNA", () => Timing.Seconds(() => Array.ForEach(work.Hdna, trace => HmmFilter.Run(trace))), "packed", Packed);
    }
}
