using VbDcmm.Formats.Delimited;
using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>Tells this module's tables of results, which lie beside the traces in many a folder, from traces.</summary>
internal static class OwnOutput
{
    private static readonly Lazy<HashSet<string>> Properties =
        new(() => [.. typeof(TimeTrace).Assembly.GetExportedTypes().SelectMany(type => type.GetProperties()).Select(property => property.Name)]);

    /// <summary>
    /// Their headings are the properties of results, whether Invoke-VbDcmm or Export-Csv wrote them, so a new kind of result needs no entry here.
    /// Get-TraceFrame's table names a signal, and does hold traces; a row for each whole trace also has its warnings.
    /// </summary>
    public static bool IsTable(string firstLine)
    {
        string[] headings = [.. firstLine.Split(',', ';', '\t').Select(cell => cell.Trim(' ', '"')).Where(cell => cell.Length > 0)];
        if (headings.Length < 3 || !headings.All(cell => char.IsAsciiLetterUpper(cell[0]))
            || (!headings.Contains("Warnings")
                && headings.Any(cell => ColumnName.Parse(cell) is { Role: ColumnRole.Signal or ColumnRole.Acceptor, Label: "" })))
        {
            return false;
        }

        string[] ours = [.. headings.Where(Properties.Value.Contains)];
        return 3 * ours.Length >= 2 * headings.Length && ours.Count(cell => cell.Length > 1 && ColumnName.Parse(cell).Role == ColumnRole.Unknown) > 1;
    }
}
