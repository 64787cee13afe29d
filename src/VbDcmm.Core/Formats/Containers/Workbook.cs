using System.Globalization;
using System.Text;
using ExcelDataReader;
using VbDcmm.Formats.Delimited;

namespace VbDcmm.Formats.Containers;

/// <summary>The sheets of an .xlsx file as text, so that they mean what they would as text files.</summary>
internal static class Workbook
{
    public static List<(string? Name, TraceContent Content)> Sheets(TraceContent content, Unpacker unpacker)
    {
        // ExcelDataReader asks for Windows-1252 even where it has no use for it.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using Stream stream = content.Open();
        using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(stream);
        List<(string?, TraceContent)> sheets = [];
        long cells = 0;
        do
        {
            unpacker.Check(cells += (long)reader.RowCount * reader.FieldCount);
            var text = new StringBuilder();
            while (reader.FieldCount > 0 && reader.Read())
            {
                content.Cancellation.ThrowIfCancellationRequested();
                unpacker.Check(text.Length);
                text.AppendJoin('\t', Enumerable.Range(0, reader.FieldCount).Select(c => Cell(reader, c))).Append('\n');
            }

            if (text.Length > 0)
            {
                sheets.Add((reader.Name, content.WithTable(text, content.Options.DecimalSeparator ?? '.')));
            }
        }
        while (reader.NextResult());

        return sheets;

        string Cell(IExcelDataReader row, int c) => row.GetValue(c) switch
        {
            null => "",
            double number => number.ToString(CultureInfo.InvariantCulture).Replace('.', content.Options.DecimalSeparator ?? '.'),
            var other => $"\"{CellText.OneLine(Convert.ToString(other, CultureInfo.InvariantCulture)!).Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
        };
    }
}
