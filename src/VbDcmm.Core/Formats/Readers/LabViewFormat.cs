using VbDcmm.Formats.Delimited;

namespace VbDcmm.Formats.Readers;

/// <summary>
/// LabVIEW's measurement files in text: a header, then segments that each may have a header of their own, and a table that starts with X_Value.
/// The time stands in one column, in one before each channel, or only in the header as Delta_X.
/// </summary>
internal sealed class LabViewFormat() : TableFormat(TraceFormat.LabView)
{
    public const string TimeHeading = "X_Value";

    public override bool Recognizes(TraceContent content) => content.HeadText.AsSpan().TrimStart("\r\n\t ,;\"").StartsWith("LabVIEW Measurement");

    public override IEnumerable<RawTrace> Read(TraceContent content)
    {
        var lines = new LabViewLines();
        TraceContent table = content.WithLines(lines.TableRow);
        if (!lines.HasTable)
        {
            throw content.Damaged($"It has no row that starts with {TimeHeading}.");
        }

        NumberText.Parse((lines.Field("Delta_X").FirstOrDefault() ?? "").Replace(',', '.'), '.', out double step);
        string? unit = lines.Field("Y_Unit_Label").Distinct().ToArray() is [var only] ? Quantities.Unit(only) : null;

        // A step of 1 is what LabVIEW writes when it does not know the rate.
        return ReadPart(content, table).Select(trace => trace with
        {
            SignalUnit = trace.Signal is null ? null : trace.SignalUnit ?? unit,
            FrameTime = trace.Time is null && step is > 0 and not 1 ? step : null,
        });
    }

    protected override bool Fits(NumberTable table, ImportOptions options) => true;

    protected override TableLayout Lay(NumberTable table, TraceContent content)
    {
        Column[] channels = [.. table.Columns.Where(column => column.Name != TimeHeading && !column.IsBlank && column.Meaning.Role != ColumnRole.Time)];
        Require(channels.Length > 0, content, "a channel");
        Column? Of(ColumnRole role) => channels.FirstOrDefault(column => column.Meaning.Role == role);
        bool isPair = Of(ColumnRole.Donor) is not null && Of(ColumnRole.Acceptor) is not null;
        if (channels.Length > 1 && !isPair && !content.Options.ChoosesSignal)
        {
            content.Warnings.Add($"Of its channels ({string.Join(", ", channels.Take(8).Select(column => column.Name))}) the first was read. "
                + "For another, give -SignalColumn.");
        }

        Column signal = channels.FirstOrDefault(column => content.Options.SignalColumns.Any(choice => ColumnChoice.Names(choice, column))) ?? channels[0];
        Column? time = table.Columns.FirstOrDefault(column => column.Meaning.Role == ColumnRole.Time)
            ?? table.Columns.LastOrDefault(column => column.Name == TimeHeading && !column.IsBlank && column.Number < signal.Number);
        return new([isPair ? new(Donor: Of(ColumnRole.Donor), Acceptor: Of(ColumnRole.Acceptor)) : new(signal)], time);
    }
}
