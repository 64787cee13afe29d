namespace VbDcmm.Paper.Landscapes;

/// <summary>Finds the preferences at which affinity propagation gives each count of clusters. Some counts come at none.</summary>
internal static class PreferenceScan
{
    /// <summary>Exemplars are sought among at most this many points: the first, in a shuffled list. The others join the nearest.</summary>
    public const int PointLimit = 1000;

    private const int Halvings = 16, Refinements = 4;

    /// <summary>A partition, or null, for each count.</summary>
    public static Partition?[] Run(double[][] points, int[] counts, ClusterSettings settings, CancellationToken cancellation)
    {
        double[][] sample = points[..Math.Min(points.Length, PointLimit)];

        // An exemplar costs minus the preference, so at the whole scatter a second one cannot pay.
        double scatter = sample.Length < 2 ? 0 : sample.Min(a => sample.Sum(b => ArrowSpace.Squared(a, b)));
        if (scatter == 0)
        {
            return new Partition?[counts.Length];
        }

        var propagation = new AffinityPropagation(sample, settings.Seed);
        var tried = new SortedList<double, int[]>();
        for (int step = 0; step < Halvings && !tried.Values.Any(found => found.Length > counts[^1] && found.Length < sample.Length); step += 2)
        {
            Try([-scatter / Math.Pow(2, step), -scatter / Math.Pow(2, step + 1)]);
        }

        for (int round = 0; round < Refinements; round++)
        {
            int[] missing = [.. counts.Except(tried.Values.Select(found => found.Length))];
            Try([.. tried.Zip(tried.Skip(1)).Where(gap => missing.Any(count => gap.First.Value.Length < count && count < gap.Second.Value.Length))
                .Select(gap => -Math.Sqrt(gap.First.Key * gap.Second.Key))]);
        }

        return Array.ConvertAll(counts, count => tried.Where(one => one.Value.Length == count)
            .Select(one => Gather(points, [.. one.Value.Select(index => sample[index])], one.Key)).OfType<Partition>()
            .MinBy(partition => points.Select((point, i) => ArrowSpace.Squared(point, partition.Centres[partition.Labels[i]])).Sum()));

        void Try(double[] preferences)
        {
            int[][] found = new int[preferences.Length][];
            Parallel.For(0, found.Length, new() { MaxDegreeOfParallelism = settings.Threads, CancellationToken = cancellation },
                i => found[i] = propagation.Exemplars(preferences[i], cancellation));
            foreach (var (preference, exemplars) in preferences.Zip(found).Where(one => one.Second.Length > 0))
            {
                tried[preference] = exemplars;
            }
        }
    }

    /// <summary>Each point joins its nearest exemplar. A centre is its cluster's mean, which is steadier than the exemplar.</summary>
    private static Partition? Gather(double[][] points, double[][] exemplars, double preference)
    {
        var partition =
            new Partition([.. points.Select(point => Enumerable.Range(0, exemplars.Length).MinBy(c => ArrowSpace.Squared(point, exemplars[c])))], exemplars);
        int[][] members = partition.Members();
        return members.Any(cluster => cluster.Length == 0) ? null : partition with
        {
            Centres = Array.ConvertAll(members, cluster => points[0].Select((_, d) => cluster.Average(i => points[i][d])).ToArray()),
            Preference = preference,
        };
    }
}
