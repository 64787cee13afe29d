using static System.FormattableString;

namespace VbDcmm.Formats.Delimited;

/// <summary>Decides whether a table's empty rows are missing frames or only spacing, where it has no time column to tell.</summary>
internal static class EmptyRowRule
{
    private const int FewRows = 2, LongestStrayRun = 2, RowsPerStray = 200;

    public static bool AreFrames(TraceContent content)
    {
        NumberTable table = content.Table;
        IReadOnlyList<int> empty = table.EmptyRows;
        if (empty.Count == 0 || content.Options.EmptyRows != EmptyRows.Auto)
        {
            return content.Options.EmptyRows == EmptyRows.Missing;
        }

        // The same number after every row is line spacing.
        int[] runs = [.. empty.GroupBy(next => next, (_, run) => run.Count())];
        if (table.RowCount > 2 && runs.Length == table.RowCount - 1 && runs.Min() == runs.Max())
        {
            return false;
        }

        // Either mistake is small while they are few, and a slip of the hand is then the likelier cause.
        bool frames = runs.Max() > LongestStrayRun || runs.Length > Math.Max(FewRows, table.RowCount / RowsPerStray);
        content.Warnings.Add(frames
            ? Invariant($"{table.EmptyAbove + empty.Count + table.EmptyBelow} empty rows among its data are taken as missing frames. ")
                    + "If they are not, give -EmptyRows Skip."
            : Invariant($"{empty.Count} empty row(s) among its data were left out. If they are missing frames, give -EmptyRows Missing."));
        return frames;
    }
}
