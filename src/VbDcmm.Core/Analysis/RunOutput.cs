using VbDcmm.Landscapes;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>Gathers a run's results as they come, keeping only the arrows, and writes its tables.</summary>
internal sealed class RunOutput(string folder, bool overwrite) : IDisposable
{
    private readonly ResultTables tables = new(folder, overwrite);
    private readonly ArrowPool pool = new();

    public AnalysisSummary Summary { get; private set; } = new(folder);

    public void Add(TraceOutcome outcome)
    {
        Summary = Summary with
        {
            TraceCount = Summary.TraceCount + 1,
            DisorderedCount = Summary.DisorderedCount + (outcome.Fit.StateCount > 1 ? 1 : 0),
        };
        pool.Add(outcome.Fit.Condition, outcome.Arrows);
        tables.Add(outcome);
    }

    public void Add(VbDcmmException fault)
    {
        Summary = Summary with { ErrorCount = Summary.ErrorCount + 1 };
        tables.Add(fault);
    }

    /// <summary>Clusters the arrows, unless the settings are null, and returns what may have warnings.</summary>
    public IEnumerable<IAnalysisResult> Conclude(ClusterSettings? settings, CancellationToken cancellation)
    {
        ArrowClustering[] clusterings = settings is null ? [] : pool.Cluster(settings, cancellation);
        ArrowCluster[] clusters = [.. clusterings.SelectMany(clustering => clustering.Clusters)];
        Landscape[] landscapes = [.. clusterings.Select(clustering => ArrowLandscape.Of(clustering, cancellation))];
        tables.Add(pool.Arrows, clusters);
        tables.Add(landscapes);
        Summary = Summary with { ArrowCount = pool.Arrows.Count, ClusterCount = clusters.Length, BasinCount = landscapes.Sum(landscape => landscape.BasinCount) };

        // With no clusters, the clustering has already said why there is no landscape.
        return [.. clusterings, .. landscapes.Where(landscape => landscape.Clustering is not { ClusterCount: 0 })];
    }

    public void Commit() => tables.Commit();

    public void Dispose() => tables.Dispose();
}
