using System.Runtime.CompilerServices;

namespace VbDcmm.Paper.Landscapes;

/// <summary>Lloyd's method in city-block distance, where the best centre is each coordinate's median.</summary>
internal sealed class KMedians(double[][] points)
{
    private const int PassLimit = 50;

    // Sorted once, so that one sweep of a coordinate finds every cluster's median.
    private readonly int[][] orders = [.. points[0].Select((_, d) => Enumerable.Range(0, points.Length).OrderBy(i => points[i][d]).ToArray())];

    public static Partition? Run(double[][] points, int count, ClusterSettings settings, CancellationToken cancellation) =>
        KMeans.BestStart(points, count, settings, some =>
        {
            var medians = new KMedians(some);
            return seeds => medians.Settle(seeds, cancellation);
        });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Partition? Partition, double Cost) Settle(double[][] seeds, CancellationToken cancellation)
    {
        int[] labels = new int[points.Length], sizes = new int[seeds.Length];
        double[][] centres = seeds;
        for (int pass = 0; ; pass++)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.Clear(sizes);
            (bool moved, double cost) = (pass == 0, 0);
            for (int i = 0; i < points.Length; i++)
            {
                (int home, double least) = (0, double.PositiveInfinity);
                for (int c = 0; c < centres.Length; c++)
                {
                    double distance = ArrowSpace.CityBlock(points[i], centres[c]);
                    (home, least) = distance < least ? (c, distance) : (home, least);
                }

                moved |= labels[i] != home;
                sizes[labels[i] = home]++;
                cost += least;
            }

            if (Array.IndexOf(sizes, 0) >= 0)
            {
                return (null, double.PositiveInfinity);
            }

            if (!moved || pass == PassLimit)
            {
                return (new(labels, centres), cost);
            }

            centres = Medians(labels, sizes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] Medians(int[] labels, int[] sizes)
    {
        double[][] centres = Array.ConvertAll(sizes, _ => new double[orders.Length]);
        int[] seen = new int[sizes.Length];
        for (int d = 0; d < orders.Length; d++)
        {
            Array.Clear(seen);
            foreach (int i in orders[d])
            {
                // The two middle ranks are the same one in a cluster of odd size.
                int c = labels[i], rank = seen[c]++, middles = (rank == (sizes[c] - 1) / 2 ? 1 : 0) + (rank == sizes[c] / 2 ? 1 : 0);
                if (middles > 0)
                {
                    centres[c][d] += 0.5 * middles * points[i][d];
                }
            }
        }

        return centres;
    }
}
