using System.Text.RegularExpressions;
using VbDcmm.Formats.Delimited;

namespace VbDcmm.Formats.Readers;

/// <summary>Axon text: two lines of counts, records of the form "name=value", and a table of time and a column for each sweep of each signal.</summary>
internal sealed partial class AtfFormat() : TableFormat(TraceFormat.Atf)
{
    public override bool Recognizes(TraceContent content) => Signature().IsMatch(content.HeadText);

    public override IEnumerable<RawTrace> Read(TraceContent content)
    {
        int seen = 0;
        bool inTable = false;
        bool IsTable(string line) => inTable = inTable || (!Dialect.IsEmptyRow(line) && !Dialect.IsComment(line) && ++seen > 2 && !Record().IsMatch(line));
        return Recognizes(content) ? ReadPart(content, content.WithLines(line => IsTable(line) ? line : null))
            : throw content.Damaged("It does not start with ATF.");
    }

    protected override bool Fits(NumberTable table, ImportOptions options) => true;

    protected override TableLayout Lay(NumberTable table, TraceContent content)
    {
        Column? time = table[0].Meaning.Role == ColumnRole.Time ? table[0] : null;
        Column[] sweeps = [.. table.Columns.Where(column => column != time && !column.IsBlank)];
        if (sweeps.Length == 0 || (time is null && !content.Options.ChoosesSignal))
        {
            throw content.Fault(TraceReader.UnknownFormat, "It is Axon text, but no table of time and signals.", "If a column is a trace, give -SignalColumn.");
        }

        string[] signals = SignalNames(content.Outer!);
        Column[] first = [.. sweeps.Where(column => Signal(column) == Signal(sweeps[0]))];
        if (first.Length < sweeps.Length && !content.Options.ChoosesSignal)
        {
            content.Warnings.Add(
                "It has several signals, and the sweeps of the first were read. For another, give -SignalColumn with the numbers of its columns.");
        }

        return new([.. first.Select(column => new Channels(column))], time);

        (string?, string?) Signal(Column column) => (signals.ElementAtOrDefault(column.Number - 2), Quantities.UnitIn(column.Name));
    }

    private static string[] SignalNames(TraceContent file)
    {
        using LineReader reader = file.OpenLines();
        while (reader.TryRead(out ReadOnlySpan<char> line) && !line.TrimStart('"').StartsWith("Time"))
        {
            if (line.TrimStart('"').StartsWith("Signals="))
            {
                return [.. line.ToString().Split('\t', ',', ';').Skip(1).Select(name => name.Trim('"', ' '))];
            }
        }

        return [];
    }

    /// <summary>The "=" of a record is in its first cell. A column's title may hold one too.</summary>
    [GeneratedRegex(@"\A[\s,;""]*[^\t,;""]*=")]
    private static partial Regex Record();

    [GeneratedRegex(@"\A[\s,;""]*ATF[\s,;|""]+[0-9]")]
    private static partial Regex Signature();
}
