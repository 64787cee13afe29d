using VbDcmm.Numerics;

namespace VbDcmm.Paper.Landscapes;

/// <summary>Clusters arrows, each condition apart.</summary>
internal static class ArrowGrouping
{
    /// <summary>One clustering for each condition, in order of name. One with no clusters says why in its warnings.</summary>
    /// <param name="arrows">In any order: the result is the same.</param>
    /// <param name="settings">The counts and guards.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <param name="conditions">Conditions to report on even if they have no arrows.</param>
    public static ArrowClustering[] Run(
        IEnumerable<KineticArrow> arrows, ClusterSettings settings, CancellationToken cancellation, params IEnumerable<string?> conditions)
    {
        settings.Check();
        var groups = arrows.ToLookup(arrow => arrow.Condition);
        return
        [
            .. groups.Select(group => group.Key).Union(conditions).DefaultIfEmpty().Order(StringComparer.Ordinal)
                .Select(condition => Cluster(condition, [.. groups[condition].Order(KineticArrow.Order)], settings, cancellation)),
        ];
    }

    private static ArrowClustering Cluster(string? condition, KineticArrow[] arrows, ClusterSettings settings, CancellationToken cancellation)
    {
        if (arrows.Length == 0)
        {
            return new(condition) { Settings = settings, Warnings = new(["No trace switches between states, so there are no arrows to cluster."]) };
        }

        List<string> warnings = [];
        (KineticArrow[] pool, KineticArrow[] others) = ComparableArrows.Split(arrows, warnings);

        // Shuffled, so that the first arrows are a fair sample.
        int[] order = [.. Enumerable.Range(0, pool.Length)];
        var random = new SeededRandom(settings.Seed);
        for (int i = order.Length - 1; i > 0; i--)
        {
            int j = random.Next(i + 1);
            (order[i], order[j]) = (order[j], order[i]);
        }

        var search = CountSearch.Run(Array.ConvertAll(order, index => ArrowSpace.Point(pool[index])), settings, cancellation);
        bool hasChoice = search.Trials.Length > 1 && (search.Chosen is not null || search.PaperCount > 0);
        (int[] resampled, int[] paperResampled) = hasChoice ? CountStability.Run(pool, settings, cancellation) : ([], []);
        var clustering = new ArrowClustering(condition)
        {
            Settings = settings,
            ArrowCount = arrows.Length,
            Pool = pool,
            Paired = search.Chosen is not null && Unmatched(search.Chosen) == 0,
            ResampledCounts = new(resampled),
            PaperClusterCount = search.PaperCount,
            PaperResampledCounts = new(paperResampled),
            Trials = new(search.Trials),
            SetAside = new(Pick(Enumerable.Range(0, pool.Length).Except(search.Kept)), "arrows"),
            Incomparable = new(others, "arrows"),
            Warnings = new([.. warnings, .. Doubts(search, resampled, settings)]),
        };
        if (search.Chosen is { } chosen)
        {
            KineticArrow[][] members = Array.ConvertAll(chosen.Partition.Members(), cluster => Pick(cluster.Select(point => search.Kept[point])));
            clustering.Clusters = new(Number(clustering, chosen, members), "clusters");
        }

        return clustering;

        KineticArrow[] Pick(IEnumerable<int> places) => [.. places.Select(place => order[place]).Order().Select(index => pool[index])];
    }

    private static ArrowCluster[] Number(ArrowClustering clustering, CountSearch.Candidate chosen, KineticArrow[][] members)
    {
        double[][] centres = chosen.Partition.Centres;
        return
        [
            .. chosen.Pairs.Select(pair => new[] { pair.First, pair.Second }.OrderBy(StartSpeed).ToArray())
                .OrderByDescending(pair => pair.Sum(cluster => members[cluster].Length)).ThenBy(pair => StartSpeed(pair[0]))
                .SelectMany(pair => pair)
                .Select((cluster, place) =>
                    new ArrowCluster(clustering, centres[cluster], members[cluster]) { Cluster = place + 1, Partner = (place ^ 1) + 1 }),
        ];

        double StartSpeed(int cluster) => centres[cluster].Take(centres[cluster].Length / 2).Sum();
    }

    private static IEnumerable<string> Doubts(CountSearch search, int[] resampled, ClusterSettings settings)
    {
        if (settings.Method == ClusterMethod.AffinityPropagation && search.Kept.Length > PreferenceScan.PointLimit)
        {
            yield return $"Affinity propagation is quadratic, so its exemplars come from a sample of {PreferenceScan.PointLimit} of the "
                + $"{search.Kept.Length} arrows. The others join the nearest.";
        }

        if (search.Chosen is not { Trial: var trial } chosen)
        {
            ClusterTrial first = search.Trials[0];
            yield return first.Verdict == ClusterVerdict.TooFewArrows || search.Kept.Length < (long)first.ClusterCount * settings.MinClusterSize
                ? $"There are too few arrows to cluster ({search.Kept.Length}, for {first.ClusterCount} clusters of at least {settings.MinClusterSize}). "
                + "Add traces, or longer ones."
                : $"The arrows form no clear clusters: at every count tried, one is too small or two are too close "
                + $"({string.Join("; ", search.Trials.Where(tried => tried.Verdict != ClusterVerdict.TooFewArrows))}). "
                + "Add traces, or force one count with -ClusterCount.";
            yield break;
        }

        if (trial.Verdict != ClusterVerdict.LargerD)
        {
            yield return $"The {trial.ClusterCount} clusters asked for do not pass the guards ({trial.Verdict}).";
        }
        else if (search.Trials.Length > 1 && trial.ClusterCount == search.Trials[^1].ClusterCount)
        {
            yield return $"The largest count tried, {trial.ClusterCount}, was chosen, so there may be more clusters. Widen -ClusterCount.";
        }

        if (search.Trials.FirstOrDefault(other => other.Verdict == ClusterVerdict.Unresolved && other.D < trial.D) is { } finer)
        {
            yield return $"{finer.ClusterCount} clusters have a smaller D than the {trial.ClusterCount} chosen, but overlap too much to be told apart. "
                + "Longer traces would show whether there are more.";
        }

        if (resampled.Count(count => count == trial.ClusterCount) is var same && 2 * same < resampled.Length)
        {
            yield return $"Only {same} of {resampled.Length} resamples of the traces give {trial.ClusterCount} clusters, so the count is uncertain. "
                + "See Clustering.ResampledCounts.";
        }

        if (Unmatched(chosen) is > 0 and var unmatched)
        {
            yield return $"In {unmatched} of {chosen.Pairs.Length} pairs, the clusters are not each other's reverse. "
                + "The count may be wrong, or some switches may run one way only, which Get-EnergyLandscape tests.";
        }
    }

    // Partners should be each other's nearest reverse. Where they are not, they were only what was left over.
    private static int Unmatched(CountSearch.Candidate chosen)
    {
        double[][] centres = chosen.Partition.Centres;
        return chosen.Pairs.Count(
            pair => Mirror(pair.First) != pair.Second || Mirror(pair.Second) != pair.First || IsSkewed(centres[pair.First], centres[pair.Second]));

        int Mirror(int cluster) => Enumerable.Range(0, centres.Length).MinBy(other => ArrowSpace.Squared(ArrowSpace.Reverse(centres[cluster]), centres[other]));
    }

    // The ratio is 0 for a true pair, and 0.58 when the three steps of a one-way cycle are forced into two clusters.
    private static bool IsSkewed(double[] centre, double[] partner) =>
        ArrowSpace.Rms(centre, ArrowSpace.Reverse(partner)) > 0.4 * ArrowSpace.Rms(centre, partner);
}
