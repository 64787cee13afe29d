namespace VbDcmm.Analysis;

/// <summary>What the whole analysis found, over all conditions.</summary>
public sealed record AnalysisSummary
{
    internal AnalysisSummary(string outputPath) => OutputPath = outputPath;

    /// <summary>The traces that were analysed.</summary>
    public int TraceCount { get; internal init; }

    /// <summary>The traces that visit more than one state.</summary>
    public int DisorderedCount { get; internal init; }

    /// <summary>The kinetic arrows.</summary>
    public int ArrowCount { get; internal init; }

    /// <summary>The clusters of arrows; 0 where there are too few arrows.</summary>
    public int ClusterCount { get; internal init; }

    /// <summary>The basins of the energy landscape; 0 where there is no clear one.</summary>
    public int BasinCount { get; internal init; }

    /// <summary>For ensembles, each condition's kind of disorder; otherwise null.</summary>
    public string? Verdict { get; internal init; }

    /// <summary>The files and traces that could not be analysed. errors.csv lists them.</summary>
    public int ErrorCount { get; internal init; }

    /// <summary>The traces whose fits were taken from an earlier run by -Resume.</summary>
    public int ResumedCount { get; internal init; }

    /// <summary>The folder with the results.</summary>
    public string OutputPath { get; }
}
