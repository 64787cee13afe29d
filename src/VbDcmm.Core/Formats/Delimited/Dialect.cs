using System.Buffers;
using System.Runtime.CompilerServices;

namespace VbDcmm.Formats.Delimited;

/// <summary>How a text separates its cells and writes its decimals. A blank delimiter is any run of white space.</summary>
internal readonly record struct Dialect(char Delimiter, char Point)
{
    private static readonly SearchValues<char> Filling = SearchValues.Create(" \t\f\u00a0,;|\"");

    public static bool IsEmptyRow(ReadOnlySpan<char> line) => !line.ContainsAnyExcept(Filling);

    /// <summary>The cells of a line if it is split at the commonest mark: a bound that costs nothing to find.</summary>
    public static int MostCells(ReadOnlySpan<char> line)
    {
        int words = 0;
        for (int i = 0; i < line.Length; i++)
        {
            words += line[i] != ' ' && (i == 0 || line[i - 1] == ' ') ? 1 : 0;
        }

        return Math.Max(words + line.Count('\t'), 1 + Math.Max(line.Count(','), Math.Max(line.Count(';'), line.Count('|'))));
    }

    public static bool IsComment(ReadOnlySpan<char> line)
    {
        line = line.TrimStart();
        if (line is not (['#' or '%' or '@' or '$' or '&', ..] or ['/', '/', ..]))
        {
            return false;
        }

        // A spreadsheet's #N/A is a missing value.
        int end = line.IndexOfAny(" \t,;|");
        return NumberText.Parse(end < 0 ? line : line[..end], '.', out _) != CellKind.Missing;
    }

    /// <summary>Takes the next cell, trimmed and unquoted. Start with <paramref name="at"/> 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryNext(ReadOnlySpan<char> line, ref int at, out ReadOnlySpan<char> cell)
    {
        bool blanks = Delimiter == ' ';
        int i = at;
        while (i < line.Length && (line[i] == ' ' || (blanks && char.IsWhiteSpace(line[i]))))
        {
            i++;
        }

        if (i > line.Length || (blanks && i == line.Length))
        {
            cell = default;
            return false;
        }

        int start = i;
        if (i < line.Length && line[i] == '"')
        {
            for (bool quoted = false; i < line.Length && (quoted || line[i] == '"'); i++)
            {
                quoted ^= line[i] == '"';
            }
        }

        while (i < line.Length && line[i] != Delimiter && !(blanks && line[i] == '\t'))
        {
            i++;
        }

        at = i + 1;
        cell = line[start..i].Trim();
        cell = cell is ['"', .. var inner, '"'] ? inner.Trim() : cell;
        return true;
    }

    public List<string> Split(string line)
    {
        List<string> cells = [];
        for (int at = 0; TryNext(line, ref at, out ReadOnlySpan<char> cell);)
        {
            cells.Add(cell.ToString());
        }

        return cells;
    }

    /// <summary>What each cell is, up to a comment at the end of the line.</summary>
    public CellKind[] Kinds(string line)
    {
        List<CellKind> kinds = [];
        for (int at = 0; TryNext(line, ref at, out ReadOnlySpan<char> cell) && !(Delimiter == ' ' && kinds.Count > 0 && cell is "#" or "//");)
        {
            kinds.Add(NumberText.Parse(cell, Point, out _));
        }

        return [.. kinds];
    }

    /// <summary>The value of each cell; NaN where it is no number.</summary>
    public double[] Numbers(string line)
    {
        List<double> values = [];
        for (int at = 0; TryNext(line, ref at, out ReadOnlySpan<char> cell);)
        {
            NumberText.Parse(cell, Point, out double value);
            values.Add(value);
        }

        return [.. values];
    }

    public CellKind KindOf(string cell) => NumberText.Parse(cell, Point, out _);
}
