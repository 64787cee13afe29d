using VbDcmm.Results.Molecules;

namespace VbDcmm.Paper.Landscapes;

/// <summary>What a landscape needs of a batch, without its traces: the arrows, and the states of traces that never switch.</summary>
internal sealed class ArrowPool
{
    private readonly List<KineticArrow> arrows = [], stills = [];
    private readonly HashSet<string?> fitted = [], bare = [];

    public IReadOnlyList<KineticArrow> Arrows => arrows;

    public bool IsEmpty => fitted.Count + bare.Count == 0;

    public void Add(KineticArrow arrow)
    {
        arrows.Add(arrow);
        bare.Add(arrow.Condition);
    }

    /// <param name="condition">The trace's condition, which is reported on even if it has no arrows.</param>
    /// <param name="found">From <see cref="KineticArrow.OrStill"/>.</param>
    public void Add(string? condition, KineticArrow[] found)
    {
        fitted.Add(condition);
        arrows.AddRange(found.Where(arrow => arrow.SwitchCount > 0));
        stills.AddRange(found.Where(arrow => arrow.SwitchCount == 0));
    }

    public void Add(DcmmFit fit) => Add(fit.Condition, KineticArrow.OrStill(fit));

    /// <summary>One clustering for each condition, each knowing its traces that never switch.</summary>
    public ArrowClustering[] Cluster(ClusterSettings settings, CancellationToken cancellation)
    {
        ArrowClustering[] clusterings = ArrowGrouping.Run(arrows, settings, cancellation, fitted);
        foreach (ArrowClustering clustering in clusterings.Where(one => !bare.Contains(one.Condition)))
        {
            clustering.Stills = [.. stills.Where(still => still.Condition == clustering.Condition).Order(KineticArrow.Order)];
        }

        return clusterings;
    }
}
