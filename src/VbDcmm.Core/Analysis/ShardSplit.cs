using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using VbDcmm.Formats;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>Deals an input out trace by trace, which is even however the traces are spread over files, and keeps one hand.</summary>
internal sealed class ShardSplit(Shard shard)
{
    private readonly XxHash3 input = new();
    private long position;

    /// <summary>The place of the next trace if it is ours, or else null. A fault goes with the trace after it.</summary>
    public TraceOrigin? Place => position % shard.Count == shard.Number - 1 ? new() { Shard = shard, Position = position } : null;

    public TraceOrigin? Deal(TimeTrace trace)
    {
        if (trace.Origin?.Shard is { } earlier)
        {
            throw new VbDcmmException("InvalidSetting", "-Shard", $"The input is already {earlier}.", "Give -Shard to one command only.");
        }

        input.Append(Encoding.UTF8.GetBytes(trace.Name));
        input.Append(MemoryMarshal.AsBytes(trace.Signal.Span));
        TraceOrigin? place = Place;
        position++;
        return place;
    }

    /// <summary>Our part of what came of a file.</summary>
    public FileTraces Deal(FileTraces read)
    {
        bool ours = Place is not null;
        TimeTrace[] traces = [.. read.Traces.Select(trace => trace with { Origin = Deal(trace) }).Where(trace => trace.Origin is not null)];
        return ours ? read with { Traces = traces } : new(traces, []);
    }

    public void Finish() => shard.Input = input.GetCurrentHashAsUInt64();
}
