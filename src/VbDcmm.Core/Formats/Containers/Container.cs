using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace VbDcmm.Formats.Containers;

/// <summary>Files that only wrap others: gzip, a zip of one file, and a workbook of sheets.</summary>
internal static class Container
{
    public static bool Is(TraceContent content) => content.Head is [0x1F, 0x8B, 8, ..] or [(byte)'P', (byte)'K', 3, 4, ..];

    /// <summary>What it holds. Only a workbook's parts have names, and a sheet that is not to be read has no content.</summary>
    public static List<(string? Name, TraceContent? Content)> Parts(TraceContent content)
    {
        var unpacker = new Unpacker(content);
        if (content.Head[0] == 0x1F)
        {
            return [(null, content.With(Gunzip(content, unpacker)))];
        }

        content.UsesLibrary = true;
        using var zip = new ZipArchive(content.Open(), ZipArchiveMode.Read);
        ZipArchiveEntry[] files = [.. zip.Entries.Where(entry => entry.Name.Length > 0 && !entry.Name.StartsWith('.'))];
        if (files.Any(entry => entry.FullName == "xl/workbook.xml"))
        {
            // Only to check their size and checksums, before the library meets them.
            Array.ForEach(files, entry => unpacker.Read(entry));
            return Workbook.Sheets(content, unpacker);
        }

        return files is [var only] ? [(null, content.With(unpacker.Read(only)))] : throw content.Fault(
            TraceReader.UnknownFormat,
            FormattableString.Invariant($"It is an archive of {files.Length} files."),
            "If they are traces, unpack them into a folder.");
    }

    /// <summary>GZipStream takes a file that was cut short for a whole one, so the length and checksum of its last member are checked.</summary>
    private static ReadOnlyMemory<byte> Gunzip(TraceContent content, Unpacker unpacker)
    {
        ReadOnlyMemory<byte> packed = content.ReadAll(), bytes = unpacker.Read(new GZipStream(Unpacker.StreamOf(packed), CompressionMode.Decompress));
        uint Trailer(int fromEnd) => BinaryPrimitives.ReadUInt32LittleEndian(packed.Span[^fromEnd..]);
        return packed.Length > 18 && Trailer(4) is var last
            && (last == bytes.Length || (last < bytes.Length && Crc32.HashToUInt32(bytes.Span[^(int)last..]) == Trailer(8)))
            ? bytes
            : throw content.Damaged("It does not unpack to the length that it states.");
    }
}
