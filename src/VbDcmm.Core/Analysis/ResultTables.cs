using VbDcmm.Checks;
using VbDcmm.Formats;
using VbDcmm.Formats.Tables;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Conditions;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>The tables in the output folder. Rows stream to disk; no table replaces an old one until all are complete.</summary>
internal sealed class ResultTables : IDisposable
{
    private const string ConditionsName = "conditions.csv";

    private static readonly (string Name, Func<TraceOutcome, object?> Value)[] TraceColumns =
    [
        ("Name", o => o.Fit.Name), ("Condition", o => o.Fit.Condition), ("Source", o => o.Fit.Filtered.Trace.Source),
        ("FrameCount", o => o.Fit.Filtered.Trace.FrameCount), ("FrameTime", o => o.Fit.Filtered.Trace.FrameTime),
        ("LevelCount", o => o.Fit.Filtered.LevelCount),
        ("SignalToNoise", o => o.Fit.Filtered.SignalToNoise), ("TransitionCount", o => o.Fit.Filtered.TransitionCount),
        ("MissingCount", o => o.Fit.Filtered.MissingCount), ("OutlierCount", o => o.Fit.Filtered.OutlierCount),
        ("ModelSize", o => o.Fit.ModelSize), ("StateCount", o => o.Fit.StateCount), ("Bound", o => o.Fit.Bound), ("F", o => o.Fit.F),
        ("Evidence", o => o.Fit.Evidence), ("EvidenceGain", o => o.Fit.EvidenceGain), ("SwitchCount", o => o.Fit.SwitchCount),
        ("DConf", o => o.Fit.DConf), ("DInt", o => o.Fit.DInt), ("DTotal", o => o.Fit.DTotal),
        ("Reliable", o => o.Fit.Reliable), ("Overlap", o => o.Fit.Overlap), ("StopReason", o => o.Fit.StopReason),
        ("Warnings", o => o.Warnings.ToString()), ("SignalUnit", o => o.Fit.Filtered.Trace.SignalUnit), ("PaperStateCount", o => o.Fit.PaperStateCount),
    ];

    /// <summary>A line here is all that a new table needs to be written, guarded and replaced along with the rest.</summary>
    public static readonly (string File, string[] Header)[] Layouts =
    [
        ("model.csv", [.. Columns<KineticRate>.Header]),
        ("states.csv", [.. Columns<StateRow>.Header]),
        (ConditionsName, [.. Columns<ConditionRatio>.Header]),
        ("checks.csv", [.. Columns<ModelCheck>.Header]),
        ("traces.csv", [.. TraceColumns.Select(column => column.Name)]),
        ("trace-levels.csv", ["Name", "Condition", "Level", "Mean", "Width", "Unit"]),
        ("trace-states.csv", ["Name", "Condition", "ModelSize", "State", "Occupancy"]),
        ("rates.csv", [.. Columns<KineticRate>.Header]),
        ("arrows.csv", [.. Columns<KineticArrow>.Header, "Cluster"]),
        ("arrow-rates.csv", ["Name", "Condition", "FromState", "ToState", .. Columns<KineticArrow>.ListHeader, "Unit"]),
        ("clusters.csv", [.. Columns<ArrowCluster>.Header]),
        ("cluster-rates.csv", ["Condition", "Cluster", .. Columns<ArrowCluster>.ListHeader, "Unit"]),
        ("basins.csv", [.. Columns<LandscapeBasin>.Header]),
        ("basin-rates.csv", ["Condition", "Basin", .. Columns<LandscapeBasin>.ListHeader, "Unit"]),
        ("paths.csv", [.. Columns<LandscapePath>.Header]),
        ("errors.csv", ["Name", "Line", "ErrorId", "Cause", "Remedy"]),
    ];

