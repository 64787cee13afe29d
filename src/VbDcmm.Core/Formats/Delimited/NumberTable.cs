namespace VbDcmm.Formats.Delimited;

/// <summary>A text's rows and columns, before anything is made of them.</summary>
/// <param name="Columns">Without those that have neither a name nor a value.</param>
/// <param name="Lines">The line of each row.</param>
/// <param name="EmptyRows">For each empty row among the data that may be a missing frame, the row that follows it.</param>
/// <param name="Preamble">The titles, comments and header above the data.</param>
internal sealed record NumberTable(IReadOnlyList<Column> Columns, IReadOnlyList<int> Lines, IReadOnlyList<int> EmptyRows, IReadOnlyList<string> Preamble)
{
    /// <summary>The empty rows just above the data. They are frames if those among the data are.</summary>
    public int EmptyAbove { get; init; }

    /// <summary>The same below.</summary>
    public int EmptyBelow { get; init; }

    public int Width => Columns.Count;

    public int RowCount => Lines.Count;

    public bool HasHeader { get; } = Columns.Any(column => column.Name.Length > 0);

    public Column this[int index] => Columns[index];

    public static NumberTable Of(double[][] series) =>
        new([.. series.Select((values, c) => Column.Of(c + 1, values))], [.. Enumerable.Range(1, series[0].Length)], [], []);

    /// <summary>The column at an index, or null beyond the last.</summary>
    public Column? At(int index) => index < Width ? Columns[index] : null;
}
