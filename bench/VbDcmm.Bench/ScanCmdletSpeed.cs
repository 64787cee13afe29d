namespace VbDcmm.Bench;

/// <summary>Measure-VbDcmmEvidence on the filtered H-DNA traces, on one thread: the first call in a shell, and the best of twelve.</summary>
internal sealed class ScanCmdletSpeed : IBenchmark
{
    public void Run(Workloads work)
    {
        string filter = $"$paths = Import-TimeTrace -LiteralPath {Shell.Quote(Path.Combine(work.Shared, "data", "hdna"))} -Recurse -FrameTime 0.1 | Invoke-HmmFilter";
        foreach ((string what, int calls) in new[] { ("The first call", 1), ("The best of twelve calls", 12) })
        {
            // The shell reports the time on $clock, so that is set to the best call's.
            string timed = $"(1..{calls} | ForEach-Object {{ Measure-Command {{ $paths | Measure-VbDcmmEvidence -ThrottleLimit 1 }} }} | Sort-Object)[0]";
            string script = $"{filter}; $global:clock = @{{ Elapsed = {timed} }}";
            Timing.Compare(what, () => work.Shell.Run(script).Script, "packed", () => work.Yardstick.Seconds("packed", 5, work.HdnaPaths), rounds: 2);
        }
    }
}
