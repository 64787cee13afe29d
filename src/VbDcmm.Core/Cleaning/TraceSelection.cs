using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Cleaning;

/// <summary>
/// Which traces to keep, and which of their frames. Call <see cref="Apply"/> on each trace from one thread, then read <see cref="Warnings"/>.
/// </summary>
internal sealed class TraceSelection
{
    private readonly ILookup<string, SelectionRow> byName;
    private readonly HashSet<string>? labels;
    private readonly int keptCount;
    private readonly HashSet<SelectionRow> met = [];
    private readonly List<string> unlisted = [], undecided = [], repeated = [];

    /// <param name="rows">No two with the same name and condition.</param>
    /// <param name="labels">If given, only kept traces with one of these labels pass.</param>
    public TraceSelection(IReadOnlyList<SelectionRow> rows, IEnumerable<string>? labels = null)
    {
        Rows = rows;
        byName = rows.ToLookup(row => row.Name, StringComparer.Ordinal);
        this.labels = labels?.Select(label => label.Trim()).ToHashSet(StringComparer.OrdinalIgnoreCase);
        keptCount = rows.Count(Passes);
    }

    public IReadOnlyList<SelectionRow> Rows { get; }

    public SelectionRow? Find(TimeTrace trace) =>
        byName[trace.Name].FirstOrDefault(row => row.Condition == trace.Condition) ?? byName[trace.Name].FirstOrDefault(row => row.Condition is null);

    /// <summary>The trace, cropped and labelled; null if it is not kept.</summary>
    /// <exception cref="VbDcmmException">The crop misses the trace.</exception>
    public TimeTrace? Apply(TimeTrace trace)
    {
        if (Find(trace) is not { } row)
        {
            unlisted.Add(trace.Name);
            return null;
        }

        if (!met.Add(row))
        {
            repeated.Add(trace.Name);
        }

        if (row.Keep is null)
        {
            undecided.Add(trace.Name);
        }

        if (!Passes(row))
        {
            return null;
        }

        TimeTrace kept = (trace with { Label = row.Label }).Note(EditStep.Selected, keptCount, Rows.Count);
        return TraceEditor.Crop(kept, row.Start, row.End);
    }

    /// <summary>Where the selection and the traces so far do not match.</summary>
    public IEnumerable<string> Warnings()
    {
        IEnumerable<string> absent = Rows.Where(row => Passes(row) && !met.Contains(row)).Select(row => row.Name);
        IEnumerable<string> unused = labels?.Except(Rows.Where(Passes).Select(row => row.Label ?? ""), labels.Comparer) ?? [];
        (IEnumerable<string> Names, string What, string Remedy)[] kinds =
        [
            (unlisted, "trace(s) have no row in the selection and were left out", "Import them as you did for sorting, with that -Condition."),
            (undecided, "trace(s) are neither kept nor rejected and were left out", "Show-TimeTrace -SelectionPath carries on with the sorting."),
            (repeated, "trace(s) share a row with an earlier trace of the same name", "Give each import its own -Condition, and sort again."),
            (absent, "kept trace(s) of the selection did not come in", "Check the input."),
            (unused, "label(s) are on no kept trace", "Check -Label."),
        ];
        return kinds.Where(kind => kind.Names.Any())
            .Select(kind => Invariant($"{kind.Names.Count()} {kind.What}, such as {kind.Names.First()}. {kind.Remedy}"));
    }

    private bool Passes(SelectionRow row) => row.Keep == true && (labels is null || labels.Contains(row.Label ?? ""));
}
