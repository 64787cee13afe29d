using System.Text.Json;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

/// <summary>Reads a result file record by record. Whatever is wrong with it becomes our own error.</summary>
internal sealed class ResultReader : IDisposable
{
    private readonly FileStream stream;
    private readonly long firstRecord;
    private long recordCount;

    public ResultReader(string path)
    {
        Path = path;

        // Checked before opening, since a named pipe has no length and would wait for a writer.
        stream = new FileInfo(path).Length == 0 ? throw NotOurs() : new(path, FileMode.Open, FileAccess.Read, FileShare.Read);
        try
        {
            Span<byte> start = stackalloc byte[12];
            if (stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) < start.Length || !start.StartsWith(ResultWriter.Signature))
            {
                throw NotOurs();
            }

            uint version = BitConverter.ToUInt32(start[8..]);
            if (version > ResultWriter.FormatVersion)
            {
                throw new VbDcmmException(
                    "NewerFormat", path, $"It is in format {version}, and this VbDcmm reads up to {ResultWriter.FormatVersion}.", "Update VbDcmm.");
            }

            Header = Guard(() => version == 0 ? throw new InvalidDataException("its version is 0") : ResultHeader.From(ResultRecord.Read(stream)));
            firstRecord = stream.Position;
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public ResultHeader Header { get; }

    /// <summary>For a shard whose end has been read: the hash of the whole input.</summary>
    public ulong InputKey { get; private set; }

    /// <summary>Where the next record starts.</summary>
    public long Offset => stream.Position;

    /// <summary>The next record, or null at the end.</summary>
    public ResultRecord? Next() => Guard(() =>
    {
        var record = ResultRecord.Read(stream);
        if (record.Kind != RecordKind.End)
        {
            recordCount++;
            return record;
        }

        FieldReader.Require(record.Position == recordCount, "records are missing");
        FieldReader.Require(stream.Position == stream.Length, "something follows its end");
        InputKey = record.Key;
        return null;
    });

    public ResultRecord At(long offset) => Guard(() =>
    {
        stream.Position = offset;
        return ResultRecord.Read(stream);
    });

    public void Rewind() => (stream.Position, recordCount) = (firstRecord, 0);

    /// <summary>Unpacks a record of this file. It does not touch the file, so any thread may call it.</summary>
    public object Decode(ResultRecord record) => Guard(() => ResultCodec.Decode(record));

    public void Dispose() => stream.Dispose();

    private VbDcmmException NotOurs() => new("NotAResultFile", Path, "It is not a VbDcmm result file.", "For trace files, use Import-TimeTrace.");

    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is InvalidDataException or JsonException or EndOfStreamException or InvalidOperationException or FormatException
            or ArgumentException or KeyNotFoundException or InvalidCastException or IndexOutOfRangeException or OverflowException or VbDcmmException)
        {
            throw new VbDcmmException(
                "DamagedFile",
                Path,
                $"It is damaged or unfinished: {fault.Message.TrimEnd('.')}.",
                "The whole records before the damage are still read; restore the file, or run the analysis again, for the rest.",
                inner: fault);
        }
    }
}
