namespace VbDcmm.Paper.Landscapes;

/// <summary>What became of one count of clusters.</summary>
public enum ClusterVerdict
{
    /// <summary>It has the least D of the counts that pass the guards, or it was the only one asked for.</summary>
    Chosen,

    /// <summary>It passes the guards, but another count has a smaller D.</summary>
    LargerD,

    /// <summary>One of its clusters holds too few arrows.</summary>
    SmallCluster,

    /// <summary>Two of its centres are too close: one cluster has been cut in two.</summary>
    CloseCenters,

    /// <summary>Two of its clusters overlap, and its D falls by no more than cutting one cloud in two would explain.</summary>
    Unresolved,

    /// <summary>There are fewer distinct arrows than clusters.</summary>
    TooFewArrows,

    /// <summary>No preference that was tried made affinity propagation give this count.</summary>
    NotReached,
}

/// <summary>One count of clusters that was tried.</summary>
public sealed record ClusterTrial
{
    internal ClusterTrial(int clusterCount) => ClusterCount = clusterCount;

    /// <summary>The number of clusters.</summary>
    public int ClusterCount { get; }

    /// <summary>The mean, over pairs of clusters, of the mean distance from one's arrows to the reversed arrows of the other.</summary>
    public double? D { get; internal init; }

    /// <summary>The arrows in the smallest cluster.</summary>
    public int? SmallestCluster { get; internal init; }

    /// <summary>The distance between the closest two centres, as a root mean square of ln k.</summary>
    public double? Separation { get; internal init; }

    /// <summary>The least distance between two centres, in standard deviations of their arrows along the line between them.</summary>
    public double? Resolution { get; internal init; }

    /// <summary>The preference at which affinity propagation gave this count; null for the other methods.</summary>
    public double? Preference { get; internal init; }

    /// <summary>Whether this count was chosen, or why not.</summary>
    public ClusterVerdict Verdict { get; internal init; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{ClusterCount}: D = {D:F3}, {Verdict}");
}
