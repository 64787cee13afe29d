using VbDcmm.Numerics;

namespace VbDcmm.Paper.Landscapes;

/// <summary>Chooses the count of clusters again on bootstrap resamples of the traces. A trace's arrows are drawn together, as they share its states.</summary>
internal static class CountStability
{
    // These hold the default resamples to about the cost of the search itself.
    private const int Restarts = 10, ArrowLimit = 1000;

    /// <summary>The count chosen on each resample, and that by the paper's rule, each in rising order; 0 where none passes.</summary>
    public static (int[] Resolved, int[] Paper) Run(KineticArrow[] pool, ClusterSettings settings, CancellationToken cancellation)
    {
        double[][][] traces = [.. pool.GroupBy(arrow => arrow.Name).Select(trace => trace.Select(ArrowSpace.Point).ToArray())];
        int[] counts = new int[settings.ResampleCount], paperCounts = new int[settings.ResampleCount];
        Parallel.For(0, counts.Length, new() { MaxDegreeOfParallelism = settings.Threads, CancellationToken = cancellation }, resample =>
        {
            var random = new SeededRandom(settings.Seed, -1L - resample);
            List<double[]> points = [];
            for (int drawn = 0; drawn < traces.Length && points.Count < ArrowLimit; drawn++)
            {
                points.AddRange(traces[random.Next(traces.Length)]);
            }

            ClusterSettings quick = settings with { Restarts = Math.Min(settings.Restarts, Restarts), Threads = 1, Seed = random.Next() };
            var search = CountSearch.Run([.. points], quick, cancellation);
            counts[resample] = search.Chosen?.Trial.ClusterCount ?? 0;
            paperCounts[resample] = search.PaperCount;
        });
        return ([.. counts.Order()], [.. paperCounts.Order()]);
    }
}
