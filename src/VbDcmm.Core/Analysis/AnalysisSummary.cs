using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>What the whole analysis found, over all conditions.</summary>
public sealed record AnalysisSummary
{
    internal AnalysisSummary(string outputPath) => OutputPath = outputPath;

    /// <summary>Each condition's kind of disorder, by its ensemble; null where none was fitted.</summary>
    public string? Verdict { get; internal init; }

    /// <summary>Whether every ensemble passed its checks, which checks.csv lists; null where none was checked.</summary>
    public bool? Adequate { get; internal init; }

    /// <summary>The number of levels: the most of any ensemble, or with no ensemble the most of any trace.</summary>
    public int LevelCount { get; internal init; }

    /// <summary>The ensembles' overall rates, which are the first to quote.</summary>
    public ValueList<KineticRate> OverallRates { get; internal init; } = ValueList<KineticRate>.Empty;

    /// <summary>The rates of the ensembles' states, as in model.csv.</summary>
    public ValueList<KineticRate> Rates { get; internal init; } = ValueList<KineticRate>.Empty;

    /// <summary>Whether the ensembles and the two stages agree on levels and disorder; null if one is missing or leaves it open.</summary>
    public bool? RoutesAgree { get; internal init; }

    /// <summary>The traces that were analysed.</summary>
    public int TraceCount { get; internal init; }

    /// <summary>The traces that visit more than one state.</summary>
    public int DisorderedCount { get; internal init; }

    /// <summary>The kinetic arrows.</summary>
    public int ArrowCount { get; internal init; }

    /// <summary>The clusters of arrows; 0 where there are too few arrows.</summary>
    public int ClusterCount { get; internal init; }

    /// <summary>The basins of the energy landscape, as in basins.csv; 0 where there is no clear one.</summary>
    public int BasinCount { get; internal init; }

    /// <summary>The files and traces that could not be analysed. errors.csv lists them.</summary>
    public int ErrorCount { get; internal init; }

    /// <summary>The traces whose fits were taken from an earlier run by -Resume.</summary>
    public int ResumedCount { get; internal init; }

    /// <summary>The folder with the results.</summary>
    public string OutputPath { get; }

    /// <summary>The page to open first; null for a shard, which has none.</summary>
    public string? ReportPath { get; internal init; }

    internal string Findings { get; init; } = "";

    /// <summary>The findings as lines of text, as they show at the prompt.</summary>
    public string Describe() => Findings + (ReportPath is null ? $"The results are in {OutputPath}" : $"Open {ReportPath}");
}
