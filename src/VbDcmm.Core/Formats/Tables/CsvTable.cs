using System.Globalization;
using System.Text;
using CsvHelper;

namespace VbDcmm.Formats.Tables;

/// <summary>A CSV file written a row at a time, the same in every culture, that appears only once it is committed.</summary>
internal sealed class CsvTable : IDisposable
{
    private readonly AtomicFile file;
    private readonly CsvWriter writer;

    public CsvTable(string path, bool overwrite, IEnumerable<string> header)
    {
        file = new(path, overwrite);

        // Without the byte-order mark, Excel garbles accents.
        writer = new(new StreamWriter(file.Stream, new UTF8Encoding(true), leaveOpen: true), CultureInfo.InvariantCulture);
        Add(header);
    }

    /// <summary>A spreadsheet would run text that starts like a formula; an apostrophe in front keeps it text.</summary>
    public static string Guard(string text) => text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r' or '\n', ..] ? $"'{text}" : text;

    public void Add(IEnumerable<object?> cells)
    {
        foreach (object? cell in cells)
        {
            writer.WriteField(cell is string text ? Guard(text) : Convert.ToString(cell, CultureInfo.InvariantCulture));
        }

        writer.NextRecord();
    }

    /// <summary>Gets every row onto the disk, and returns the file, to be committed along with others.</summary>
    public AtomicFile Seal()
    {
        writer.Dispose();
        file.Seal();
        return file;
    }

    public void Commit() => Seal().Commit();

    public void Dispose() => file.Dispose();
}
