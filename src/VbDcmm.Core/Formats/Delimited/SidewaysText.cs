using System.Text;
using VbDcmm.Formats.Containers;
using VbDcmm.Formats.Plausibility;

namespace VbDcmm.Formats.Delimited;

/// <summary>A text with a row for each series. It is turned before it is parsed, so that rows may differ in length and start with a name.</summary>
internal static class SidewaysText
{
    public const string Note = "Its values run along its rows, so each row was read as a series. If each row is a frame, give -Transpose:$false.";

    /// <summary>The table with its rows as columns; null if it stands upright.</summary>
    public static NumberTable? TryTurn(TraceContent content, IReadOnlyList<(long Number, string Text)> sample)
    {
        bool? asked = content.Options.Transpose;
        if (asked == false || (asked is null && !sample.Any(line => Dialect.MostCells(line.Text) >= SeriesTraits.FewestFrames)))
        {
            return null;
        }

        string[] lines = [.. sample.Select(line => line.Text).Where(line => !Dialect.IsComment(line))];
        Dialect dialect = DialectDetector.Detect(content, lines);
        double shareSampled = Math.Min(1, content.Encoding!.GetByteCount("0") * sample.Sum(line => line.Text.Length + 2.0) / content.Length);
        if (asked is null && !LiesSideways(dialect, lines, shareSampled))
        {
            return null;
        }

        ImportOptions options = content.Options with { Delimiter = '\t', DecimalSeparator = dialect.Point, Transpose = false };
        using TraceContent turned = content.With(Encoding.UTF8.GetBytes(Turn(content, dialect)), options);
        NumberTable table = turned.Table;
        content.Warnings.AddRange(asked is null ? [Note, .. turned.Warnings] : turned.Warnings);
        return table;
    }

    private static bool LiesSideways(Dialect dialect, string[] lines, double shareSampled)
    {
        double[][] rows = [.. lines.Select(dialect.Numbers).Where(row => row.Count(double.IsFinite) > 1)];
        if (rows.Length == 0 || (rows is [var only] && IsTriples(only)))
        {
            return false;
        }

        double Cell(int row, int column) => row < rows.Length && column < rows[row].Length ? rows[row][column] : double.NaN;
        return Orientation.RowsAreSeries((int)Math.Min(rows.Length / shareSampled, int.MaxValue / Orientation.ClearShape),
            rows.Max(row => row.Length), Cell) == true;
    }

    /// <summary>SPARTAN writes time, donor and acceptor for frame after frame on one line.</summary>
    private static bool IsTriples(double[] row)
    {
        double[] times = [.. row.Where((value, c) => c % 3 == 0 && !double.IsNaN(value))];
        return times.Zip(times.Skip(1)).All(pair => pair.Second > pair.First);
    }

    private static string Turn(TraceContent content, Dialect dialect)
    {
        List<string> rows = [];
        int width = 0;
        using LineReader reader = content.OpenLines();
        while (reader.TryRead(out ReadOnlySpan<char> span))
        {
            TableStart.CheckWidth(content, span, reader.Number);

            // Titles and the frames' headings hold no series.
            string line = span.ToString();
            CellKind[] kinds = Dialect.IsComment(line) ? [] : dialect.Kinds(line);
            int numbers = kinds.Count(kind => kind is CellKind.Number or CellKind.Missing);
            if (numbers > kinds.Count(kind => kind == CellKind.Text))
            {
                rows.Add(line);
                width = Math.Max(width, kinds.Length);
            }
        }

        new Unpacker(content).Check((double)sizeof(double) * rows.Count * width);
        var text = new StringBuilder();
        var positions = new int[rows.Count];
        for (int column = 0; column < width; column++)
        {
            content.Cancellation.ThrowIfCancellationRequested();
            for (int row = 0; row < rows.Count; row++)
            {
                dialect.TryNext(rows[row], ref positions[row], out ReadOnlySpan<char> cell);
                text.Append(cell).Append(row + 1 < rows.Count ? '\t' : '\n');
            }
        }

        return text.ToString();
    }
}
