using System.Text;
using VbDcmm.Figures.Kinds;
using VbDcmm.Figures.Report;
using VbDcmm.Formats;
using VbDcmm.Formats.Results;
using VbDcmm.Formats.Tables;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Search.Conditions;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>Gathers a run's results as they come, keeping only the arrows and the report's summaries, and writes its files.</summary>
internal sealed class RunOutput(string folder, bool overwrite, ResultHeader header) : IDisposable
{
    private readonly ResultTables tables = new(folder, overwrite);
    private readonly ArrowPool pool = new(), ensemblePool = new();
    private readonly ReportBuilder report = new() { Files = new(OutputFolder.ResultName, OutputFolder.ModelName) };
    private readonly List<ResultRecord> models = [];
    private AtomicFile? page, modelFile, script;

    public AnalysisSummary Summary { get; private set; } = new(folder);

    public IReadOnlyList<EnsembleFit> Ensembles => report.Ensembles;

    public void Add(TraceOutcome outcome)
    {
        Summary = Summary with
        {
            TraceCount = Summary.TraceCount + 1,
            DisorderedCount = Summary.DisorderedCount + (outcome.Fit.StateCount > 1 ? 1 : 0),
            LevelCount = Math.Max(Summary.LevelCount, outcome.Fit.Filtered.LevelCount),
        };
        (outcome.InEnsemble ? ensemblePool : pool).Add(outcome.Fit.Condition, outcome.Arrows);
        tables.Add(outcome);
        report.Add(outcome.Entry);
    }

    /// <summary>Adds an ensemble whose own fits are the run's traces. Returns its rates, for their warnings.</summary>
    public IAnalysisResult Add(EnsembleFit ensemble)
    {
        Summary = Summary with
        {
            TraceCount = Summary.TraceCount + ensemble.TraceCount - ensemble.Fits.Count,
            DisorderedCount = Summary.DisorderedCount + (ensemble.Fits.Count == 0 ? ensemble.SwitchingCount : 0),
        };
        report.Add(ensemble);
        tables.Add(report.Rates[^1].Rows);
        return AddModel();
    }

    /// <summary>The same for one that stands beside the two stages. It goes into files of its own, so no trace is in a file twice.</summary>
    public IAnalysisResult AddBeside(EnsembleFit ensemble, ResultRecord record)
    {
        models.Add(record);
        report.AddBeside(ensemble);
        return AddModel();
    }

    public void Add(VbDcmmException fault)
    {
        Summary = Summary with { ErrorCount = Summary.ErrorCount + 1 };
        tables.Add(fault);
        report.Add(fault);
    }

    public void Add(ConditionComparison comparison)
    {
        report.Comparison = comparison;
        tables.Add(comparison);
    }

    /// <summary>Counts molecules that a shard leaves to the merge.</summary>
    public void AddUnfitted(int count) => Summary = Summary with { TraceCount = Summary.TraceCount + count };

    public void Warn(string warning) => report.Warn(warning);

    /// <summary>Clusters the arrows and writes the report, unless the settings are null. Returns what may have warnings.</summary>
    public IEnumerable<IAnalysisResult> Conclude(ClusterSettings? settings, Action<string> announce, CancellationToken cancellation)
    {
        announce("Clustering the switches");
        ArrowClustering[] clusterings = settings is null || pool.IsEmpty ? [] : pool.Cluster(settings, cancellation);
        ArrowCluster[] clusters = [.. clusterings.SelectMany(clustering => clustering.Clusters)];
        Landscape[] listed =
        [
            .. report.Ensembles.Where(ensemble => !report.IsBeside(ensemble)).Select(EnsembleLandscape.Of),
            .. clusterings.Select(clustering => ArrowLandscape.Of(clustering, cancellation)),
        ];
        Landscape[] landscapes = [.. report.Ensembles.Where(report.IsBeside).Select(EnsembleLandscape.Of), .. listed];
        tables.Add(ensemblePool.Arrows.Concat(pool.Arrows), clusters);
        tables.Add(listed);
        Summary = Summary with
        {
            ArrowCount = pool.Arrows.Count + ensemblePool.Arrows.Count,
            ClusterCount = clusters.Length,
            BasinCount = listed.Sum(landscape => landscape.BasinCount),
        };
        if (settings is not null)
        {
            announce("Writing the report");
            report.Add(clusterings.Select(ClusterView.Of), landscapes);
            page = new(Path.Combine(folder, OutputFolder.ReportName), overwrite);
            report.Write(page.Stream, settings.Threads, cancellation);
            Summary = WithFindings(Summary) with { ReportPath = page.Path };
        }

        // Beside an ensemble, doubts about the arrows are left to the report.
        bool Counts(ArrowClustering? arrows) => arrows is null || !report.HasModel(arrows.Condition);
        return [.. clusterings.Where(Counts), .. landscapes.Where(landscape => ReportFindings.HasNews(landscape) && Counts(landscape.Clustering))];
    }

    /// <summary>Gets the tables onto the disk, and returns every file that is to be put in place.</summary>
    public AtomicFile[] Seal(string rerun)
    {
        script = new(Path.Combine(folder, OutputFolder.ScriptName), overwrite);
        script.Stream.Write(Encoding.UTF8.GetBytes(rerun));
        if (models.Count > 0)
        {
            modelFile = new(Path.Combine(folder, OutputFolder.ModelName), overwrite);
            var writer = new ResultWriter(modelFile.Stream, header);
            models.ForEach(record => writer.Add(record, origin: null, OutputFolder.ModelName));
            writer.Finish();
        }

        return [.. tables.Seal(), .. new[] { page, modelFile, script }.OfType<AtomicFile>()];
    }

    public void Dispose()
    {
        tables.Dispose();
        page?.Dispose();
        modelFile?.Dispose();
        script?.Dispose();
    }

    /// <summary>False if any is false, and otherwise null unless all are true.</summary>
    private static bool? All(IEnumerable<bool?> answers) => answers.DefaultIfEmpty().Aggregate((all, one) => all & one);

    private EnsembleRates AddModel()
    {
        tables.AddAll("model.csv", EnsembleRates.WithOverall(report.Ensembles[^1]));
        tables.AddAll("states.csv", StateRow.Of(report.Ensembles[^1]));
        tables.AddAll("checks.csv", report.Ensembles[^1].Checks);
        return report.Rates[^1];
    }

    private AnalysisSummary WithFindings(AnalysisSummary summary)
    {
        ConditionFinding[] findings = ConditionFinding.Of(report);
        summary = summary with { Findings = FindingText.Of(report.Comparison, findings) };
        return report.Ensembles.Count == 0 ? summary : summary with
        {
            Verdict = string.Join("; ", report.Ensembles.Select(one => one.Condition is null ? $"{one.Verdict}" : $"{one.Condition}: {one.Verdict}")),
            Adequate = All(report.Ensembles.Select(ensemble => ensemble.Adequate)),
            LevelCount = report.Ensembles.Max(ensemble => ensemble.LevelCount),
            OverallRates = new([.. report.Ensembles.SelectMany(EnsembleRates.WithOverall).Where(rate => rate.Kind == RateKind.Overall)], "rates"),
            Rates = new([.. report.Rates.SelectMany(rates => rates.Rows)], "rates"),
            RoutesAgree = All(findings.Select(finding => finding.Agreement?.Agrees)),
        };
    }
}
