namespace VbDcmm.Landscapes;

/// <summary>Chooses the number of clusters. It sees only points, in shuffled order, so a resample can be put through it too.</summary>
/// <param name="Kept">The indices of the points that were clustered; the rest were set aside.</param>
/// <param name="Trials">Every count tried.</param>
/// <param name="Chosen">The count that won, if any did. Its labels follow <paramref name="Kept"/>.</param>
internal sealed record CountSearch(int[] Kept, ClusterTrial[] Trials, CountSearch.Candidate? Chosen)
{
    public static CountSearch Run(double[][] all, ClusterSettings settings, CancellationToken cancellation)
    {
        int[] kept = Trim(all, settings, cancellation), counts = settings.EvenCounts;
        double[][] points = Array.ConvertAll(kept, index => all[index]);
        var candidates = new Candidate?[counts.Length];
        Parallel.For(0, counts.Length, new() { MaxDegreeOfParallelism = settings.Threads, CancellationToken = cancellation }, i =>
        {
            Partition? partition = points.Length < counts[i] ? null : KMeans.Run(points, counts[i], settings, cancellation);
            candidates[i] = partition is null ? null : Judge(points, partition, settings);
        });

        // A user who names one count gets it, whatever the guards say.
        Candidate? chosen = counts.Length == 1 ? candidates[0] : candidates.Where(one => one?.Trial.Verdict == ClusterVerdict.LargerD).MinBy(one => one!.Trial.D);
        ClusterTrial[] trials =
        [
            .. candidates.Select((one, i) => one is null ? new(counts[i]) { Verdict = ClusterVerdict.TooFewArrows }
                : ReferenceEquals(one, chosen) ? one.Trial with { Verdict = ClusterVerdict.Chosen } : one.Trial),
        ];
        return new(kept, trials, chosen);
    }

    private static int[] Trim(double[][] points, ClusterSettings settings, CancellationToken cancellation)
    {
        int strays = (int)((settings.OutlierFraction * points.Length) + 0.5 - 1e-9);
        double[] isolation = strays == 0 ? new double[points.Length] : ArrowSpace.Isolation(points, settings.NeighborRank, cancellation);
        return [.. Enumerable.Range(0, points.Length).OrderBy(index => isolation[index]).SkipLast(strays).Order()];
    }

    private static Candidate Judge(double[][] points, Partition partition, ClusterSettings settings)
    {
        double[][] centres = partition.Centres;
        double[][][] members = Array.ConvertAll(partition.Members(), cluster => Array.ConvertAll(cluster, index => points[index]));
        var pairs = Pairing.Of(centres);
        int smallest = members.Min(cluster => cluster.Length);
        double separation = centres.SelectMany((centre, c) => centres.Take(c).Select(other => ArrowSpace.Rms(centre, other))).Min();
        return new(partition, pairs, new(centres.Length)
        {
            D = pairs.Average(pair => Pairing.Distance(members[pair.First], members[pair.Second])),
            SmallestCluster = smallest,
            Separation = separation,
            Verdict = smallest < Math.Max(settings.MinClusterSize, settings.MinClusterFraction * points.Length) ? ClusterVerdict.SmallCluster
                : separation < settings.MinSeparation ? ClusterVerdict.CloseCenters
                : ClusterVerdict.LargerD,
        });
    }

    /// <summary>A paired partition. Its trial says LargerD if it passes the guards.</summary>
    internal sealed record Candidate(Partition Partition, (int First, int Second)[] Pairs, ClusterTrial Trial);
}
