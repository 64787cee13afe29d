using VbDcmm.Figures.Kinds;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>The clusters and landscapes of a figure's or report's input: those that came in, and for other conditions those made with the defaults.</summary>
internal sealed class BatchFindings(int threads, Action<IAnalysisResult> warn, CancellationToken cancellation)
{
    private readonly List<ArrowCluster> clusters = [];
    private readonly List<Landscape> landscapes = [];

    // A clustering that came in whole, or with its landscape, stands for all its clusters.
    private readonly List<ArrowClustering> clusterings = [];
    private ClusterView[]? views;

    public Numerics.Workers Workers => new(threads, cancellation);

    public ArrowPool Arrows { get; } = new();

    public List<EnsembleFit> Ensembles { get; } = [];

    public static bool Takes(object input) => input is KineticArrow or ArrowCluster or ArrowClustering or Landscape;

    public void Add(object input)
    {
        switch (input)
        {
            case KineticArrow arrow:
                Arrows.Add(arrow);
                break;
            case ArrowCluster cluster:
                clusters.Add(cluster);
                break;
            case ArrowClustering clustering:
                clusterings.Add(clustering);
                break;
            case Landscape landscape:
                landscapes.Add(landscape);
                clusterings.AddRange(landscape.Clustering is null ? [] : [landscape.Clustering]);
                break;
        }
    }

    public ClusterView[] Clusterings()
    {
        if (views is null)
        {
            ClusterView[] given =
            [
                .. clusters.Distinct().GroupBy(cluster => cluster.Clustering).Select(some => ClusterView.Of(some.Key) with { Clusters = [.. some] })
                    .UnionBy(clusterings.Select(ClusterView.Of), view => view.Clustering),
            ];
            ArrowClustering[] made = Arrows.IsEmpty ? []
                : [.. Arrows.Cluster(new() { Threads = threads }, cancellation)
                    .Where(clustering => given.All(view => view.Clustering.Condition != clustering.Condition))];
            Array.ForEach(made, warn);

            // In the order of the input, as in the other figures; conditions with no arrows come last.
            List<string?> order = [.. Arrows.Arrows.Select(arrow => arrow.Condition).Union(made.Select(clustering => clustering.Condition))];
            views = [.. given, .. made.OrderBy(clustering => order.IndexOf(clustering.Condition)).Select(ClusterView.Of)];
        }

        return views;
    }

    public Landscape[] Landscapes()
    {
        Landscape[] made =
        [
            .. Ensembles.Where(ensemble => !landscapes.Exists(landscape => landscape.Condition == ensemble.Condition && landscape.Clustering is null))
            .Select(EnsembleLandscape.Of),
            .. Clusterings().Where(view => !landscapes.Exists(landscape => ReferenceEquals(landscape.Clustering, view.Clustering)))
            .Select(view => ArrowLandscape.Of(view.Clustering, cancellation, view.Clusters)),
        ];
        Array.ForEach(made, warn);
        return [.. landscapes, .. made];
    }
}
