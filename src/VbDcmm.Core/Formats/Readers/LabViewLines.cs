using System.Text.RegularExpressions;
using VbDcmm.Formats.Delimited;

namespace VbDcmm.Formats.Readers;

/// <summary>Sorts the lines of a LabVIEW file, in their order, into the fields of its headers and the rows of one table.</summary>
internal sealed partial class LabViewLines
{
    private readonly Dictionary<string, string> fields = [];
    private bool inHeader = true;
    private Dialect dialect = new('\t', '.');

    // The cells of a row before its comment.
    private int width = int.MaxValue;

    public bool HasTable { get; private set; }

    /// <summary>The values of a field in the first header that has it, one for each channel.</summary>
    public IEnumerable<string> Field(string key) => dialect.Split(fields.GetValueOrDefault(key, "")).Skip(1).Where(cell => cell.Length > 0);

    /// <summary>The line without its comment; null if it is no part of the table.</summary>
    public string? TableRow(string line)
    {
        Match start = Start().Match(line);
        string key = start.Groups[1].Value;
        if (key == LabViewFormat.TimeHeading)
        {
            inHeader = false;
            return HasTable ? null : Headings(line, start.Groups[2].Value);
        }

        inHeader |= key is "Channels" or "Notes" or "Start_Special";
        if (!inHeader)
        {
            return Dialect.IsEmptyRow(line) ? null : WithoutComment(line);
        }

        fields.TryAdd(key, line);
        inHeader = !(HasTable && key is "End_of_Header" or "End_Special");
        return null;
    }

    private string Headings(string line, string separator)
    {
        (HasTable, dialect) = (true, new(separator is [var mark] ? mark : '\t', '.'));
        width = dialect.Split(line).IndexOf("Comment") is > 0 and var comment ? comment : width;
        return WithoutComment(line);
    }

    private string WithoutComment(string line)
    {
        int at = 0, count = 0;
        while (count < width && dialect.TryNext(line, ref at, out _))
        {
            count++;
        }

        // A number there means that the row has too many cells, which must be reported.
        return at > line.Length || line[at..].Trim('"', ' ') is [>= '0' and <= '9', ..] and var rest && !rest.Any(char.IsLetter)
            ? line
            : line[..Math.Max(0, at - 1)];
    }

    [GeneratedRegex(@"^[ ""*]*([A-Za-z_]*)[ ""]*([\t,;|])?")]
    private static partial Regex Start();
}
