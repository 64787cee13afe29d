using VbDcmm.Formats.Delimited;

namespace VbDcmm.Formats.Readers;

/// <summary>HaMMy's input: time, donor, acceptor, and in some labs more columns. SPARTAN writes all the triples on one line.</summary>
internal sealed class HammyFormat() : TableFormat(TraceFormat.Hammy)
{
    public override IEnumerable<RawTrace> Read(TraceContent content)
    {
        NumberTable table = content.Table;
        double[] Every(int offset) => [.. table.Columns.Where((_, c) => c % 3 == offset).Select(column => column.Values[0])];
        return IsOneLine(table) ? [new() { Time = Every(0), Donor = Every(1), Acceptor = Every(2) }] : base.Read(content);
    }

    protected override bool Fits(NumberTable table, ImportOptions options) =>
        IsOneLine(table) || (table.Width == 3 && table.RowCount == 1 && !table.HasHeader)
            || (table.Width >= 3 && table[0].IsClock() && (!table.HasHeader || IsUnnamedTriple(table)));

    protected override TableLayout Lay(NumberTable table, TraceContent content)
    {
        Require(table.Width >= 3, content, "three");
        Channels pair = new(Donor: table[1], Acceptor: table[2]);
        int warned = content.Warnings.Count;
        CheckPairs(content, [pair]);
        if (IsGuess(content) && table.Width > 3)
        {
            content.Warnings.Add(
                "Its first three columns were read as time, donor and acceptor, and the rest left out. "
                    + "If they matter, give -SignalColumn or -Format ColumnPairs; if not, -Format Hammy.");
        }
        else if (IsGuess(content) && content.Warnings.Count == warned && (table.HasHeader || (table[1].IsFretLike() && table[2].IsFretLike())))
        {
            content.Warnings.Add("Its columns were read as time, donor and acceptor. "
                + "If they are time and two signals, give -Format SignalColumns; if not, -Format Hammy.");
        }

        return new([pair], table[0]);
    }

    private static bool IsUnnamedTriple(NumberTable table) =>
        table.Width == 3 && table.Columns.Skip(1).All(column => column.Meaning.Role == ColumnRole.Unknown);

    private static bool IsOneLine(NumberTable table) => table.RowCount == 1 && table.Width > 6 && table.Width % 3 == 0
        && table.Columns.All(column => column.FirstText is null)
            && Enumerable.Range(1, (table.Width / 3) - 1).All(t => table[3 * t].Values[0] > table[3 * (t - 1)].Values[0]);
}
