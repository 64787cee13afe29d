using System.Globalization;

namespace VbDcmm.Paper.Landscapes;

/// <summary>Makes a landscape of clustered arrows. It goes by where clusters start and end, not by their pairing.</summary>
internal static class ArrowLandscape
{
    // Stray switches, or traces that never switch, are worth a warning above this share.
    private const double StrayShare = 0.2;

    /// <summary>Always gives one: if it is not clear, it has no basins and says why.</summary>
    /// <param name="clustering">One condition's clustering.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <param name="selection">Some of its clusters, to leave the others out.</param>
    public static Landscape Of(ArrowClustering clustering, CancellationToken cancellation, IReadOnlyCollection<ArrowCluster>? selection = null)
    {
        if (FitLandscape.Of(clustering) is { } ofOneFit)
        {
            return ofOneFit;
        }

        List<string> warnings = [];
        KineticArrow[][] groups = Groups(clustering, selection, warnings, cancellation);
        if (groups.Length == 0)
        {
            return Unclear(clustering, "the arrows form no clusters.");
        }

        int[] ends = EndGroups.Of(
            [.. groups.SelectMany(
                group => new[] { Array.ConvertAll(group, arrow => arrow.Before.ToArray()), Array.ConvertAll(group, arrow => arrow.After.ToArray()) })],
            clustering.Settings.MinSeparation);
        cancellation.ThrowIfCancellationRequested();
        var tally = new BasinTally(groups, ends, clustering.Pool, clustering.Stills ?? []);
        Cloud[] clouds = tally.Clouds;
        (int A, int B)[] overlaps =
            [.. from a in Enumerable.Range(0, clouds.Length) from b in Enumerable.Range(0, a)
                where clouds[a].Resolution(clouds[b]) < clustering.Settings.MinResolution select (b, a)];
        if (IsOneCloud([.. clouds], clustering.Settings.MinResolution))
        {
            return Unclear(clustering, "the states' rates form one spread, with no gap between basins.");
        }

        if (overlaps.Length > 0)
        {
            warnings.Add($"Basins overlap ({string.Join("; ", overlaps.Select(pair => $"{pair.A + 1} and {pair.B + 1}"))}). They may be parts of one, "
                + "and how they share the time is uncertain.");
        }

        return tally.Network().ToLandscape(
            tally.TraceCount, [.. warnings, .. LeftOut(clustering, tally)]) with
        { Clustering = clustering, StraySwitchCount = tally.StraySwitchCount };
    }

    private static KineticArrow[][] Groups(
        ArrowClustering clustering, IReadOnlyCollection<ArrowCluster>? selection, List<string> warnings, CancellationToken cancellation)
    {
        bool whole = selection is null || selection.Count == clustering.ClusterCount;
        if (!whole)
        {
            warnings.Add($"Only {selection!.Count} of the {clustering.ClusterCount} clusters were given. The landscape leaves the others out.");
        }
        else if (!clustering.Paired && clustering.Trials.Count > 1 && Mirrored(clustering, cancellation) is var groups
            && groups.Length > clustering.ClusterCount)
        {
            // Missing reverses can force different paths into one cluster, whose ends then mean nothing.
            warnings.Add("The clusters do not come in pairs, so the paths were found by clustering the arrows together with their reverses.");
            return groups;
        }

        return [.. clustering.Clusters.Where(cluster => whole || selection!.Contains(cluster)).Select(cluster => cluster.Arrows.ToArray())];
    }

    /// <summary>
    /// With its reverses, even a one-way path makes a pair of clusters. Each then holds the arrows of both ways, so it must be twice the size.
    /// </summary>
    private static KineticArrow[][] Mirrored(ArrowClustering clustering, CancellationToken cancellation)
    {
        ClusterSettings settings =
            clustering.Settings with { Resamples = 0, MinClusterSize = (int)Math.Min(int.MaxValue, 2L * clustering.Settings.MinClusterSize) };
        ArrowClustering both = ArrowGrouping.Run([.. clustering.Pool, .. clustering.Pool.Select(arrow => arrow.Reversed())], settings, cancellation)[0];
        return [.. both.Clusters.Select(cluster => cluster.Arrows.ToArray())];
    }

    /// <summary>Whether merging the basins that overlap most, again and again, leaves only one. Any wide cloud can be cut into clusters.</summary>
    private static bool IsOneCloud(List<Cloud> clouds, double minResolution)
    {
        while (clouds.Count > 1)
        {
            var (one, other) = clouds.SelectMany((a, index) => clouds.Take(index), (a, b) => (a, b)).MinBy(pair => pair.a.Resolution(pair.b));
            if (one.Resolution(other) >= minResolution)
            {
                return false;
            }

            clouds = [.. clouds.Except([one, other]), one.With(other)];
        }

        return true;
    }

    private static Landscape Unclear(ArrowClustering clustering, string why) => new(clustering.Condition)
    {
        Clustering = clustering,
        StraySwitchCount = clustering.Pool.Sum(arrow => arrow.SwitchCount),
        Warnings = new([$"There is no clear landscape: {why} More traces or longer ones may show one, and so may an ensemble."]),
    };

    private static IEnumerable<string> LeftOut(ArrowClustering clustering, BasinTally tally)
    {
        if (tally.StraySwitchCount > StrayShare * tally.SwitchCount)
        {
            yield return string.Create(CultureInfo.InvariantCulture,
                $"{tally.StraySwitchCount} of the {tally.SwitchCount} switches lie on no path, so there may be more paths or basins.");
        }

        if (clustering.Stills is null)
        {
            yield return "Arrows come only from traces that switch, so switch rates may be too high, and long-lived basins too empty. "
                + "Pipe in the fits instead, to count the other traces too.";
        }
        else if (tally.TraceCount + tally.StrayStillCount is var traces && clustering.Stills.Length > StrayShare * traces)
        {
            yield return $"{clustering.Stills.Length} traces show no switch. Brief visits go unseen in them, so switch rates may be lower than an ensemble's."
                + (tally.StrayStillCount == 0 ? "" : $" {tally.StrayStillCount} of them match no basin and are left out.");
        }
    }
}