    // Earlier versions kept lists in these columns. Their tables must still be known, to be replaced.
    private static readonly Dictionary<string, string[]> FormerColumns = new()
    {
        ["traces.csv"] = ["Levels", "Widths", "Occupancy"],
        ["arrows.csv"] = [.. Columns<KineticArrow>.ListHeader],
        ["clusters.csv"] = [.. Columns<ArrowCluster>.ListHeader],
        ["basins.csv"] = ["Transitions", "Rate", "ApparentRate", "CenterRate"],
    };

    private readonly Dictionary<string, CsvTable> tables = [];
    private readonly string folder;
    private readonly bool overwrite;

    public ResultTables(string folder, bool overwrite)
    {
        (this.folder, this.overwrite) = (folder, overwrite);
        try
        {
            foreach ((string file, string[] header) in Layouts.Where(layout => layout.File != ConditionsName))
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

    public static bool IsOurs(string path, string file, string[] header) => OwnFiles.IsTable(path, [.. header, .. FormerColumns.GetValueOrDefault(file, [])]);

    public void Add(TraceOutcome outcome)
    {
        tables["traces.csv"].Add(TraceColumns.Select(column => column.Value(outcome)));
        (DcmmFit fit, FilteredTrace path) = (outcome.Fit, outcome.Fit.Filtered);
        for (int level = 0; level < path.LevelCount; level++)
        {
            tables["trace-levels.csv"].Add([fit.Name, fit.Condition, level + 1, path.Levels[level], path.Widths[level], path.Trace.SignalUnit]);
        }

        for (int state = 0; state < fit.Occupancy.Count; state++)
        {
            tables["trace-states.csv"].Add([fit.Name, fit.Condition, fit.ModelSize, state + 1, fit.Occupancy[state]]);
        }

        Add(outcome.InEnsemble ? [] : outcome.Rates);
    }

    public void Add(IReadOnlyList<KineticRate> rates) => AddAll("rates.csv", rates);

    /// <summary>Only a run that compares conditions has this table.</summary>
    public void Add(ConditionComparison comparison)
    {
        tables[ConditionsName] = new(Path.Combine(folder, ConditionsName), overwrite, Columns<ConditionRatio>.Header);
        AddAll(ConditionsName, comparison.Rows);
    }

    public void Add(VbDcmmException fault) => tables["errors.csv"].Add([fault.Subject, fault.Line, fault.ErrorId, fault.Cause, fault.Remedy]);

    public void Add(IEnumerable<KineticArrow> arrows, IEnumerable<ArrowCluster> clusters)
    {
        var numbers = clusters
            .SelectMany(cluster => cluster.Arrows, (cluster, arrow) => (Arrow: (object)arrow, cluster.Cluster))
            .ToDictionary(pair => pair.Arrow, pair => (object?)pair.Cluster, ReferenceEqualityComparer.Instance);
        foreach (KineticArrow arrow in arrows)
        {
            tables["arrows.csv"].Add(Columns<KineticArrow>.Of(arrow).Append(numbers.GetValueOrDefault(arrow)));
            AddEntries("arrow-rates.csv", [arrow.Name, arrow.Condition, arrow.FromState, arrow.ToState], arrow, arrow.Unit);
        }

        AddAll("clusters.csv", clusters);
        foreach (ArrowCluster cluster in clusters)
        {
            AddEntries("cluster-rates.csv", [cluster.Condition, cluster.Cluster], cluster, cluster.Unit);
        }
    }

    public void Add(Landscape[] landscapes)
    {
        AddAll("basins.csv", landscapes.SelectMany(landscape => landscape.Basins));
        AddAll("paths.csv", landscapes.SelectMany(landscape => landscape.Paths));
        foreach (LandscapeBasin basin in landscapes.SelectMany(landscape => landscape.Basins))
        {
            AddEntries("basin-rates.csv", [basin.Condition, basin.Basin], basin, basin.Unit);
        }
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

    private void AddEntries<T>(string file, object?[] keys, T row, string unit) where T : class
    {
        foreach (IEnumerable<object?> entry in Columns<T>.Entries(row))
        {
            tables[file].Add([.. keys, .. entry, unit]);
        }
    }
}
