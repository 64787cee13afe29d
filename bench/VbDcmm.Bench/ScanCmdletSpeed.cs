namespace VbDcmm.Bench;

/// <summary>Measure-VbDcmmEvidence on the filtered H-DNA traces, on one thread: the first call in a shell, and the best of twelve.</summary>
internal sealed class ScanCmdletSpeed : IBenchmark
{
    public void Run(Workloads work)
    {
        string filter =
            $"$paths = Import-TimeTrace -LiteralPath {Shell.Quote(Path.Combine(work.Shared, "data", "hdna"))} -Recurse -FrameTime 0.1 | Invoke-HmmFilter";
        foreach ((string what, int calls) in new[] { ("The first call", 1), ("The best of twelve calls", 12) })
        {
            Timing.Compare(
                what,
                () => work.Shell.Best(filter, "$paths | Measure-VbDcmmEvidence -ThrottleLimit 1", calls),
                "packed",
                () => work.Yardstick.Seconds("packed", 5, work.HdnaPaths),
                rounds: 3);
        }
    }
}
