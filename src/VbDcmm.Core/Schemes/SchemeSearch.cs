using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Schemes;

/// <summary>Searches sparse schemes: it adds a node, rewires the best until no change gains, and goes on while larger schemes lead.</summary>
internal sealed class SchemeSearch(SchemeData data, SchemeSettings settings)
{
    public const int NodeLimit = 10;

    // How many schemes of one size are grown further. Equivalent ones tie, but their children differ.
    private const int Beam = 2;

    // Random starts for each scheme, besides the one from its parent.
    private const int Restarts = 2;

    // The least gain, in nats, for which a rewired scheme is rewired again.
    private const double LeastGain = 1;

    private readonly Dictionary<ulong, (SchemeGraph Graph, SchemeFit Fit)> tried = [];

    /// <summary>The best schemes, each fitted in full, not yet ranked.</summary>
    public List<SchemeFit> Run(int maxNodeCount, int count)
    {
        var first = SchemeGraph.Complete(data.ExitRates);
        data.Require(first.ToScheme(), settings);
        Try([first]);
        int size = first.NodeCount;
        for (Rewire(size); size < maxNodeCount && Best().First().Graph.NodeCount == size; Rewire(++size))
        {
            Try(Best(size).Take(Beam).SelectMany(parent => parent.Graph.Larger()));
        }

        SchemeSettings final = settings with { Restarts = 0 };
        List<SchemeFit> fits = [.. Best().Take(count).Select(entry => new SchemeFitter(entry.Graph.ToScheme(), data, final).Run())];
        string atLimit = Invariant($"It has the most nodes that were tried, {maxNodeCount}, so more may be needed. Raise -MaxNodeCount.");
        SchemeFit leader = fits.MaxBy(fit => fit.Evidence)!;
        return fits.ConvertAll(fit => ReferenceEquals(fit, leader) && fit.NodeCount == maxNodeCount ? fit with { Warnings = new([.. fit.Warnings, atLimit]) } : fit);
    }

    private IEnumerable<(SchemeGraph Graph, SchemeFit Fit)> Best(int? size = null) =>
        tried.Values.Where(entry => size is null || entry.Graph.NodeCount == size).OrderByDescending(entry => entry.Fit.Evidence).DefaultIfEmpty()
            .Select(entry => entry.Graph is null ? throw NoScheme() : entry);

    private static VbDcmmException NoScheme() => new("NoLikelihood", "Find-KineticScheme", "No scheme could be fitted.", "Check the recordings, and -LevelCount.");

    private void Rewire(int size)
    {
        double evidence = double.NegativeInfinity;
        while (Best(size).First() is var best && best.Fit.Evidence > evidence + LeastGain)
        {
            evidence = best.Fit.Evidence;
            Try(best.Graph.Neighbours());
        }
    }

    private void Try(IEnumerable<SchemeGraph> graphs)
    {
        SchemeGraph[] fresh = [.. graphs.DistinctBy(graph => graph.Key).Where(graph => !tried.ContainsKey(graph.Key))];
        SchemeSettings each = settings with { Restarts = settings.Restarts ?? Restarts, Workers = settings.Workers with { Threads = 1 }, Progress = null };
        foreach (SchemeGraph[] batch in fresh.Chunk(4 * settings.Workers.Threads))
        {
            settings.Progress?.Invoke(Invariant($"{batch[0].NodeCount} nodes; {tried.Count} schemes tried"));
            SchemeFit?[] fits = settings.Workers.Map(batch.Length, graph => Fit(batch[graph], each));
            foreach ((SchemeGraph graph, SchemeFit? fit) in batch.Zip(fits).Where(entry => entry.Second is not null))
            {
                tried[graph.Key] = (graph.With(fit!), fit! with { Decode = null });
            }
        }
    }

    private SchemeFit? Fit(SchemeGraph graph, SchemeSettings each)
    {
        try
        {
            return new SchemeFitter(graph.ToScheme(), data, each).RunRoughly();
        }
        catch (VbDcmmException fault) when (fault.ErrorId == "NoLikelihood")
        {
            // Such a scheme lacks a step that the recordings show.
            return null;
        }
    }
}
