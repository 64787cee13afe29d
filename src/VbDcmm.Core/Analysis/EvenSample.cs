using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>
/// Keeps whole traces, of all that go by, until they have enough frames. Each draws a lot from its name and its numbers,
/// and the lowest lots stay. So all have the same chance, and the order in which they come does not matter.
/// </summary>
internal sealed class EvenSample(long frames)
{
    private readonly PriorityQueue<(TimeTrace Trace, int Place), ulong> kept = new(Comparer<ulong>.Create((a, b) => b.CompareTo(a)));
    private long keptFrames;

    public int OfferedCount { get; private set; }

    /// <summary>In the order in which they came.</summary>
    public TimeTrace[] Traces => [.. kept.UnorderedItems.Select(item => item.Element).OrderBy(item => item.Place).Select(item => item.Trace)];

    public void Add(TimeTrace trace)
    {
        long seed = (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(trace.Name));
        kept.Enqueue((trace, OfferedCount++), XxHash3.HashToUInt64(MemoryMarshal.AsBytes(trace.Signal.Span), seed));
        keptFrames += trace.FrameCount;
        while (keptFrames - kept.Peek().Trace.FrameCount >= frames)
        {
            keptFrames -= kept.Dequeue().Trace.FrameCount;
        }
    }
}
