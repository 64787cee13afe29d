using VbDcmm.Formats.Plausibility;

namespace VbDcmm.Formats.Delimited;

/// <summary>A format that is a table of numbers in text.</summary>
internal abstract class TableFormat(TraceFormat format) : ITraceFormat
{
    public TraceFormat Format => format;

    public virtual bool Recognizes(TraceContent content) => content.MayBeTable && Fits(content.Table, content.Options);

    public virtual IEnumerable<RawTrace> Read(TraceContent content) => Lay(content.Table, content).Read(content);

    protected static bool IsGuess(TraceContent content) => content.Options.Format == TraceFormat.Auto && !content.Options.ChoosesSignal;

    /// <summary>Where only their place made columns a donor and an acceptor, their names and values must not speak against it.</summary>
    protected static void CheckPairs(TraceContent content, IEnumerable<Channels> sets, IEnumerable<Range>? molecules = null)
    {
        Channels[] pairs = [.. sets.Where(set => set.Signal is null)];
        if (!IsGuess(content) || pairs.Length == 0 || content.Options.Excitation == Excitation.Alternating)
        {
            return;
        }

        (Column donor, Column acceptor) = (pairs[0].Donor!, pairs[0].Acceptor!);
        if (donor.Name != acceptor.Name && acceptor.Name.Length > 0 && (Quantities.IsNamed(donor.Name) || Quantities.IsNamed(acceptor.Name)))
        {
            throw content.Fault("AmbiguousColumn", $"Both '{donor.Name}' and '{acceptor.Name}' may be the signal.", "Choose with -SignalColumn.");
        }

        IEnumerable<IntensityPair> light =
            from set in pairs
            from rows in molecules ?? [Range.All]
            select new IntensityPair(set.Donor!.Values[rows], set.Acceptor!.Values[rows]);
        if (IntensityPair.ObjectionTo(light) is { } objection)
        {
            content.Warnings.Add(FormattableString.Invariant($"Columns {donor.Number} and {acceptor.Number} were read as donor and acceptor, but {objection}. ")
                + "If they are signals of their own, give -SignalColumn or -Format SignalColumns; if not, -DonorColumn and -AcceptorColumn, or the -Format.");
        }
    }

    /// <summary>Reads the table that makes up a part of a file.</summary>
    protected IEnumerable<RawTrace> ReadPart(TraceContent file, TraceContent part)
    {
        RawTrace[] traces = [.. Lay(part.Table, part).Read(part)];
        file.Warnings.AddRange(part.Warnings);
        return traces;
    }

    protected abstract bool Fits(NumberTable table, ImportOptions options);

    protected abstract TableLayout Lay(NumberTable table, TraceContent content);

    protected void Require(bool holds, TraceContent content, string need)
    {
        if (!holds)
        {
            throw content.Fault(
                "FormatMismatch",
                FormattableString.Invariant($"It has {content.Table.Width} column(s), but {format} needs {need}."),
                "Give another -Format, or none.");
        }
    }
}
