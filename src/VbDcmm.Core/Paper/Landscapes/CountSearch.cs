namespace VbDcmm.Paper.Landscapes;

/// <summary>Chooses the number of clusters. It sees only points, in shuffled order, so a resample can be put through it too.</summary>
/// <param name="Kept">The indices of the points that were clustered; the rest were set aside.</param>
/// <param name="Trials">Every count tried.</param>
/// <param name="PaperCount">The count by the paper's rule; 0 if it rejects them all.</param>
/// <param name="Chosen">The count that won, if any did. Its labels follow <paramref name="Kept"/>.</param>
internal sealed record CountSearch(int[] Kept, ClusterTrial[] Trials, int PaperCount, CountSearch.Candidate? Chosen)
{
    // Cutting a cloud in two lowers D by itself, seldom by more than a quarter. Overlapping clusters must do better.
    private const double OverlapHandicap = 2.0 / 3;

    // The paper rejects a count where most clusters have fewer arrows than this.
    private const int PaperClusterSize = 10;

    public static CountSearch Run(double[][] all, ClusterSettings settings, CancellationToken cancellation)
    {
        int[] kept = Trim(all, settings, cancellation), counts = settings.EvenCounts;
        double[][] points = Array.ConvertAll(kept, index => all[index]);
        var candidates = new Candidate?[counts.Length];
        Partition?[]? scanned = settings.Method == ClusterMethod.AffinityPropagation ? PreferenceScan.Run(points, counts, settings, cancellation) : null;
        Parallel.For(0, counts.Length, new() { MaxDegreeOfParallelism = settings.Threads, CancellationToken = cancellation }, i =>
        {
            Partition? partition = points.Length < counts[i] ? null
                : scanned is not null ? scanned[i]
                : settings.Method == ClusterMethod.KMedians ? KMedians.Run(points, counts[i], settings, cancellation)
                : KMeans.Run(points, counts[i], settings, cancellation);
            candidates[i] = partition is null ? null : Judge(points, partition, settings);
        });

        // A user who names one count gets it, whatever the guards say.
        Candidate? chosen = counts.Length == 1 ? candidates[0] : Choose(candidates, settings);
        ClusterTrial[] trials =
        [
            .. candidates.Select((one, i) => one is null
                ? new(counts[i]) { Verdict = scanned is null || points.Length < counts[i] ? ClusterVerdict.TooFewArrows : ClusterVerdict.NotReached }
                : ReferenceEquals(one, chosen) ? one.Trial with { Verdict = ClusterVerdict.Chosen } : one.Trial),
        ];
        return new(kept, trials, ByPaper(candidates), chosen);
    }

    /// <summary>The least D among the counts where at least half of the clusters are large.</summary>
    private static int ByPaper(Candidate?[] candidates) => candidates.OfType<Candidate>()
        .Where(candidate => 2 * candidate.Partition.Members().Count(cluster => cluster.Length >= PaperClusterSize) >= candidate.Trial.ClusterCount)
        .MinBy(candidate => candidate.Trial.D)?.Trial.ClusterCount ?? 0;

    /// <summary>The least D among the counts that pass the guards. Marks those that lose only because their clusters overlap.</summary>
    private static Candidate? Choose(Candidate?[] candidates, ClusterSettings settings)
    {
        Candidate? best = null;
        for (int i = 0; i < candidates.Length; i++)
        {
            if (candidates[i] is not { Trial: { Verdict: ClusterVerdict.LargerD } trial } candidate || trial.D >= best?.Trial.D)
            {
                continue;
            }

            if (trial.Resolution < settings.MinResolution && trial.D > OverlapHandicap * best?.Trial.D)
            {
                candidates[i] = candidate with { Trial = trial with { Verdict = ClusterVerdict.Unresolved } };
            }
            else
            {
                best = candidate;
            }
        }

        return best;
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
            Preference = partition.Preference,
            SmallestCluster = smallest,
            Separation = separation,
            Resolution = Enumerable.Range(0, centres.Length)
                .SelectMany(a => Enumerable.Range(0, a).Select(b => Resolution(centres[a], members[a], centres[b], members[b]))).Min(),
            Verdict = smallest < Math.Max(settings.MinClusterSize, settings.MinClusterFraction * points.Length) ? ClusterVerdict.SmallCluster
                : separation < settings.MinSeparation ? ClusterVerdict.CloseCenters
                : ClusterVerdict.LargerD,
        });
    }

    private static double Resolution(double[] centre, double[][] points, double[] otherCentre, double[][] otherPoints)
    {
        double gap = ArrowSpace.Squared(centre, otherCentre);
        double squares = points.Sum(point => Offset(point, centre, otherCentre)) + otherPoints.Sum(point => Offset(point, otherCentre, centre));
        return gap > 0 ? Math.Sqrt(gap * Math.Max(1, points.Length + otherPoints.Length - 2) / squares) : 0;

        // The squared offset from a point's own centre along the line, by the law of cosines.
        double Offset(double[] point, double[] own, double[] other) =>
            Math.Pow(ArrowSpace.Squared(point, own) + gap - ArrowSpace.Squared(point, other), 2) / (4 * gap);
    }

    /// <summary>A paired partition. Its trial says LargerD if it passes the guards.</summary>
    internal sealed record Candidate(Partition Partition, (int First, int Second)[] Pairs, ClusterTrial Trial);
}
