using System.Text.RegularExpressions;

namespace VbDcmm.Formats.Delimited;

/// <summary>Tells the lines of a table that are no frames.</summary>
internal sealed partial class Prose(Dialect dialect, Column[] columns)
{
    /// <summary>Words with no number among them, or a spreadsheet's row of totals.</summary>
    public bool Is(ReadOnlySpan<char> line)
    {
        if (Totals().IsMatch(line))
        {
            return true;
        }

        int count = 0;
        bool onlyNames = true;
        for (int at = 0; dialect.TryNext(line, ref at, out ReadOnlySpan<char> cell); count++)
        {
            if (NumberText.Parse(cell, dialect.Point, out _) is CellKind.Number or CellKind.Missing)
            {
                return false;
            }

            onlyNames &= cell.IsEmpty || (count < columns.Length && columns[count].KeepsText);
        }

        // A molecule's name beside empty cells is a missing frame.
        return !onlyNames || (count == 1 && !Dialect.IsEmptyRow(line));
    }

    [GeneratedRegex(@"^""?(?:total|sum|mean|average)s?:?""?[\s,;|]", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Totals();
}
