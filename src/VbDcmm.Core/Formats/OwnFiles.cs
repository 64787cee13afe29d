using System.IO.Compression;
using System.Text;
using VbDcmm.Formats.Results;

namespace VbDcmm.Formats;

/// <summary>Tells by their content the files that this module wrote, in this version or an earlier one, from those that must not be overwritten.</summary>
internal static class OwnFiles
{
    // Long enough to pass the report's style sheet.
    private const int OpeningBytes = 1 << 16;

    // Our table of traces, our table of a figure's numbers, OpenFRET with no blanks, and a list of dwells, which is never a recording.
    private static readonly string[] ExportOpenings = ["Frame,Time (s),Name,Condition,", "Subject,Panel,XAxis,YAxis,", "{\"title\":\"", "Segment: 1 Dwells: "];

    public static bool IsResult(string path) => Opening(path).AsSpan().StartsWith(ResultWriter.Signature);

    public static bool IsReport(string path) => OpeningText(path) is var text
        && text.StartsWith("<!DOCTYPE html>", StringComparison.Ordinal)
        && text.Contains("default-src 'none'", StringComparison.Ordinal)
        && text.Contains("VbDcmm", StringComparison.Ordinal);

    /// <summary>Tables gain columns and never lose one, so an earlier version's has most of today's. A table to which the user added one is theirs.</summary>
    public static bool IsTable(string path, IReadOnlyCollection<string> header)
    {
        string[] headings = OpeningText(path).Split('\n', 2)[0].TrimEnd('\r').Split(',');
        return headings.All(header.Contains) && 2 * headings.Distinct().Count() > header.Count;
    }

    /// <summary>Whether a file can be read as traces, and is none of our exports.</summary>
    public static bool HoldsOthersTraces(string path)
    {
        string text = OpeningText(path);
        text = text.StartsWith("PK", StringComparison.Ordinal) ? OpeningOfZip(path) : text;
        bool isExport = ExportOpenings.Any(opening => text.StartsWith(opening, StringComparison.Ordinal));
        if (isExport || IsResult(path) || new ExportList(Path.GetDirectoryName(path)!).Holds(path))
        {
            return false;
        }

        return TraceReader.Read(new(path, path, Named: false), new()).Traces.Count > 0;
    }

    private static string OpeningOfZip(string path)
    {
        try
        {
            using ZipArchive zip = ZipFile.OpenRead(path);
            using Stream entry = zip.Entries is [var only] ? only.Open() : Stream.Null;
            return Encoding.UTF8.GetString(Opening(entry));
        }
        catch (InvalidDataException)
        {
            return "";
        }
    }

    private static string OpeningText(string path) => Encoding.UTF8.GetString(Opening(path)).TrimStart('\uFEFF');

    private static byte[] Opening(string path)
    {
        // Checked before opening, since a named pipe has no length and would wait for a writer.
        using Stream file = new FileInfo(path).Length == 0 ? Stream.Null : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return Opening(file);
    }

    private static byte[] Opening(Stream stream)
    {
        byte[] bytes = new byte[OpeningBytes];
        return bytes[..stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)];
    }
}
