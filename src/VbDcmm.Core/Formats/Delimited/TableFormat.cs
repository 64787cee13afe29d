namespace VbDcmm.Formats.Delimited;

/// <summary>A format that is a table of numbers in text.</summary>
internal abstract class TableFormat(TraceFormat format) : ITraceFormat
{
    public TraceFormat Format => format;

    public virtual bool Recognizes(TraceContent content) => content.Encoding is not null && content.Tree is null && Fits(content.Table, content.Options);

    public virtual IEnumerable<RawTrace> Read(TraceContent content) => Lay(content.Table, content).Read(content);

    protected static bool IsGuess(TraceContent content) => content.Options.Format == TraceFormat.Auto && !content.Options.ChoosesSignal;

    protected abstract bool Fits(NumberTable table, ImportOptions options);

    protected abstract TableLayout Lay(NumberTable table, TraceContent content);

    protected void Require(bool holds, TraceContent content, string need)
    {
        if (!holds)
        {
            throw content.Fault(
                "FormatMismatch", FormattableString.Invariant($"It has {content.Table.Width} column(s), but {format} needs {need}."), "Give another -Format, or none.");
        }
    }
}
