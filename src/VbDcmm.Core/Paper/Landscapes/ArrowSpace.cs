using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace VbDcmm.Paper.Landscapes;

/// <summary>Arrows as points: Before, then After. With 2N(N-1) coordinates, a point's length is a multiple of 4.</summary>
internal static class ArrowSpace
{
    /// <summary>Work that compares every arrow with every other, or repeats for each start, uses this many: the first, in a shuffled list.</summary>
    public const int SampleSize = 2000;

    public static double[] Point(KineticArrow arrow) => [.. arrow.Before.Span, .. arrow.After.Span];

    public static double[] Reverse(double[] point) => [.. point.AsSpan(point.Length / 2), .. point.AsSpan(0, point.Length / 2)];

    /// <summary>The squared distance. The width is fixed, so that sums round alike on every processor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Squared(double[] a, double[] b)
    {
        ref double x = ref MemoryMarshal.GetArrayDataReference(a), y = ref MemoryMarshal.GetArrayDataReference(b);
        Vector128<double> first = default, second = default;
        for (nuint i = 0, end = (nuint)Math.Min(a.Length, b.Length); i + 4 <= end; i += 4)
        {
            Vector128<double> low = Vector128.LoadUnsafe(ref x, i) - Vector128.LoadUnsafe(ref y, i);
            Vector128<double> high = Vector128.LoadUnsafe(ref x, i + 2) - Vector128.LoadUnsafe(ref y, i + 2);
            first += low * low;
            second += high * high;
        }

        first += second;
        return first[0] + first[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double CityBlock(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += Math.Abs(a[i] - b[i]);
        }

        return sum;
    }

    /// <summary>The distance as a root mean square per coordinate, which means the same for any number of levels.</summary>
    public static double Rms(double[] a, double[] b) => Math.Sqrt(Squared(a, b) / a.Length);

    /// <summary>For each point, the squared distance to its rank-th nearest neighbour among the sample's other points and all its reverses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Isolation(double[][] points, int rank, CancellationToken cancellation)
    {
        double[][] sample = points[..Math.Min(points.Length, SampleSize)];
        double[][] others = [.. sample, .. sample.Select(Reverse)];
        double[] isolation = new double[points.Length], nearest = new double[Math.Min(rank, others.Length - 1)];
        for (int i = 0; i < points.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.Fill(nearest, double.PositiveInfinity);
            int self = i < sample.Length ? i : -1;
            for (int j = 0; j < others.Length; j++)
            {
                double distance = Squared(points[i], others[j]);
                if (distance < nearest[^1] && j != self)
                {
                    int place = nearest.Length - 1;
                    for (; place > 0 && nearest[place - 1] > distance; place--)
                    {
                        nearest[place] = nearest[place - 1];
                    }

                    nearest[place] = distance;
                }
            }

            isolation[i] = nearest[^1];
        }

        return isolation;
    }
}
