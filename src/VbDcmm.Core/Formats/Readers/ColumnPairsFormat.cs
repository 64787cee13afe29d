using VbDcmm.Formats.Delimited;

namespace VbDcmm.Formats.Readers;

/// <summary>Traces side by side, as in vbFRET, ebFRET and Deep-LASI: donor 1, acceptor 1, donor 2, and so on.</summary>
internal sealed class ColumnPairsFormat() : TableFormat(TraceFormat.ColumnPairs)
{
    public static bool StartsWithTime(NumberTable table) =>
        table[0].Meaning.Role is ColumnRole.Time or ColumnRole.Frame || (table.Width > 1 && table[0].IsClock());

    /// <summary>Whether each label stands over two columns, twice or with a blank beside it.</summary>
    public static bool HasPairedNames(IReadOnlyList<Column> columns) =>
        columns.Count % 2 == 0 && columns.Chunk(2).All(pair => pair[0].Name.Length > 0 && (pair[1].Name.Length == 0 || pair[1].Name == pair[0].Name));

    protected override bool Fits(NumberTable table, ImportOptions options) =>
        table.Width % 2 == 0 && (!table.HasHeader || HasPairedNames(table.Columns)) && (table.RowCount < 8 || table[0].Trend() == 0);

    protected override TableLayout Lay(NumberTable table, TraceContent content)
    {
        bool timed = table.Width % 2 == 1;
        Require(!timed || (table.Width > 1 && StartsWithTime(table)), content, "an even number, or time and an even number");
        Column[][] pairs = [.. table.Columns.Skip(timed ? 1 : 0).Chunk(2)];
        bool labelled = !table.HasHeader && HasLabelRow(pairs);
        string? Label(Column donor) => labelled ? donor.TextAt(0) : donor.Name.Length > 0 ? donor.Name : null;
        Channels[] sets = [.. pairs.Select(pair => new Channels(Donor: pair[0], Acceptor: pair[1]) { Label = Label(pair[0]) })];
        CheckPairs(content, sets);
        return new(sets, timed ? table[0] : null) { HasLabelRow = labelled };
    }

    /// <summary>Numbers such as 1 1 2 2 or 1 2 3 4. Over a single pair they count only if the data are not whole numbers too.</summary>
    private static bool HasLabelRow(Column[][] pairs)
    {
        double[] first = [.. pairs.SelectMany(pair => pair).Select(column => column.Values[0])];
        bool doubled = first.Chunk(2).All(pair => double.IsInteger(pair[0]) && (pair[1] == pair[0] || double.IsNaN(pair[1])))
            && first.Chunk(2).DistinctBy(pair => pair[0]).Count() == pairs.Length;
        bool counted = first[0] is 0 or 1 && first.Select((value, c) => value - c).All(start => start == first[0]);
        bool standsOut = first[0] > 0 && pairs[0][0].Values is [_, var next, var third, ..] && next % 1 != 0 && third % 1 != 0 && first[0] < next / 10;
        return (doubled || counted) && (pairs.Length > 1 || standsOut);
    }
}
