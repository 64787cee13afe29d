using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Paper.Landscapes;

/// <summary>
/// k-means from greedy k-means++ starts (Arthur and Vassilvitskii, 2007), moving one point at a time (Hartigan, 1975),
/// which escapes many of the optima where Lloyd's method stops.
/// </summary>
internal static class KMeans
{
    private const int PassLimit = 50, CandidatesPerCentre = 3;

    public delegate (Partition? Partition, double Cost) Settler(double[][] seeds);

    /// <summary>The best of many starts on a sample, settled on all the points. Null if fewer than <paramref name="count"/> differ.</summary>
    public static Partition? Run(double[][] points, int count, ClusterSettings settings, CancellationToken cancellation) =>
        BestStart(points, count, settings, some => seeds => Settle(some, seeds, cancellation));

    /// <summary>The same for any method that, given points, settles centres on them.</summary>
    public static Partition? BestStart(double[][] points, int count, ClusterSettings settings, Func<double[][], Settler> method)
    {
        double[][] sample = points[..Math.Min(points.Length, ArrowSpace.SampleSize)];
        Settler settle = method(sample);
        var random = new SeededRandom(settings.Seed, count);
        (Partition? Partition, double Cost) best = (null, double.PositiveInfinity);
        for (int start = 0; start < settings.Restarts; start++)
        {
            if (Seeds(sample, count, random) is not { } seeds)
            {
                return null;
            }

            var found = settle(seeds);
            best = found.Cost < best.Cost ? found : best;
        }

        return sample.Length == points.Length || best.Partition is null ? best.Partition : method(points)(best.Partition.Centres).Partition;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][]? Seeds(double[][] points, int count, SeededRandom random)
    {
        double[][] seeds = new double[count][];
        double[] gaps = new double[points.Length], trial = new double[points.Length], kept = new double[points.Length];
        Array.Fill(gaps, double.PositiveInfinity);
        double total = 1;
        for (int c = 0; c < count; c++)
        {
            if (total == 0)
            {
                return null;
            }

            double least = double.PositiveInfinity;
            for (int attempt = 0; attempt < (c == 0 ? 1 : CandidatesPerCentre); attempt++)
            {
                int pick = c == 0 ? random.Next(points.Length) : 0;
                for (double left = random.NextDouble() * total; c > 0 && pick < points.Length - 1 && (left -= gaps[pick]) >= 0;)
                {
                    pick++;
                }

                double sum = 0;
                for (int i = 0; i < points.Length; i++)
                {
                    sum += trial[i] = Math.Min(gaps[i], ArrowSpace.Squared(points[i], points[pick]));
                }

                if (sum < least)
                {
                    (least, seeds[c], kept, trial) = (sum, points[pick], trial, kept);
                }
            }

            (total, gaps, kept) = (least, kept, gaps);
        }

        return seeds;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Partition? Partition, double Cost) Settle(double[][] points, double[][] seeds, CancellationToken cancellation)
    {
        int[] labels = new int[points.Length], sizes = new int[seeds.Length];
        double[][] centres = Array.ConvertAll(seeds, seed => new double[seed.Length]);
        double[] joining = new double[seeds.Length];
        Array.Fill(joining, 1);
        for (int i = 0; i < points.Length; i++)
        {
            int home = labels[i] = Nearest(points[i], seeds, joining, -1, double.PositiveInfinity);
            Pull(centres[home], points[i], 1.0 / ++sizes[home]);
        }

        // Joining a cluster of n adds n/(n+1) of the squared distance to the cost; leaving saves n/(n-1) of it.
        joining = Array.ConvertAll(sizes, size => size / (size + 1.0));
        for (int pass = 0, moves = 1; moves > 0 && pass < PassLimit; pass++)
        {
            cancellation.ThrowIfCancellationRequested();
            moves = 0;
            for (int i = 0; i < points.Length; i++)
            {
                int from = labels[i];
                double saving = sizes[from] < 2 ? 0 : ArrowSpace.Squared(points[i], centres[from]) * sizes[from] / (sizes[from] - 1);
                int to = labels[i] = Nearest(points[i], centres, joining, from, saving - 1e-12);
                if (to != from)
                {
                    Pull(centres[from], points[i], -1.0 / --sizes[from]);
                    Pull(centres[to], points[i], 1.0 / ++sizes[to]);
                    (joining[from], joining[to]) = (sizes[from] / (sizes[from] + 1.0), sizes[to] / (sizes[to] + 1.0));
                    moves++;
                }
            }
        }

        double cost = 0;
        for (int i = 0; i < points.Length; i++)
        {
            cost += ArrowSpace.Squared(points[i], centres[labels[i]]);
        }

        return Array.IndexOf(sizes, 0) >= 0 ? (null, double.PositiveInfinity) : (new(labels, centres), cost);
    }

    /// <summary>The centre whose weighted squared distance is least, or <paramref name="home"/> if none is under <paramref name="least"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Nearest(double[] point, double[][] centres, double[] weights, int home, double least)
    {
        int best = home;
        for (int c = 0; c < centres.Length; c++)
        {
            double cost = weights[c] * ArrowSpace.Squared(point, centres[c]);
            if (cost < least && c != home)
            {
                (best, least) = (c, cost);
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Pull(double[] centre, double[] point, double share)
    {
        for (int d = 0; d < centre.Length; d++)
        {
            centre[d] += share * (point[d] - centre[d]);
        }
    }
}
