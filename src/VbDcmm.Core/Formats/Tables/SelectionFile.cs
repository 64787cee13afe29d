using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;
using VbDcmm.Cleaning;
using VbDcmm.Formats.Delimited;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Tables;

/// <summary>Reads the CSV that the sorting page saves, also after a spreadsheet or a script has rewritten it.</summary>
internal static partial class SelectionFile
{
    /// <param name="path">A full path.</param>
    /// <param name="labels">If given, only kept traces with one of these labels pass.</param>
    /// <exception cref="VbDcmmException">Any row is bad. Half a selection would be a wrong one.</exception>
    public static TraceSelection Read(string path, IEnumerable<string>? labels = null)
    {
        if (!File.Exists(path))
        {
            throw new VbDcmmException(
                "PathNotFound",
                path,
                "There is no such file.",
                "Give the file that the page of Show-TimeTrace saved: look among your browser's downloads.");
        }

        byte[] bytes = File.ReadAllBytes(path);
        Encoding encoding = TextEncoding.Detect(bytes) ?? throw Invalid(path, line: null, "It is not text.", "Save it as CSV.");
        string text = encoding.GetString(bytes).TrimStart('\ufeff');
        string delimiter = text.FirstOrDefault(letter => letter is ',' or ';' or '\t', ',').ToString();
        using var parser = new CsvParser(new StringReader(text), new CsvConfiguration(CultureInfo.InvariantCulture) { Delimiter = delimiter });
        try
        {
            return new(ReadRows(path, parser), labels);
        }
        catch (CsvHelperException)
        {
            throw Invalid(path, parser.RawRow, "A quotation mark is out of place.", "Put the cell in quotation marks, and double those inside it.");
        }
    }

    private static List<SelectionRow> ReadRows(string path, CsvParser parser)
    {
        string[] header = parser.Read() ? [.. parser.Record!.Select(cell => cell.Trim().ToUpperInvariant())] : [];
        if (!header.Contains("NAME") || !header.Contains("KEEP"))
        {
            throw Invalid(path, line: 1, "It lacks the column Name or Keep.", "Give a CSV with the columns Name, Keep, Start, End and Label.");
        }

        List<SelectionRow> rows = [];
        HashSet<(string, string?)> seen = [];
        while (parser.Read())
        {
            if (parser.Record!.All(string.IsNullOrWhiteSpace))
            {
                continue;
            }

            if (parser.Record!.Skip(header.Length).Any(cell => cell.Length > 0))
            {
                throw Bad("It has more cells than the heading.", "Put a name or label that holds a comma in quotation marks.");
            }

            var row = new SelectionRow(Text("NAME") ?? throw Bad("It has no name.", "Give the trace's name, or delete the row."))
            {
                Condition = Text("CONDITION"),
                Keep = Keep(),
                Start = Frame("START"),
                End = Frame("END"),
                Label = Text("LABEL")?.Trim() is { Length: > 0 } label ? label : null,
            };
            if (row.End < row.Start)
            {
                throw Bad("End is before Start.", "Give the first and the last frame to keep.");
            }

            rows.Add(seen.Add((row.Name, row.Condition)) ? row : throw Bad($"{row.Name} has an earlier row too.", "Keep one row for each trace."));
        }

        return rows;

        string Cell(string column) => parser.Record!.ElementAtOrDefault(Array.IndexOf(header, column)) ?? "";

        string? Text(string column) => Cell(column) is { Length: > 0 } cell ? FormulaGuard().Replace(cell, "") : null;

        bool? Keep() => Cell("KEEP").Trim().ToUpperInvariant() switch
        {
            "" => null,
            "TRUE" or "YES" or "1" => true,
            "FALSE" or "NO" or "0" => false,
            _ => throw Bad($"Keep is '{Cell("KEEP")}'.", "Give True or False, or nothing for a trace that is undecided."),
        };

        int? Frame(string column) => Cell(column).Trim() switch
        {
            "" => null,
            string cell when int.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out int frame) => frame,
            string cell => throw Bad($"'{cell}' is not a frame number.", "Give Start and End as whole numbers from 0, or leave them empty."),
        };

        VbDcmmException Bad(string cause, string remedy) => Invalid(path, parser.RawRow, cause, remedy);
    }

    private static VbDcmmException Invalid(string path, long? line, string cause, string remedy) =>
        new("InvalidSelection", path, cause, remedy, line);

    /// <summary>The apostrophe that keeps a spreadsheet from running text as a formula.</summary>
    [GeneratedRegex(@"^'(?='* *[=+\-@\t\r\n])")]
    private static partial Regex FormulaGuard();
}
