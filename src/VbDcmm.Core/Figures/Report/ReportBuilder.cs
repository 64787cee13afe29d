using System.Text;
using VbDcmm.Figures.Kinds;
using VbDcmm.Figures.Pooling;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Search.Conditions;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Report;

/// <summary>
/// Gathers the report as results stream by, keeping a summary of each trace and previews within a budget.
/// Add the entries and faults as they come, then the results of the whole batch, and write. The same input gives the same bytes.
/// </summary>
/// <param name="previewBudget">The bytes to spend on the traces' previews.</param>
internal sealed class ReportBuilder(long previewBudget = 6_000_000)
{
    public const string DefaultTitle = "VbDcmm report";

    private const int MostFaults = 500;

    private readonly HashSet<EnsembleFit> beside = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<string> wordingsOfData = [];

    /// <summary>Null where the results were piped in, and are in no known file.</summary>
    public ResultFiles? Files { get; init; }

    public string Title { get; init; } = DefaultTitle;

    /// <summary>The title of the signal's axis, in place of the usual one.</summary>
    public string? SignalName { get; init; }

    public Pools Pools { get; } = new();

    public List<(TraceSummary Trace, int[] Warnings)> Rows { get; } = [];

    public DetailStore Details { get; } = new(previewBudget);

    public WarningList TraceWarnings { get; } = new();

    public WarningList InputWarnings { get; } = new();

    public SettingList Settings { get; } = new();

    /// <summary>The first of the faults.</summary>
    public List<VbDcmmException> Faults { get; } = [];

    public int FaultCount { get; private set; }

    public List<ClusterView> Clusterings { get; } = [];

    public List<Landscape> Landscapes { get; } = [];

    public List<EnsembleFit> Ensembles { get; } = [];

    public List<EnsembleRates> Rates { get; } = [];

    /// <summary>Null unless there are ensembles of several conditions.</summary>
    public ConditionComparison? Comparison { get; set; }

    public List<SchemeFit> Schemes { get; } = [];

    public void Add(ReportEntry entry)
    {
        TraceSummary trace = entry.Share.Summary;
        Pools.Add(entry.Share);
        Rows.Add((trace, TraceWarnings.Add(trace.Name, entry.Detail.Warnings)));
        wordingsOfData.UnionWith(entry.DataWarnings.Select(WarningList.Wording));
        Details.Add(entry.Detail, trace.StateCount > 1);
        Array.ForEach(entry.Settings, Settings.Add);
    }

    public void Add(VbDcmmException fault)
    {
        if (FaultCount++ < MostFaults)
        {
            Faults.Add(fault);
        }
    }

    /// <summary>A warning that belongs to no result, such as a file that was passed over.</summary>
    public void Warn(string warning) => InputWarnings.Add("", [warning]);

    /// <summary>Adds the batch's clusterings, each as <see cref="ClusterView.Of"/> gives it, and its landscapes, those of ensembles included.</summary>
    public void Add(IEnumerable<ClusterView> clusterings, IEnumerable<Landscape> landscapes)
    {
        foreach (ClusterView view in clusterings)
        {
            Clusterings.Add(view);
            Settings.Add(view.Clustering.Settings);
        }

        Landscapes.AddRange(landscapes);
    }

    /// <summary>Adds what the ensemble found as a whole. Its fits are added apart, each as an entry made with inEnsemble.</summary>
    public void Add(EnsembleFit ensemble)
    {
        Ensembles.Add(ensemble);
        Rates.Add(EnsembleRates.Of(ensemble));
        Settings.Add(SettingsUsed.Of(ensemble.Settings, ensemble));
    }

    /// <summary>Adds an ensemble of traces that are added with their own fits, by the two stages.</summary>
    public void AddBeside(EnsembleFit ensemble)
    {
        Add(ensemble);
        beside.Add(ensemble);
    }

    public bool HasResults => Rows.Count + Ensembles.Count > 0;

    public bool IsBeside(EnsembleFit ensemble) => beside.Contains(ensemble);

    /// <summary>Whether a condition's traces were fitted one by one.</summary>
    public bool HasTwoStages(Pool pool) => Ensembles.Where(ensemble => ensemble.Condition == pool.Condition && ensemble.Fits.Count > 0).All(IsBeside);

    public bool HasPaper => Pools.All.Any(HasTwoStages);

    public bool HasModel(string? condition) => Ensembles.Exists(ensemble => ensemble.Condition == condition);

    /// <summary>Where models give the answer, a doubt about a trace's own fit leaves the reader nothing to do.</summary>
    public bool BearsOnAnswer(WarningGroup group) =>
        wordingsOfData.Contains(WarningList.Wording(group.Text)) || !Pools.All.All(pool => HasModel(pool.Condition));

    /// <summary>Writes the page, and leaves the stream open.</summary>
    public void Write(Stream stream, int threads, CancellationToken cancellation)
    {
        if (!HasResults && Schemes.Count > 0)
        {
            stream.Write(Encoding.UTF8.GetBytes(SchemeReport.Page(this, new(threads, cancellation))));
            return;
        }

        stream.Write(Encoding.UTF8.GetBytes(new ReportPage(this, new(threads, cancellation)).Opening()));
        ReportData.Write(this, stream, cancellation);
        stream.Write(Encoding.UTF8.GetBytes(ReportPage.Closing()));
    }
}
