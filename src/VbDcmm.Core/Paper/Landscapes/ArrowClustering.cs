using VbDcmm.Traces;

namespace VbDcmm.Paper.Landscapes;

/// <summary>The clustering of one condition's arrows: what was tried, what was chosen and what was left out.</summary>
public sealed record ArrowClustering : IAnalysisResult
{
    internal ArrowClustering(string? condition) => Condition = condition;

    /// <summary>The traces' condition.</summary>
    public string? Condition { get; }

    /// <summary>All the arrows that came in, those left out included.</summary>
    public int ArrowCount { get; internal init; }

    /// <summary>The number of clusters that the arrows resolve; 0 if none were found, and then Warnings says why.</summary>
    public int ClusterCount => Clusters.Count;

    /// <summary>The pairing distance of the chosen count.</summary>
    public double? D => Trials.FirstOrDefault(trial => trial.Verdict == ClusterVerdict.Chosen)?.D;

    /// <summary>How the arrows were clustered.</summary>
    public ClusterMethod Method => Settings.Method;

    /// <summary>The share of resamples of the traces that give the same number of clusters; null if none were drawn.</summary>
    public double? Stability => ResampledCounts.Count == 0 ? null : ResampledCounts.Average(count => count == ClusterCount ? 1.0 : 0);

    /// <summary>The number of clusters that each resample gives, in rising order.</summary>
    public ValueList<int> ResampledCounts { get; internal init; } = ValueList<int>.Empty;

    /// <summary>
    /// The count by the paper's rule: the least D, unless most clusters have under 10 arrows; 0 if no count passes.
    /// It asks for no gap between clusters, so it is often above ClusterCount. Give it to -ClusterCount to get its clusters.
    /// </summary>
    public int PaperClusterCount { get; internal init; }

    /// <summary>The share of resamples of the traces that give the same PaperClusterCount; null if none were drawn.</summary>
    public double? PaperStability => PaperResampledCounts.Count == 0 ? null : PaperResampledCounts.Average(count => count == PaperClusterCount ? 1.0 : 0);

    /// <summary>The count by the paper's rule on each resample, in rising order.</summary>
    public ValueList<int> PaperResampledCounts { get; internal init; } = ValueList<int>.Empty;

    /// <summary>D and the verdict for every count.</summary>
    public ValueList<ClusterTrial> Trials { get; internal init; } = ValueList<ClusterTrial>.Empty;

    /// <summary>The clusters. They refer back to this, so they are set once it exists.</summary>
    public ValueList<ArrowCluster> Clusters { get; internal set; } = new([], "clusters");

    /// <summary>The most isolated arrows, which are in no cluster.</summary>
    public ValueList<KineticArrow> SetAside { get; internal init; } = new([], "arrows");

    /// <summary>Arrows left out because their levels or unit differ from those of most.</summary>
    public ValueList<KineticArrow> Incomparable { get; internal init; } = new([], "arrows");

    /// <summary>What is doubtful about the clustering, or why there is none.</summary>
    public ValueList<string> Warnings { get; internal init; } = ValueList<string>.Empty;

    string IAnalysisResult.Name => Condition ?? "Clustering";

    /// <summary>The traces that never switch; null if bare arrows came in, so that they are not known.</summary>
    internal KineticArrow[]? Stills { get; set; }

    /// <summary>The comparable arrows, clustered or not.</summary>
    internal KineticArrow[] Pool { get; init; } = [];

    /// <summary>Whether there are clusters, and each is its partner's reverse.</summary>
    internal bool Paired { get; init; }

    internal ClusterSettings Settings { get; init; } = new();

    /// <inheritdoc/>
    public override string ToString() =>
        FormattableString.Invariant($"{ClusterCount} clusters of {ArrowCount} arrows, {SetAside.Count + Incomparable.Count} left out");
}
