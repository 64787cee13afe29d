namespace VbDcmm.Formats.Delimited;

/// <summary>Tells, among the first lines of a text, the rows of data from the titles and headings above them.</summary>
internal sealed class OpeningRows
{
    private readonly Dialect dialect;
    private readonly string[] lines;
    private readonly CellKind[][] rows;
    private readonly bool[] holdsText, isData;

    public OpeningRows(Dialect dialect, string[] lines)
    {
        (this.dialect, this.lines) = (dialect, lines);
        rows = Array.ConvertAll(lines, dialect.Kinds);
        holdsText = TextColumns(rows);
        isData = [.. Enumerable.Range(0, rows.Length).Select(IsData)];
    }

    public int TextColumnCount => holdsText.Count(text => text);

    public bool HasFewNumbers => isData.Count(data => data) < Math.Min(10, isData.Count(data => !data));

    public int Width(int row) => rows[row].Length;

    /// <summary>The cells up to the last that is not blank, in a few rows from this one on.</summary>
    public int FilledWidth(int row) => rows.Skip(row).Take(5).Max(kinds => Array.FindLastIndex(kinds, kind => kind != CellKind.Blank) + 1);

    /// <summary>The first row that is a frame; -1 if none is.</summary>
    public int FirstFrame()
    {
        int first = Array.IndexOf(isData, true);
        while (first >= 0 && IsLoneNumber(first))
        {
            first = Array.IndexOf(isData, true, first + 1);
        }

        while (first > 0 && Width(first - 1) == Width(first) && IsOddFrame(first - 1))
        {
            first--;
        }

        return first;
    }

    /// <summary>The columns that hold more words than numbers, going by the later rows.</summary>
    private static bool[] TextColumns(CellKind[][] rows)
    {
        var lead = new int[rows.Select(row => row.Length).DefaultIfEmpty().Max()];
        foreach (CellKind[] row in rows.Skip(rows.Length / 2).Where(row => row.Contains(CellKind.Number)))
        {
            for (int c = 0; c < row.Length; c++)
            {
                lead[c] += row[c] == CellKind.Text ? 1 : row[c] == CellKind.Number ? -1 : 0;
            }
        }

        return [.. lead.Select(count => count > 0)];
    }

    /// <summary>Text may stand in a column of names. Anywhere else it marks a title. A row of dashes is a rule, or a row of units.</summary>
    private bool IsData(int row) => rows[row].Any(kind => kind is CellKind.Number or CellKind.Missing)
        && lines[row].Any(char.IsLetterOrDigit)
        && !rows[row].Where((kind, c) => kind == CellKind.Text && !holdsText[c]).Any();

    /// <summary>A lone number above a wider table, or above its header, is a title too.</summary>
    private bool IsLoneNumber(int row) => row + 1 < rows.Length
        && rows[row].Count(kind => kind != CellKind.Blank) == 1
        && (Width(row) == 1 || !isData[row + 1])
        && rows.Skip(rows.Length / 2).All(later => later.Length > 1);

    /// <summary>A row just above the data that does not look like data, and yet is.</summary>
    private bool IsOddFrame(int row) => HasSlip(row) || HasOnlyItsName(row) || HasRepeatedName(row) || HasClockTime(row);

    /// <summary>Half of its cells are numbers and it names no column. Whole numbers after a plain word may still be labels.</summary>
    private bool HasSlip(int row)
    {
        string[] cells = [.. Cells(row).Where((cell, c) => !holdsText[c] && cell.Length > 0)];
        string[] words = [.. cells.Where(IsWord)];
        bool isTitle = TableHeader.KnownNames(words) > 0 || words.Any(word => word.EndsWith(':') || word.EndsWith('='));
        bool looksMeasured = words.Any(word => word.Any(char.IsDigit)) || cells.Except(words).Any(cell => cell.Contains(dialect.Point));
        return words.Length > 0 && 2 * words.Length <= cells.Length && !isTitle && looksMeasured;
    }

    private bool HasOnlyItsName(int row) => Cells(row).Zip(Cells(row + 1), holdsText).All(cell => cell.First == (cell.Third ? cell.Second : ""));

    /// <summary>Numbers beside a word that repeats: a molecule's name, where the later molecules have numbers.</summary>
    private bool HasRepeatedName(int row) => TextColumnCount == 0 && NameIn(row) is { } name && (name == NameIn(row - 1) || name == NameIn(row + 1));

    private string? NameIn(int row)
    {
        string[] words = row >= 0 && rows[row].Contains(CellKind.Number) ? [.. Cells(row).Where(IsWord)] : [];
        return words is [[.., not (':' or '=')] word] ? word : null;
    }

    /// <summary>A clock time where the next row has one.</summary>
    private bool HasClockTime(int row)
    {
        static bool IsClock(string cell) => new ClockText().TryRead(cell, out _);
        return Cells(row).Zip(Cells(row + 1)).Any(cell => IsClock(cell.First) && IsClock(cell.Second));
    }

    private List<string> Cells(int row) => dialect.Split(lines[row]);

    private bool IsWord(string cell) => dialect.KindOf(cell) == CellKind.Text;
}
