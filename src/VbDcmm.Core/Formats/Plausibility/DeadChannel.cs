namespace VbDcmm.Formats.Plausibility;

/// <summary>A recording of one colour is often saved with a constant in place of the other, which would make FRET the same in every frame.</summary>
internal static class DeadChannel
{
    /// <summary>If the same channel is constant in every molecule of a file, the other is the signal.</summary>
    public static List<RawTrace> Drop(List<RawTrace> traces, TraceContent content)
    {
        RawTrace[] judged = [.. traces.Where(trace => trace.Fault is null && trace.RowCount >= SeriesTraits.FewestFrames)];
        if (judged.Length == 0 || content.Options.ChoosesSignal || traces.Any(trace => trace.Signal is { Length: > 0 }))
        {
            return traces;
        }

        bool noDonor = judged.All(trace => SeriesTraits.IsConstant(trace.Donor)), noAcceptor = judged.All(trace => SeriesTraits.IsConstant(trace.Acceptor));
        if (noDonor == noAcceptor)
        {
            return traces;
        }

        (string dead, string live) = noDonor ? ("donor", "acceptor") : ("acceptor", "donor");
        content.Warnings.Add($"Its {dead} is constant, so the {live} itself is the signal. For FRET all the same, give -DonorColumn and -AcceptorColumn.");
        return [.. traces.Select(trace => trace with { Signal = (noDonor ? trace.Acceptor : trace.Donor) ?? trace.Signal, Donor = null, Acceptor = null })];
    }
}
