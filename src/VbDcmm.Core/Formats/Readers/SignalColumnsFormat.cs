using VbDcmm.Formats.Delimited;
using VbDcmm.Formats.Plausibility;

namespace VbDcmm.Formats.Readers;

/// <summary>One column of signal for each molecule, perhaps after a time column.</summary>
internal sealed class SignalColumnsFormat() : TableFormat(TraceFormat.SignalColumns)
{
    protected override bool Fits(NumberTable table, ImportOptions options)
    {
        Column[] signals = Signals(table);
        if (signals.Length < 2 || (signals.Length == 2 && TimeOf(table) is not null && !table.HasHeader))
        {
            return signals.Length == 1 && table.Width == 2 && TimeOf(table) is not null;
        }

        return IsOneChannel(signals) || (signals.All(column => column.IsFretLike()) && !ColumnPairsFormat.HasPairedNames(signals));
    }

    protected override TableLayout Lay(NumberTable table, TraceContent content)
    {
        Column[] signals = Signals(table);
        Require(signals.Length > 0, content, "a signal beside the time");
        static int End(Column column) => column.Values.LastIndexOfAnyExcept(double.NaN);
        bool mayBePairs = !table.HasHeader && signals.Length % 2 == 0 && signals.Chunk(2).All(pair => End(pair[0]) == End(pair[1]));
        if (IsGuess(content) && mayBePairs && !IntensityPair.AreApart(Pairs(signals)))
        {
            throw content.Fault(
                "AmbiguousFormat",
                "Its columns may be one signal for each molecule, or pairs of scaled donor and acceptor.",
                "Give -Format SignalColumns or -Format ColumnPairs.");
        }

        if (IsGuess(content) && IsOneChannel(signals))
        {
            content.Warnings.Add("Its columns have one name, so each was read as a molecule. "
                + "If they are pairs of donor and acceptor, give -Format ColumnPairs; if not, -Format SignalColumns.");
        }

        bool labelled = !table.HasHeader && table.RowCount > 1 && StartWithLabels(signals);
        Channels[] sets = [.. signals.Select(column => labelled ? new(column) { Label = column.TextAt(0) } : Channels.OfSignal(column))];
        return new(sets, TimeOf(table)) { HasLabelRow = labelled };
    }

    /// <summary>Distinct whole numbers above fractions are the molecules' numbers.</summary>
    private static bool StartWithLabels(Column[] signals) => signals.Length > 1
        && signals.All(column => double.IsInteger(column.Values[0]))
        && signals.DistinctBy(column => column.Values[0]).Count() == signals.Length
        && signals.Any(column => column.Values[0] > 1 && column.Values[1] % 1 is > 0 and < 1);

    /// <summary>DISC writes the channel's name over every molecule, where vbFRET writes each molecule's name over its two columns.</summary>
    private static bool IsOneChannel(Column[] signals) => signals.Length > 2 && signals.All(column => column.Name.Length > 0 && column.Name == signals[0].Name)
        && (signals.Length % 2 == 1 || !IntensityPair.MostTradeLight(Pairs(signals)));

    private static IEnumerable<IntensityPair> Pairs(Column[] signals) => signals.Chunk(2).Select(pair => new IntensityPair(pair[0].Values, pair[1].Values));

    private static Column? TimeOf(NumberTable table) =>
        table.Columns.Where(column => column.Meaning.Role is ColumnRole.Time or ColumnRole.Frame).MinBy(column => column.Meaning.Role)
        ?? (ColumnPairsFormat.StartsWithTime(table) ? table[0] : null);

    private static Column[] Signals(NumberTable table)
    {
        Column? time = TimeOf(table);
        return [.. table.Columns.Where(column => column != time && column.Meaning.Role is not (ColumnRole.Time or ColumnRole.Frame or ColumnRole.Aside)
            && !(table.HasHeader && column.IsWords))];
    }
}
