using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace VbDcmm.Formats.Containers;

/// <summary>Unpacks the parts of one file into memory, up to a limit for them all.</summary>
internal sealed class Unpacker(TraceContent content)
{
    private readonly byte[] buffer = new byte[1 << 16];
    private long total;

    public static MemoryStream StreamOf(ReadOnlyMemory<byte> bytes) =>
        MemoryMarshal.TryGetArray(bytes, out ArraySegment<byte> array) ? new(array.Array!, array.Offset, array.Count, writable: false) : new(bytes.ToArray());

    /// <summary>Reads a stream to its end, and closes it.</summary>
    public ReadOnlyMemory<byte> Read(Stream packed)
    {
        using Stream source = packed;
        using var unpacked = new MemoryStream();
        try
        {
            for (int read; (read = source.Read(buffer)) > 0;)
            {
                content.Cancellation.ThrowIfCancellationRequested();
                Check(total += read);
                unpacked.Write(buffer, 0, read);
            }
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException)
        {
            throw content.Damaged("Its packed data are damaged.");
        }

        return unpacked.GetBuffer().AsMemory(0, (int)unpacked.Length);
    }

    /// <summary>ZipArchive checks nothing, so a damaged entry could unpack to other digits.</summary>
    public ReadOnlyMemory<byte> Read(ZipArchiveEntry entry)
    {
        Check(total + entry.Length);
        ReadOnlyMemory<byte> bytes = Read(entry.Open());
        return Crc32.HashToUInt32(bytes.Span) == entry.Crc32 ? bytes : throw content.Damaged("Its packed data do not match their checksum.");
    }

    public void Check(double bytes)
    {
        if (bytes > ReadLimits.Unpacked(content.Length))
        {
            throw ReadLimits.Exceeded(content.Source, "bytes when unpacked", ReadLimits.Unpacked(content.Length));
        }
    }
}
