using VbDcmm.Analysis;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Bench;

/// <summary>The evidence scan with 20 starts, decoding included, at each vector width and on two threads.</summary>
internal sealed class ScanSpeed : IBenchmark
{
    private static readonly int[] Widths = [512, 256, 128];

    public void Run(Workloads work)
    {
        foreach ((string name, FilteredTrace[] traces, int largest) in new[] { ("H-DNA", work.HdnaPaths, 5), ("TwoState", work.TwoStatePaths, 3) })
        {
            foreach (int width in Widths.Where(width => width <= Lanes.Width))
            {
                Timing.Compare($"{name}, K = 1..{largest}, {width} bits", () => Scan(traces, largest, width, 1),
                    "packed", () => work.Yardstick.Seconds("packed", largest, traces));
            }

            Timing.Compare($"{name}, one thread", () => Scan(traces, largest, Lanes.Width, 1), "two threads", () => Scan(traces, largest, Lanes.Width, 2));
        }
    }

    private static double Scan(FilteredTrace[] traces, int largest, int width, int threads) => Timing.Seconds(() =>
    {
        var queue = new OrderedWork(threads, default);
        foreach (FilteredTrace trace in traces)
        {
            queue.Add(() => EvidenceScan.Run(trace, new() { MaxStateCount = largest }, width, default), _ => { }, fault => throw fault);
        }

        queue.Finish();
    });
}
