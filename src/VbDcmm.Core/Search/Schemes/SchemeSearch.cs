using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Search.Schemes;

/// <summary>
/// Searches sparse schemes: it adds a node, rewires the best until no change gains, and goes on while larger schemes lead.
/// </summary>
internal sealed class SchemeSearch(IMeasurement data, SchemeSettings settings)
{
    public const int NodeLimit = 10;

    // How many schemes of one size are grown further, at least and at most.
    private const int NarrowestBeam = 2, WidestBeam = 6;

    // Random starts for each scheme, besides the one from its parent.
    private const int Restarts = 2;

    // The least gain, in nats, for which a rewired scheme is rewired again.
    private const double LeastGain = 1;

    private readonly HashSet<ulong> tried = [];
    private readonly Dictionary<SchemeFit, SchemeGraph> graphs = new(ReferenceEqualityComparer.Instance);

    // The start is tested once for the search, and again for each scheme that it gives.
    private FirstNode firstNode;

    /// <summary>The best schemes, each fitted in full, not yet ranked.</summary>
    public List<SchemeFit> Run(int maxNodeCount, int count)
    {
        var first = SchemeGraph.Complete(data.ExitRates);
        firstNode = new SchemeFitter(first.ToScheme(), data, settings).RunRoughly().FirstNode;
        Try([first]);
        int size = first.NodeCount;
        for (Rewire(size); size < maxNodeCount && Best()[0].NodeCount == size; Rewire(++size))
        {
            Try(Parents(Best(size)).SelectMany(parent => graphs[parent].Larger()));
        }

        // A rough evidence may be off by a few nats, so the full fits decide again which schemes only tie with a sparser one.
        SchemeSettings final = settings with { Restarts = 0, Hops = false };
        IEnumerable<SchemeFit> full = Best().Take(Math.Max(count, WidestBeam)).Select(rough => new SchemeFitter(graphs[rough].ToScheme(), data, final).Run());
        List<SchemeFit> fits = [.. Sparse(full).Take(count)];
        string atLimit = Invariant($"It has the most nodes that were tried, {maxNodeCount}, so more may be needed. Raise -MaxNodeCount.");
        SchemeFit leader = fits.MaxBy(fit => fit.Evidence)!;
        return fits.ConvertAll(fit =>
            ReferenceEquals(fit, leader) && fit.NodeCount == maxNodeCount ? fit with { Warnings = new([.. fit.Warnings, atLimit]) } : fit);
    }

    /// <summary>
    /// Best first, without the schemes that do no better than tie with a sparser one. Evidence alone would not do: it charges nothing
    /// for a step that the data cannot see, and among hundreds of schemes some gain a nat or two by chance.
    /// </summary>
    public static List<SchemeFit> Sparse(IEnumerable<SchemeFit> fits)
    {
        List<SchemeFit> kept = [];
        foreach (IGrouping<(int, int), SchemeFit> alike in fits.GroupBy(Density).OrderBy(alike => alike.Key))
        {
            double toBeat = kept.Select(fit => fit.Evidence + SchemeRanking.TieMargin).Append(double.NegativeInfinity).Max();
            kept.AddRange(alike.Where(fit => fit.Evidence > toBeat));
        }

        return [.. kept.OrderByDescending(fit => fit.Evidence)];
    }

    /// <summary>The first few, and all that tie with the first: only rounding orders equivalent schemes, and their children differ.</summary>
    public static IEnumerable<SchemeFit> Parents(List<SchemeFit> ranked) =>
        ranked.Where((fit, place) => place < NarrowestBeam || fit.Evidence > ranked[0].Evidence - SchemeRanking.TieMargin).Take(WidestBeam);

    private static (int Rates, int Links) Density(SchemeFit fit) =>
        (fit.FreeCount, fit.Scheme.Arrows.DistinctBy(step => (Math.Min(step.From, step.To), Math.Max(step.From, step.To))).Count());

    private static bool Improves(SchemeFit fit, SchemeFit earlier) =>
        fit.Evidence > earlier.Evidence + LeastGain || Density(fit).CompareTo(Density(earlier)) < 0;

    private List<SchemeFit> Best(int? size = null) =>
        Sparse(graphs.Keys.Where(fit => size is null || fit.NodeCount == size)) is [_, ..] fits
        ? fits
        : throw new VbDcmmException(
            "NoLikelihood", "Find-KineticScheme", "No scheme could be fitted.", "Check the recordings, and -LevelCount.");

    private void Rewire(int size)
    {
        for (SchemeFit? last = null; Best(size)[0] is var best && (last is null || Improves(best, last)); last = best)
        {
            Try(graphs[best].Neighbours());
        }
    }

    private void Try(IEnumerable<SchemeGraph> candidates)
    {
        SchemeGraph[] fresh = [.. candidates.Where(graph => tried.Add(graph.Key))];
        SchemeSettings each = settings with { Restarts = settings.Restarts ?? Restarts, FirstNode = firstNode, Progress = null };
        foreach (SchemeGraph[] batch in fresh.Chunk(4 * settings.Workers.Threads))
        {
            settings.Progress?.Invoke(Invariant($"{batch[0].NodeCount} nodes; {graphs.Count} schemes tried"));
            SchemeFit?[] fits = settings.Workers.Map(batch.Length, graph => Fit(batch[graph], each));
            foreach ((SchemeGraph graph, SchemeFit? fit) in batch.Zip(fits).Where(entry => entry.Second is not null))
            {
                graphs[fit! with { Decode = null }] = graph.With(fit!);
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
