using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Paper.Evidence;

/// <summary>
/// The scan's kernels are compiled for each number of states, which takes most of a second. All threads would wait for the
/// same kernel at their first trace, so a spare one asks for them while the files are still being read.
/// </summary>
internal static class ScanWarmUp
{
    private static int started;

    /// <summary>Returns at once, and does nothing after the first call in a process.</summary>
    public static void Start(EvidenceSettings settings, CancellationToken cancellation)
    {
        if (Interlocked.Exchange(ref started, 1) == 0)
        {
            byte[] path = [1, 1, 1, 2, 2, 1, 1, 1, 1, 2, 1, 2, 2, 2, 1, 1];
            _ = Task.Run(() => new PathScan(path, levelCount: 2, new() { MaxStateCount = settings.MaxStateCount }, Lanes.Width, cancellation), cancellation);
        }
    }
}
