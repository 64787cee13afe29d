using VbDcmm.Formats.Delimited;
using VbDcmm.Formats.Tables;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Writers;

/// <summary>One long table, with a row for each frame.</summary>
internal sealed class CsvTraceWriter(string path, bool overwrite, CancellationToken cancellation) : TraceWriter(cancellation)
{
    public const string UnitHeading = "Unit", ReplicateHeading = "Replicate", VariablesHeading = "Variables";

    // Those after them may be absent.
    private const int RequiredColumns = 9;

    // A number comes first, so that no name can make its rows look like comments.
    private static readonly string[] Header =
        ["Frame", "Time (s)", "Name", "Condition", "Signal", "Donor", "Acceptor", "DirectAcceptor",
            "Idealized", UnitHeading, ReplicateHeading, VariablesHeading];

    private readonly CsvTable table = new(path, overwrite, Header);
    private readonly Dictionary<string, DistinctNames> namesByCondition = [];

    public static bool HoldsText(string heading) => heading is UnitHeading or ReplicateHeading or VariablesHeading;

    public static bool IsHeader(IReadOnlyCollection<string> names) => names.Count >= RequiredColumns && names.SequenceEqual(Header.Take(names.Count));

    public override void Add(TimeTrace trace)
    {
        RequireFrames(trace);
        string condition = CellText.OneLine(trace.Condition ?? "");

        // Two traces of one name would read back as one.
        namesByCondition.TryAdd(condition, new(StringComparer.Ordinal));
        string name = namesByCondition[condition].Take(CellText.OneLine(trace.Name) is { Length: > 0 } line ? line : "trace");
        if (name != trace.Name)
        {
            Warnings.Add($"{trace.Name}: It is written as '{name}', as names in a table must be distinct and plain.");
        }

        (name, condition) = (CellText.Guard(name), CellText.Guard(condition));
        string[] notes = [.. new[] { trace.SignalUnit, trace.Replicate, $"{trace.Variables}" }.Select(note => CellText.Guard(CellText.OneLine(note ?? "")))];
        for (int t = 0; t < trace.FrameCount; t++)
        {
            Cancellation.ThrowIfCancellationRequested();
            int frame = trace.FirstFrame + t;
            string? time = trace.FrameTime is { } step ? Time(frame, step) : null;
            object?[] values = [trace.Signal[t], trace.Donor?[t], trace.Acceptor?[t], trace.DirectAcceptor?[t], trace.Idealized?[t]];
            table.Add([frame, time, name, condition, .. values, .. notes]);
        }
    }

    public override IReadOnlyList<string> Commit()
    {
        table.Commit();
        return [path];
    }

    public override void Dispose() => table.Dispose();
}
