using System.Text.RegularExpressions;

namespace VbDcmm.Formats.Delimited;

/// <summary>Finds the empty cells of a row that is separated by blanks, where its spacing shows them.</summary>
internal sealed partial class BlankCells(string fullRow)
{
    private readonly int[] ends = [.. Cells().Matches(fullRow).Select(cell => cell.Index + cell.Length)];
    private readonly bool singleSpaced = fullRow.Split(' ').Length == Cells().Count(fullRow);

    /// <summary>One cell for each column, or null if there is no telling which are absent.</summary>
    public string[]? Place(string row)
    {
        if (singleSpaced && row.Split(' ') is var split && split.Length == ends.Length)
        {
            return split;
        }

        string[] placed = [.. ends.Select(_ => "")];
        int count = 0, last = -1;
        foreach (Match cell in Cells().Matches(row))
        {
            last = Array.BinarySearch(ends, cell.Index + cell.Length);
            if (last < 0)
            {
                return null;
            }

            placed[last] = cell.Value;
            count++;
        }

        // Cells that only fill the first columns may have been moved up to there, unless the row is padded to its full length.
        return last >= count || row.Length >= ends[^1] ? placed : null;
    }

    [GeneratedRegex(@"\S+")]
    private static partial Regex Cells();
}
