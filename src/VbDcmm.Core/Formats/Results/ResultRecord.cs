using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace VbDcmm.Formats.Results;

/// <summary>The numbers are part of the format.</summary>
internal enum RecordKind
{
    Header = 1,
    Trace = 2,
    Filtered = 3,
    Fit = 4,
    Ensemble = 5,
    Fault = 6,
    End = 7,
    Scheme = 16,
    SchemeFit = 17,
    DwellList = 18,
    Photons = 24,
}

/// <summary>One compressed, checksummed record of a result file, as docs/results-file.md lays it out.</summary>
/// <param name="Kind">What it holds.</param>
/// <param name="Packed">Its content as a zlib stream.</param>
/// <param name="Length">The content's length once unpacked.</param>
internal sealed record ResultRecord(RecordKind Kind, ReadOnlyMemory<byte> Packed, int Length)
{
    private const int FrameLength = 32, ChecksumAt = 28;

    // Deflate cannot shrink data more than 1,032 times.
    private const long MostExpansion = 1032;

    /// <summary>The item's position in the whole input.</summary>
    public long Position { get; init; }

    /// <summary>A hash of the input that it was made from, by which a resumed run knows it; 0 for none.</summary>
    public ulong Key { get; init; }

    public static ResultRecord Pack(RecordKind kind, FieldWriter fields)
    {
        var packed = new MemoryStream();
        int length;
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            length = fields.WriteTo(zlib.Write);
        }

        return new(kind, packed.GetBuffer().AsMemory(0, (int)packed.Length), length);
    }

    /// <exception cref="InvalidDataException">The record is cut short or altered.</exception>
    public static ResultRecord Read(Stream stream)
    {
        Span<byte> frame = stackalloc byte[FrameLength];
        if (stream.ReadAtLeast(frame, FrameLength, throwOnEndOfStream: false) < FrameLength)
        {
            throw new InvalidDataException("it ends early");
        }

        uint packedLength = BinaryPrimitives.ReadUInt32LittleEndian(frame[4..]), length = BinaryPrimitives.ReadUInt32LittleEndian(frame[8..]);
        if (packedLength > Math.Min(stream.Length - stream.Position, Array.MaxLength) || length > Math.Min(MostExpansion * packedLength, Array.MaxLength))
        {
            throw new InvalidDataException("a record claims more data than the file holds");
        }

        byte[] packed = new byte[packedLength];
        stream.ReadExactly(packed);
        return Checksum(frame, packed) != BinaryPrimitives.ReadUInt32LittleEndian(frame[ChecksumAt..])
            ? throw new InvalidDataException("a checksum is wrong")
            : new((RecordKind)BinaryPrimitives.ReadInt32LittleEndian(frame), packed, (int)length)
            {
                Position = BinaryPrimitives.ReadInt64LittleEndian(frame[12..]),
                Key = BinaryPrimitives.ReadUInt64LittleEndian(frame[20..]),
            };
    }

    public void Write(Stream stream)
    {
        Span<byte> frame = stackalloc byte[FrameLength];
        BinaryPrimitives.WriteInt32LittleEndian(frame, (int)Kind);
        BinaryPrimitives.WriteInt32LittleEndian(frame[4..], Packed.Length);
        BinaryPrimitives.WriteInt32LittleEndian(frame[8..], Length);
        BinaryPrimitives.WriteInt64LittleEndian(frame[12..], Position);
        BinaryPrimitives.WriteUInt64LittleEndian(frame[20..], Key);
        BinaryPrimitives.WriteUInt32LittleEndian(frame[ChecksumAt..], Checksum(frame, Packed.Span));
        stream.Write(frame);
        stream.Write(Packed.Span);
    }

    public FieldReader Unpack()
    {
        byte[] content = new byte[Length];
        using var zlib = new ZLibStream(new MemoryStream(Packed.ToArray()), CompressionMode.Decompress);
        zlib.ReadExactly(content);
        return FieldReader.Parse(content);
    }

    private static uint Checksum(ReadOnlySpan<byte> frame, ReadOnlySpan<byte> packed)
    {
        var crc = new Crc32();
        crc.Append(frame[..ChecksumAt]);
        crc.Append(packed);
        return crc.GetCurrentHashAsUInt32();
    }
}
