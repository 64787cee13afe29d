using VbDcmm.Formats.Delimited;

namespace VbDcmm.Formats.Readers;

/// <summary>The signal alone.</summary>
internal sealed class OneColumnFormat() : TableFormat(TraceFormat.OneColumn)
{
    protected override bool Fits(NumberTable table, ImportOptions options) =>
        table.Width == 1 && !(table[0].Meaning.Role is ColumnRole.Time or ColumnRole.Frame && table[0].IsClock());

    protected override TableLayout Lay(NumberTable table, TraceContent content)
    {
        Require(table.Width == 1, content, "one");
        return new([new(table[0])]);
    }
}
