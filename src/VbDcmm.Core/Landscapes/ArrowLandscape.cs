namespace VbDcmm.Landscapes;

/// <summary>Makes a landscape of clustered arrows. It goes by where clusters start and end, not by their pairing.</summary>
internal static class ArrowLandscape
{
    /// <summary>Always gives one: if it is not clear, it has no basins and says why.</summary>
    /// <param name="clustering">One condition's clustering.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <param name="selection">Some of its clusters, to leave the others out.</param>
    public static Landscape Of(ArrowClustering clustering, CancellationToken cancellation, IReadOnlyCollection<ArrowCluster>? selection = null)
    {
        if (clustering.ClusterCount == 0)
        {
            return Unclear(clustering, "the arrows form no clusters. Add traces, or longer ones, or fit them together with Measure-VbDcmmEnsemble.");
        }

        List<string> warnings = [];
        bool whole = selection is null || selection.Count == clustering.ClusterCount;
        KineticArrow[][] groups = [.. clustering.Clusters.Where(cluster => whole || selection!.Contains(cluster)).Select(cluster => cluster.Arrows.ToArray())];
        KineticArrow[] arrows = [.. clustering.Clusters.SelectMany(cluster => cluster.Arrows).Concat(clustering.SetAside).Order(KineticArrow.Order)];
        if (!whole)
        {
            warnings.Add($"Only {groups.Length} of the {clustering.ClusterCount} clusters were given. The landscape leaves the others out.");
        }

        int[] basins = EndGroups.Of(
            [.. groups.SelectMany(group => new[] { Array.ConvertAll(group, arrow => arrow.Before.ToArray()), Array.ConvertAll(group, arrow => arrow.After.ToArray()) })],
            clustering.Settings.MinSeparation);
        cancellation.ThrowIfCancellationRequested();
        var tally = new BasinTally(groups, basins, arrows, clustering.Stills ?? []);
        warnings.AddRange(Doubts(clustering, tally));
        return tally.Network().ToLandscape(tally.TraceCount, warnings) with { Clustering = clustering, StraySwitchCount = tally.StraySwitchCount };
    }

    private static Landscape Unclear(ArrowClustering clustering, string why) => new(clustering.Condition)
    {
        Clustering = clustering,
        Warnings = new([$"There is no clear landscape: {why}"]),
    };

    private static IEnumerable<string> Doubts(ArrowClustering clustering, BasinTally tally)
    {
        if (clustering.Stills is null)
        {
            yield return "Arrows come only from traces that switch, so switch rates may be too high, and long-lived basins too empty. Pipe in the fits instead, to count the other traces too.";
        }
    }
}
