namespace VbDcmm.Formats.Delimited;

/// <summary>Which rows of a table make up each trace.</summary>
internal static class RowGroups
{
    /// <summary>Every row from the first on, with -1 for an empty row that stands for a missing frame.</summary>
    public static int[] All(NumberTable table, int first, bool keepEmptyRows)
    {
        var rows = new List<int>(table.RowCount);
        for (int row = first, empty = 0; row < table.RowCount; row++)
        {
            for (; keepEmptyRows && empty < table.EmptyRows.Count && table.EmptyRows[empty] <= row; empty++)
            {
                rows.Add(-1);
            }

            rows.Add(row);
        }

        return [.. rows];
    }

    /// <summary>The rows of each molecule, in order of first appearance. They need not be adjacent.</summary>
    public static List<(string? Key, int[] Rows)> ByKey(TraceContent content, IReadOnlyList<Column> keys)
    {
        NumberTable table = content.Table;
        bool Varies(Column key) => Enumerable.Range(1, table.RowCount - 1).Any(row => key.TextAt(row) != key.TextAt(0));
        Column[] naming = [.. keys.Where(key => !key.IsBlank && (key.Meaning.Role != ColumnRole.Condition || Varies(key)))];
        if (naming.Length == 0)
        {
            return [(null, All(table, 0, keepEmptyRows: false))];
        }

        string KeyOf(int row) => string.Join('/', naming.Select(key => key.TextAt(row).Length > 0 || key.Meaning.Role == ColumnRole.Condition
            ? key.TextAt(row)
            : throw content.Fault(
                "MissingTraceId", FormattableString.Invariant($"Column {key.Number}, which says whose row this is, is empty."), "Fill it in, or give -TraceColumn.", table.Lines[row])));
        List<(string?, int[] Rows)> groups = [.. Enumerable.Range(0, table.RowCount).GroupBy(KeyOf).Select(group => ((string?)group.Key, group.ToArray()))];
        return groups.Count == table.RowCount && groups.Count > 2 && content.Options.TraceColumn is null
            ? throw content.Fault(
                TraceReader.UnknownFormat, $"Each row has its own value of '{naming[0].Name}', so no molecule has two frames.", "If the rows are the frames of one trace, give -TraceColumn 0.")
            : groups;
    }
}
