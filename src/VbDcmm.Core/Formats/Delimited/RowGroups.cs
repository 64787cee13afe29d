namespace VbDcmm.Formats.Delimited;

/// <summary>Which rows of a table make up each trace.</summary>
internal static class RowGroups
{
    /// <summary>Every row from the first on, with -1 for an empty row that stands for a missing frame.</summary>
    public static int[] All(NumberTable table, int first, bool keepEmptyRows)
    {
        if (!keepEmptyRows)
        {
            return Enumerable.Range(first, table.RowCount - first).ToArray();
        }

        List<int> rows = [.. Enumerable.Repeat(-1, first == 0 ? table.EmptyAbove : 0)];
        for (int row = first, empty = 0; row < table.RowCount; row++)
        {
            for (; empty < table.EmptyRows.Count && table.EmptyRows[empty] <= row; empty++)
            {
                rows.Add(-1);
            }

            rows.Add(row);
        }

        return [.. rows, .. Enumerable.Repeat(-1, table.EmptyBelow)];
    }

    /// <summary>The rows of each molecule, in order of first appearance. They need not be adjacent.</summary>
    public static List<(string? Key, int[] Rows)> ByKey(TraceContent content, IReadOnlyList<Column> keys)
    {
        NumberTable table = content.Table;
        Column[] naming = [.. keys.Where(key => !key.IsBlank)];

        // Only a row at which some key changes can start another molecule.
        int[] starts = [.. Enumerable.Range(0, table.RowCount).Where(row => row == 0 || Changes(naming, row)), table.RowCount];
        int Count(Column[] columns) => starts.SkipLast(1).DistinctBy(row => string.Join('/', columns.Select(key => key.TextAt(row)))).Count();

        // The condition is part of a name only where it tells molecules apart.
        Column[] molecule = [.. naming.Where(key => key.Meaning.Role != ColumnRole.Condition)];
        naming = molecule.Length < naming.Length && Count(molecule) == Count(naming) ? molecule : naming;
        if (naming.Length == 0)
        {
            return [(null, All(table, 0, keepEmptyRows: false))];
        }

        string KeyOf(int row) => string.Join('/', naming.Select(key => NameAt(content, key, row)));
        List<(string?, int[] Rows)> groups =
        [
            .. from run in starts.Zip(starts.Skip(1))
               group Enumerable.Range(run.First, run.Second - run.First) by KeyOf(run.First) into runs
               select ((string?)runs.Key, runs.SelectMany(rows => rows).ToArray()),
        ];
        if (groups.Count == table.RowCount && groups.Count > 2 && content.Options.TraceColumn is null)
        {
            throw content.Fault(
                TraceReader.UnknownFormat,
                $"Each row has its own value of '{naming[0].Name}', so no molecule has two frames.",
                "If the rows are the frames of one trace, give -TraceColumn 0.");
        }

        return groups;
    }

    /// <summary>
    /// Puts each molecule's rows in the order of time, if they were shuffled. A time that repeats within a molecule, or a single step back,
    /// is more likely a second trace or a slip, and is left to be reported.
    /// </summary>
    public static void SortByTime(TraceContent content, List<(string? Key, int[] Rows)> groups, Column time)
    {
        int Falls(int[] rows) => Enumerable.Range(1, Math.Max(0, rows.Length - 1)).Count(i => time.Values[rows[i]] < time.Values[rows[i - 1]]);
        if (groups.Sum(group => Falls(group.Rows)) < 2)
        {
            return;
        }

        bool sorted = false;
        foreach (int[] rows in groups.Select(group => group.Rows).Where(rows => Falls(rows) > 0))
        {
            double[] times = [.. rows.Select(row => time.Values[row])];
            if (times.All(double.IsFinite) && times.Distinct().Count() == times.Length)
            {
                Array.Sort(times, rows);
                sorted = true;
            }
        }

        if (sorted)
        {
            content.Warnings.Add($"Its rows were put in the order of '{time.Name}'. If that column is not time, give -TimeColumn.");
        }
    }

    /// <summary>Only a condition may be left empty.</summary>
    private static string NameAt(TraceContent content, Column key, int row) =>
        key.TextAt(row).Length > 0 || key.Meaning.Role == ColumnRole.Condition ? key.TextAt(row) : throw content.Fault(
            "MissingTraceId",
            FormattableString.Invariant($"Column {key.Number}, which says whose row this is, is empty."),
            "Fill it in, or give -TraceColumn.",
            content.Table.Lines[row]);

    private static bool Changes(Column[] keys, int row)
    {
        foreach (Column key in keys)
        {
            if (key.KeepsText ? key.TextAt(row) != key.TextAt(row - 1) : !key.Values[row].Equals(key.Values[row - 1]))
            {
                return true;
            }
        }

        return false;
    }
}
