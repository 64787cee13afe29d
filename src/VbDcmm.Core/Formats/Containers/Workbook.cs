using System.Globalization;
using System.IO.Enumeration;
using System.Text;
using ExcelDataReader;
using VbDcmm.Formats.Delimited;

namespace VbDcmm.Formats.Containers;

/// <summary>The sheets of an .xlsx file as text, so that they mean what they would as text files.</summary>
internal static class Workbook
{
    // Stands for the decimal mark until the numbers that are stored as text have shown theirs.
    private const char Point = '\u0001';

    /// <summary>The sheets that -Dataset names; without it all of them, the hidden ones with no content.</summary>
    public static List<(string? Name, TraceContent? Content)> Sheets(TraceContent content, Unpacker unpacker)
    {
        // ExcelDataReader asks for Windows-1252 even where it has no use for it.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using Stream stream = content.Open();
        using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(stream);
        IReadOnlyList<string> chosen = content.Options.Datasets;
        List<(string?, TraceContent?)> sheets = [];
        List<string> names = [];
        long cells = 0;
        do
        {
            names.Add(reader.Name);
            if (reader.FieldCount > 0 && reader.RowCount > 0
                && (chosen.Count == 0 || chosen.Any(choice => FileSystemName.MatchesSimpleExpression(choice, reader.Name))))
            {
                bool hidden = chosen.Count == 0 && reader.VisibleState is "hidden" or "veryhidden";
                unpacker.Check(cells += hidden ? 0 : (long)reader.RowCount * reader.FieldCount);
                sheets.Add((reader.Name, hidden ? null : Sheet(content, reader, unpacker)));
            }
        }
        while (reader.NextResult());

        return sheets.Count > 0 || chosen.Count == 0
            ? sheets
            : throw content.Fault("MissingDataset", $"It has no such sheet. Its sheets are {string.Join(", ", names)}.", "Give -Dataset one of these names.");
    }

    private static TraceContent Sheet(TraceContent content, IExcelDataReader reader, Unpacker unpacker)
    {
        var text = new StringBuilder();
        int commaLead = 0;
        bool doubtful = false;
        while (reader.Read())
        {
            content.Cancellation.ThrowIfCancellationRequested();
            unpacker.Check(text.Length);
            text.AppendJoin('\t', Enumerable.Range(0, reader.FieldCount).Select(c => Cell(reader.GetValue(c)))).Append('\n');
        }

        // Where every such number is like 1,234, the text's own rules ask the user.
        char? point = content.Options.DecimalSeparator ?? (commaLead > 0 ? ',' : commaLead == 0 && doubtful ? null : '.');
        ImportOptions options = content.Options with { Delimiter = '\t', DecimalSeparator = point, Datasets = [] };
        return content.With(Encoding.UTF8.GetBytes(text.Replace(Point, point ?? '.').ToString()), options);

        string Cell(object? value) => value switch
        {
            null => "",
            double number => number.ToString(CultureInfo.InvariantCulture).Replace('.', Point),
            DateTime moment => moment.ToString("yyyy-MM-ddTHH:mm:ss.fff", CultureInfo.InvariantCulture),
            _ => Words(CellText.OneLine(Convert.ToString(value, CultureInfo.InvariantCulture)!)),
        };

        string Words(string words)
        {
            bool Reads(char mark) => NumberText.Parse(words, mark, out _) == CellKind.Number;
            commaLead += (Reads(',') ? 1 : 0) - (Reads('.') ? 1 : 0);
            doubtful |= words.Contains(',') && Reads(',');
            return $"\"{words.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        }
    }
}
