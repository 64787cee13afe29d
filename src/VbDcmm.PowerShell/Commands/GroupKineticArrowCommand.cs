using System.Management.Automation;
using VbDcmm.Paper.Landscapes;
using VbDcmm.PowerShell.Plumbing;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Clusters the kinetic arrows of many traces, to find the paths between a molecule's hidden states.</summary>
/// <remarks>
/// <para>Takes arrows, fits or traces, and waits for all of them, keeping only the arrows. Each condition is clustered apart.
/// For each even count, it clusters the arrows by k-means or another -Method, pairs each cluster with the one that runs the other way, and measures
/// D, the mean distance between partners' arrows once one side is reversed. The count with the least D that passes the guards wins.</para>
/// <para>Before and After are a cluster's centre as natural logarithms (ln k); BeforeRate and AfterRate are the plain rates.
/// Clustering.Trials gives D and the verdict for every count, and Clustering.SetAside the arrows that were too isolated to use.
/// Clustering.Stability is the share of resamples of the traces that give the same count. Clustering.PaperClusterCount and
/// PaperStability give the count by the paper's rule, which also accepts clusters that overlap.
/// Arrows whose levels or unit differ from the majority's are left out, with a warning. With too few arrows there is a warning and no output.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset ThreeState -Count 60 -Seed 1 | Group-KineticArrow</code>
/// <para>Finds the six arrows, in three pairs, that join three states.</para>
/// </example>
/// <example>
/// <code>$clusters = New-SyntheticTrace -Preset TwoState -Count 40 -Seed 1 | Group-KineticArrow -ClusterCount 2..8
/// $clusters[0].Clustering.Trials</code>
/// <para>Shows why each count was chosen or passed over.</para>
/// </example>
[Cmdlet(VerbsData.Group, "KineticArrow")]
[OutputType(typeof(ArrowCluster))]
public sealed class GroupKineticArrowCommand : ArrowCmdlet
{
    private static readonly ClusterSettings Defaults = new();

    /// <summary>
    /// The counts to try, such as 2..20; odd ones are skipped. The default is 2 to 16, and the most is 24.
    /// A single count is used even if it fails the guards, with a warning.
    /// </summary>
    [Parameter]
    [CountRange]
    [ValidateNotNullOrEmpty]
    public int[] ClusterCount { get; set; } = Defaults.EvenCounts;

    /// <summary>
    /// KMeans (the default), KMedians (city-block distance) or AffinityPropagation.
    /// The last is quadratic, so it seeks its exemplars among at most 1,000 arrows.
    /// </summary>
    [Parameter]
    public ClusterMethod Method { get; set; }

    /// <summary>
    /// How often to resample the traces and choose the count again, for Clustering.Stability. The default is 20, or 0 for AffinityPropagation.
    /// </summary>
    [Parameter]
    [Number]
    public int? Resamples { get; set; }

    /// <summary>The starts of k-means or k-medians for each count. The default is 100.</summary>
    [Parameter]
    [Number]
    public int Restarts { get; set; } = Defaults.Restarts;

    /// <summary>The share of the arrows, the most isolated, to set aside. The default is 0.05.</summary>
    [Parameter]
    [Number]
    public double OutlierFraction { get; set; } = Defaults.OutlierFraction;

    /// <summary>An arrow's isolation is its distance to this nearest neighbour among the other arrows and all reverses. The default is 5.</summary>
    [Parameter]
    [Number]
    public int NeighborRank { get; set; } = Defaults.NeighborRank;

    /// <summary>Passes over a count that has a cluster of fewer arrows than this. The default is 5.</summary>
    [Parameter]
    [Number]
    public int MinClusterSize { get; set; } = Defaults.MinClusterSize;

    /// <summary>Passes over a count that has a cluster with less than this share of the arrows. The default is 0.01.</summary>
    [Parameter]
    [Number]
    public double MinClusterFraction { get; set; } = Defaults.MinClusterFraction;

    /// <summary>Passes over a count that has two centres closer than this, as a root mean square of ln k. The default is 0.45.</summary>
    [Parameter]
    [Number]
    public double MinSeparation { get; set; } = Defaults.MinSeparation;

    /// <summary>
    /// A count with two centres closer than this many of their clusters' standard deviations wins only if it lowers D by a third.
    /// The default is 3.5; 0 turns this guard off.
    /// </summary>
    [Parameter]
    [Number]
    public double MinResolution { get; set; } = Defaults.MinResolution;

    /// <summary>The seed of the starts and the resamples. The default is a constant, so results repeat.</summary>
    [Parameter]
    [Number]
    public int Seed { get; set; } = Defaults.Seed;

    private ClusterSettings Settings => new()
    {
        ClusterCount = ClusterCount,
        Method = Method,
        Resamples = Resamples,
        Restarts = Restarts,
        OutlierFraction = OutlierFraction,
        NeighborRank = NeighborRank,
        MinClusterSize = MinClusterSize,
        MinClusterFraction = MinClusterFraction,
        MinSeparation = MinSeparation,
        MinResolution = MinResolution,
        Seed = Seed,
        Threads = ThrottleLimit,
    };

    private protected override void Begin() => Settings.Check();

    private protected override void End()
    {
        base.End();
        foreach (ArrowClustering clustering in Cluster(Settings))
        {
            WriteAll(clustering.Clusters);
        }
    }
}
