using VbDcmm.Checks;
using VbDcmm.Formats;
using VbDcmm.Formats.Tables;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>The tables in the output folder. Rows stream to disk; no table replaces an old one until all are complete.</summary>
internal sealed class ResultTables : IDisposable
{
    private static readonly (string Name, Func<TraceOutcome, object?> Value)[] TraceColumns =
    [
        ("Name", o => o.Fit.Name), ("Condition", o => o.Fit.Condition), ("Source", o => o.Fit.Filtered.Trace.Source),
        ("FrameCount", o => o.Fit.Filtered.Trace.FrameCount), ("FrameTime", o => o.Fit.Filtered.Trace.FrameTime),
        ("LevelCount", o => o.Fit.Filtered.LevelCount), ("Levels", o => o.Fit.Filtered.Levels), ("Widths", o => o.Fit.Filtered.Widths),
        ("SignalToNoise", o => o.Fit.Filtered.SignalToNoise), ("TransitionCount", o => o.Fit.Filtered.TransitionCount),
        ("MissingCount", o => o.Fit.Filtered.MissingCount), ("OutlierCount", o => o.Fit.Filtered.OutlierCount),
        ("ModelSize", o => o.Fit.ModelSize), ("StateCount", o => o.Fit.StateCount), ("Bound", o => o.Fit.Bound), ("F", o => o.Fit.F),
        ("Evidence", o => o.Fit.Evidence), ("EvidenceGain", o => o.Fit.EvidenceGain), ("SwitchCount", o => o.Fit.SwitchCount),
        ("Occupancy", o => o.Fit.Occupancy), ("DConf", o => o.Fit.DConf), ("DInt", o => o.Fit.DInt), ("DTotal", o => o.Fit.DTotal),
        ("Reliable", o => o.Fit.Reliable), ("Overlap", o => o.Fit.Overlap), ("StopReason", o => o.Fit.StopReason),
        ("Warnings", o => o.Warnings.ToString()), ("SignalUnit", o => o.Fit.Filtered.Trace.SignalUnit), ("PaperStateCount", o => o.Fit.PaperStateCount),
    ];

    /// <summary>A line here is all that a new table needs to be written, guarded and replaced along with the rest.</summary>
    public static readonly (string File, string[] Header)[] Layouts =
    [
        ("model.csv", [.. Columns<KineticRate>.Header]),
        ("checks.csv", [.. Columns<ModelCheck>.Header]),
        ("traces.csv", [.. TraceColumns.Select(column => column.Name)]),
        ("rates.csv", [.. Columns<KineticRate>.Header]),
        ("arrows.csv", [.. Columns<KineticArrow>.Header, "Cluster"]),
        ("clusters.csv", [.. Columns<ArrowCluster>.Header]),
        ("basins.csv", [.. Columns<LandscapeBasin>.Header]),
        ("paths.csv", [.. Columns<LandscapePath>.Header]),
        ("errors.csv", ["Name", "Line", "ErrorId", "Cause", "Remedy"]),
    ];

    private readonly Dictionary<string, CsvTable> tables = [];

    public ResultTables(string folder, bool overwrite)
    {
        try
        {
            foreach ((string file, string[] header) in Layouts)
            {
                tables[file] = new(Path.Combine(folder, file), overwrite, header);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Add(TraceOutcome outcome)
    {
        tables["traces.csv"].Add(TraceColumns.Select(column => column.Value(outcome)));
        Add(outcome.InEnsemble ? [] : outcome.Rates);
    }

    public void Add(IReadOnlyList<KineticRate> rates) => AddAll("rates.csv", rates);

    public void Add(VbDcmmException fault) => tables["errors.csv"].Add([fault.Subject, fault.Line, fault.ErrorId, fault.Cause, fault.Remedy]);

    public void Add(IEnumerable<KineticArrow> arrows, IEnumerable<ArrowCluster> clusters)
    {
        var numbers = clusters
            .SelectMany(cluster => cluster.Arrows, (cluster, arrow) => (Arrow: (object)arrow, cluster.Cluster))
            .ToDictionary(pair => pair.Arrow, pair => (object?)pair.Cluster, ReferenceEqualityComparer.Instance);
        foreach (KineticArrow arrow in arrows)
        {
            tables["arrows.csv"].Add(Columns<KineticArrow>.Of(arrow).Append(numbers.GetValueOrDefault(arrow)));
        }

        AddAll("clusters.csv", clusters);
    }

    public void Add(Landscape[] landscapes)
    {
        AddAll("basins.csv", landscapes.SelectMany(landscape => landscape.Basins));
        AddAll("paths.csv", landscapes.SelectMany(landscape => landscape.Paths));
    }

    public AtomicFile[] Seal() => [.. tables.Values.Select(table => table.Seal())];

    public void Dispose() => tables.Values.ToList().ForEach(table => table.Dispose());

    public void AddAll<T>(string file, IEnumerable<T> rows) where T : class
    {
        foreach (T row in rows)
        {
            tables[file].Add(Columns<T>.Of(row));
        }
    }
}
