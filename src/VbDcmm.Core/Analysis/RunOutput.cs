using VbDcmm.Ensemble;
using VbDcmm.Figures.Kinds;
using VbDcmm.Figures.Report;
using VbDcmm.Formats;
using VbDcmm.Landscapes;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>Gathers a run's results as they come, keeping only the arrows and the report's summaries, and writes its files.</summary>
internal sealed class RunOutput(string folder, bool overwrite) : IDisposable
{
    private readonly ResultTables tables = new(folder, overwrite);
    private readonly ArrowPool pool = new(), ensemblePool = new();
    private readonly ReportBuilder report = new();
    private AtomicFile? page;

    public AnalysisSummary Summary { get; private set; } = new(folder);

    public void Add(TraceOutcome outcome)
    {
        Summary = Summary with
        {
            TraceCount = Summary.TraceCount + 1,
            DisorderedCount = Summary.DisorderedCount + (outcome.Fit.StateCount > 1 ? 1 : 0),
        };
        (outcome.InEnsemble ? ensemblePool : pool).Add(outcome.Fit.Condition, outcome.Arrows);
        tables.Add(outcome);
        report.Add(outcome.Entry);
    }

    /// <summary>Adds what an ensemble found as a whole, and returns its rates, for their warnings.</summary>
    public IAnalysisResult Add(EnsembleFit ensemble)
    {
        report.Add(ensemble);
        tables.Add(report.Rates[^1].Rows);
        Summary = Summary with { Verdict = string.Join("; ", report.Ensembles.Select(one => one.Condition is null ? $"{one.Verdict}" : $"{one.Condition}: {one.Verdict}")) };
        return report.Rates[^1];
    }

    public void Add(VbDcmmException fault)
    {
        Summary = Summary with { ErrorCount = Summary.ErrorCount + 1 };
        tables.Add(fault);
        report.Add(fault);
    }

    /// <summary>Clusters the arrows and writes the report, unless the settings are null. Returns what may have warnings.</summary>
    public IEnumerable<IAnalysisResult> Conclude(ClusterSettings? settings, CancellationToken cancellation)
    {
        ArrowClustering[] clusterings = settings is null || pool.IsEmpty ? [] : pool.Cluster(settings, cancellation);
        ArrowCluster[] clusters = [.. clusterings.SelectMany(clustering => clustering.Clusters)];
        Landscape[] landscapes = [.. report.Ensembles.Select(EnsembleLandscape.Of), .. clusterings.Select(clustering => ArrowLandscape.Of(clustering, cancellation))];
        tables.Add(ensemblePool.Arrows.Concat(pool.Arrows), clusters);
        tables.Add(landscapes);
        Summary = Summary with { ArrowCount = pool.Arrows.Count + ensemblePool.Arrows.Count, ClusterCount = clusters.Length, BasinCount = landscapes.Sum(landscape => landscape.BasinCount) };
        if (settings is not null)
        {
            report.Add(clusterings.Select(ClusterView.Of), landscapes);
            page = new(Path.Combine(folder, OutputFolder.ReportName), overwrite);
            report.Write(page.Stream, settings.Threads, cancellation);
        }

        // With no clusters, the clustering has already said why there is no landscape.
        return [.. clusterings, .. landscapes.Where(landscape => landscape.Clustering is not { ClusterCount: 0 })];
    }

    /// <summary>Gets the tables onto the disk, and returns every file that is to be put in place.</summary>
    public AtomicFile[] Seal() => page is null ? tables.Seal() : [.. tables.Seal(), page];

    public void Dispose()
    {
        tables.Dispose();
        page?.Dispose();
    }
}
