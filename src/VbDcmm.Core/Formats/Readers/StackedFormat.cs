using VbDcmm.Formats.Delimited;
using VbDcmm.Formats.Plausibility;

namespace VbDcmm.Formats.Readers;

/// <summary>Traces one below another, as in ebFRET: trace number, donor, acceptor. Its exports add FRET, state and state mean.</summary>
internal sealed class StackedFormat() : TableFormat(TraceFormat.Stacked)
{
    protected override bool Fits(NumberTable table, ImportOptions options) => table.Width is >= 2 and <= 6 && !table.HasHeader && IsTraceNumber(table[0]);

    protected override TableLayout Lay(NumberTable table, TraceContent content)
    {
        Require(table.Width >= 2, content, "a trace number and a signal, or donor and acceptor");
        int firstLength = table[0].Values.IndexOfAnyExcept(table[0].Values[0]);
        int rows = firstLength < 0 ? table.RowCount : firstLength;
        Column? time = table.Width > 2 && rows > 7 && table[1].IsClock(rows) ? table[1] : null;
        int at = time is null ? 1 : 2;
        Column? fret = table.At(at + 2) is { } stored && stored.IsFretLike() ? stored : null;
        Channels set = table.Width == at + 1 ? new(table[at]) : new(fret, table[at], table[at + 1], Idealized: fret is null ? null : table.At(at + 4));
        UnnamedColumns? told = IsGuess(content) && table.RowCount >= SeriesTraits.FewestFrames ? UnnamedColumns.Read([.. table.Columns.Skip(at)]) : null;
        if (told is not null && (told.Set.Signal, told.Set.Donor, told.Set.Acceptor) != (fret, set.Donor, set.Acceptor))
        {
            set = told.Set;
            content.Warnings.AddRange(told.Notes(content.Options));
        }
        else if (fret is null && table.Width > at + 2 && IsGuess(content))
        {
            content.Warnings.Add("It was read as stacked donors and acceptors, and its later columns left out. If that is wrong, give the columns or -Format.");
        }

        if (IsGuess(content) && table[0].IsClock() && TimeGrid.Find(table[0].Values) is not null)
        {
            content.Warnings.Add("Column 1 was read as the traces' numbers. "
                + "If it is a rounded time, give -TraceColumn 0 -TimeColumn 1; if not, -Format Stacked.");
        }

        int[] starts = [.. Enumerable.Range(0, table.RowCount).Where(row => row == 0 || table[0].Values[row] != table[0].Values[row - 1]), table.RowCount];
        CheckPairs(content, [set], starts.Zip(starts.Skip(1), (start, end) => start..end));
        return new([set], time) { Keys = [table[0]] };
    }

    /// <summary>Whole numbers that mostly repeat, and never come back once left.</summary>
    public static bool IsTraceNumber(Column column)
    {
        HashSet<double> seen = [];
        double last = double.NaN;
        foreach (double value in column.Values)
        {
            if (value != last && !(double.IsInteger(value) && seen.Add(value)))
            {
                return false;
            }

            last = value;
        }

        return column.Stillness() >= 0.5;
    }
}
