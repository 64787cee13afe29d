using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

/// <summary>Writes a result file to a stream, record by record.</summary>
internal sealed class ResultWriter
{
    public const int FormatVersion = 3;

    private readonly Stream stream;
    private readonly Shard? shard;

    public ResultWriter(Stream stream, ResultHeader header)
    {
        this.stream = stream;
        shard = header.Shard;
        stream.Write(Signature);
        stream.Write(BitConverter.GetBytes(FormatVersion));
        header.ToRecord().Write(stream);
    }

    /// <summary>As in PNG, the high byte and the line feed reveal a transfer in text mode.</summary>
    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'V', (byte)'B', (byte)'D', (byte)'C', (byte)'M', (byte)'M', (byte)'\n'];

    public long RecordCount { get; private set; }

    /// <summary>Writes a record at its position in the whole input: the origin's for a shard, or else the next.</summary>
    public void Add(ResultRecord record, TraceOrigin? origin, string name)
    {
        if (origin?.Shard != shard)
        {
            throw new VbDcmmException(
                "MixedShards",
                name,
                "It is not from the same shard of the same import as the results before it.",
                "Save each shard to a file of its own. To split several imports as one input, pipe them all into Invoke-VbDcmm -Shard.");
        }

        (record with { Position = shard is null ? RecordCount : origin!.Position }).Write(stream);
        RecordCount++;
    }

    /// <summary>Without this last record, a file counts as cut short.</summary>
    public void Finish() => (ResultRecord.Pack(RecordKind.End, new(_ => { })) with { Position = RecordCount, Key = shard?.Input ?? 0 }).Write(stream);
}
