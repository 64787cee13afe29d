using System.Runtime.CompilerServices;
using VbDcmm.Formats.Writers;
using static System.FormattableString;

namespace VbDcmm.Formats.Delimited;

/// <summary>Reads the rows of a text into columns, in one pass.</summary>
internal sealed class TableParser
{
    private readonly TraceContent content;
    private readonly Dialect dialect;
    private readonly Column[] columns;
    private readonly List<int> lines = [], emptyRows = [];
    private readonly double[] row;
    private readonly long mostCells;
    private readonly bool plain;
    private readonly Prose prose;
    private (long Line, string Text)? footer;
    private BlankCells? blankCells;
    private string? firstRow;
    private int lastCellCount, emptyAbove;

    private TableParser(TraceContent content, TableStart start)
    {
        (this.content, dialect) = (content, start.Dialect);
        mostCells = ReadLimits.TextCells(content.Length);

        // Growing the columns row by row would cost as much as reading them. A cell takes at least two bytes.
        int likelyRows = (int)Math.Min(1.1 * content.Length / Math.Max(start.RowLength, 2 * start.Width), 1_000_000);
        lines.Capacity = likelyRows;
        columns = [.. Enumerable.Range(0, start.Width).Select(c => new Column(c + 1, start.Header?.ElementAtOrDefault(c) ?? "", likelyRows))];
        foreach (Column column in columns)
        {
            if (column.Meaning.Role is ColumnRole.Trace or ColumnRole.Condition || CsvTraceWriter.HoldsText(column.Name)
                || ColumnChoice.Names(content.Options.TraceColumn, column))
            {
                column.KeepText();
            }
            else if (column.Meaning.Role == ColumnRole.Time || start.Header is null || ColumnChoice.Names(content.Options.TimeColumn, column))
            {
                column.AllowClock();
            }
        }

        prose = new(dialect, columns);
        row = new double[columns.Length];
        plain = dialect.Delimiter != dialect.Point && !columns.Any(column => column.KeepsText);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static NumberTable Parse(TraceContent content)
    {
        List<(long, string)> sample = TableStart.Sample(content);
        if (SidewaysText.TryTurn(content, sample) is { } turned)
        {
            return turned;
        }

        var start = TableStart.Find(content, sample);
        var parser = new TableParser(content, start);
        using LineReader reader = content.OpenLines();
        bool ended = true;
        while (reader.TryRead(out ReadOnlySpan<char> line))
        {
            if (reader.Number >= start.FirstLine)
            {
                parser.Take(line, reader.Number);
                ended = reader.Ended;
            }
            else if (reader.Number > start.LastPreambleLine)
            {
                parser.TakeEmptyAbove(line, reader.Number, start);
            }
        }

        return parser.Finish(start, ended);
    }

    private NumberTable Finish(TableStart start, bool ended)
    {
        Column[] used = [.. columns.Where(column => !column.IsBlank || column.Name.Length > 0)];
        if (lines.Count == 0 || used.Length == 0)
        {
            throw content.Unknown("It holds no table of numbers.");
        }

        if (footer is { } note)
        {
            content.Warnings.Add(Invariant($"The text from line {note.Line} on ('{note.Text}') was not read."));
        }
        else if (!ended && lastCellCount < used[^1].Number && lines.Count > 1 && !double.IsNaN(used[^1].Values[^2]))
        {
            content.Warnings.Add(Invariant($"Its last line, {lines[^1]}, is incomplete: the file may have been cut short."));
        }

        bool mayLackAcceptor = start.Header is null && used.Length < 3 && used[^1] != columns[^1] && !used[^1].IsFretLike();
        if (mayLackAcceptor && (used.Length == 1 || used[0].IsClock() || used[0].Stillness() > 0.5))
        {
            content.Warnings.Add(Invariant($"Column {columns.Length} is empty, so column {used[^1].Number} alone is the signal."));
        }

        // pandas and R write row numbers under an empty heading.
        if (used is [{ Name: "" } index, { Name.Length: > 0 }, ..] && index.IsClock() && double.IsInteger(index.Values[0]) && double.IsInteger(index.Values[1]))
        {
            index.Meaning = new(ColumnRole.Frame);
        }

        // Below a wider table they are what a spreadsheet leaves behind.
        int emptyBelow = emptyRows.RemoveAll(next => next == lines.Count);
        return new(used, lines, emptyRows, start.Preamble) { EmptyAbove = emptyAbove, EmptyBelow = columns.Length == 1 && footer is null ? emptyBelow : 0 };
    }

    private void TakeEmptyAbove(ReadOnlySpan<char> line, long number, TableStart start)
    {
        if (IsEmptyCell(line))
        {
            EndRow(0, number);
        }
        else if (MayBeFrame(line) && (start.Header is not null || start.Preamble.Count == 0))
        {
            emptyAbove++;
        }
    }

    // This is how programs write an empty cell, as against an empty line.
    private bool IsEmptyCell(ReadOnlySpan<char> line) => columns.Length == 1 && line is "\"\"";

    // In a wider table a missing frame would still have its delimiters.
    private bool MayBeFrame(ReadOnlySpan<char> emptyRow) => columns.Length == 1 || (dialect.Delimiter != ' ' && emptyRow.Contains(dialect.Delimiter));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Take(ReadOnlySpan<char> line, long number)
    {
        if (plain && firstRow is not null && footer is null && NumberText.TryPlainRow(line, dialect, row))
        {
            for (int c = 0; c < row.Length; c++)
            {
                columns[c].Add(row[c]);
            }

            EndRow(row.Length, number);
        }
        else
        {
            TakeAnyLine(line, number);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeAnyLine(ReadOnlySpan<char> line, long number)
    {
        TableStart.CheckWidth(content, line, number);
        if (!line.ContainsAnyInRange('0', '9') && !HoldsMissingValue(line, number))
        {
            return;
        }

        if (Dialect.IsComment(line))
        {
            return;
        }

        if (footer is not null || (lines.Count > 0 && (line[0] > '9' || line[0] == '"') && prose.Is(line)))
        {
            footer = prose.Is(line) ? footer ?? (number, Shorten(line)) : throw content.Fault(
                "InvalidNumber", $"'{footer!.Value.Text}' stands among the rows of numbers.", "Remove the line, or start it with #.", footer.Value.Line);
            return;
        }

        int count = 0;
        for (int at = 0; dialect.TryNext(line, ref at, out ReadOnlySpan<char> cell); count++)
        {
            CellKind kind = NumberText.Parse(cell, dialect.Point, out double value);
            if (count < columns.Length)
            {
                columns[count].Add(cell, kind, value, number);
            }
            else if (kind == CellKind.Text && Dialect.IsComment(cell))
            {
                break;
            }
            else if (kind != CellKind.Blank)
            {
                throw Ragged("more", number);
            }
        }

        firstRow ??= line.ToString();
        EndRow(count < columns.Length && dialect.Delimiter == ' ' ? PlaceBlanks(line.ToString(), count, number) : count, number);
    }

    /// <summary>Moves the cells of a short row between blanks to their columns.</summary>
    private int PlaceBlanks(string line, int count, long number)
    {
        if (count == 1 && columns[0].Values is [.., var before, var now] && now > before && columns[0].IsClock(rows: 50))
        {
            // A time with nothing beside it.
            return count;
        }

        string[] cells = (blankCells ??= new(firstRow!)).Place(line) is { } placed && placed.Length == columns.Length ? placed : throw Ragged("fewer", number);
        for (int c = 0; c < columns.Length; c++)
        {
            if (c < count)
            {
                columns[c].RemoveLast();
            }

            columns[c].Add(cells[c], NumberText.Parse(cells[c], dialect.Point, out double value), value, number);
        }

        return columns.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EndRow(int count, long number)
    {
        for (int c = count; c < columns.Length; c++)
        {
            columns[c].Add([], CellKind.Blank, double.NaN, number);
        }

        lastCellCount = count;
        lines.Add((int)number);
        if (number > ReadLimits.Frames || (long)(lines.Count + emptyRows.Count) * columns.Length > mostCells)
        {
            throw number > ReadLimits.Frames
                ? ReadLimits.Exceeded(content.Source, "lines", ReadLimits.Frames)
                : ReadLimits.Exceeded(content.Source, "cells", mostCells);
        }
    }

    /// <summary>Sorts out a line with no digit: an empty row, a comment, words, or a row of NaN.</summary>
    private bool HoldsMissingValue(ReadOnlySpan<char> line, long number)
    {
        if (IsEmptyCell(line))
        {
            return true;
        }

        if (Dialect.IsEmptyRow(line))
        {
            if (MayBeFrame(line))
            {
                emptyRows.Add(lines.Count);
            }

            return false;
        }

        if (!Dialect.IsComment(line) && prose.Is(line))
        {
            footer ??= (number, Shorten(line));
            return false;
        }

        return true;
    }

    private static string Shorten(ReadOnlySpan<char> line) => line[..Math.Min(line.Length, 40)].Trim().ToString();

    private Traces.VbDcmmException Ragged(string how, long line) => content.Fault(
        "RaggedRow",
        Invariant($"It has {how} cells than the {columns.Length} of the first row."),
        "Mend the line, writing NaN for a missing value, or give -Delimiter or -DecimalSeparator.",
        line);
}
