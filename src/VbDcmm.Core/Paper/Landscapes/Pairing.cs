using System.Numerics;
using System.Runtime.CompilerServices;

namespace VbDcmm.Paper.Landscapes;

/// <summary>Matches each cluster with the one that runs the other way.</summary>
internal static class Pairing
{
    // A pair of clusters is compared arrow by arrow up to this many distances; past it, each arrow meets at least LeastPartners.
    private const int DistanceBudget = 1_000_000, LeastPartners = 50;

    /// <summary>
    /// The pairs with the least sum of squared distances from one centre to the reverse of the other. Exact, by dynamic programming over subsets.
    /// </summary>
    public static (int First, int Second)[] Of(double[][] centres)
    {
        double[][] reverses = Array.ConvertAll(centres, ArrowSpace.Reverse);
        var solved = new Dictionary<int, (double Cost, int Partner)> { [0] = (0, 0) };
        var pairs = new List<(int, int)>();
        for (int left = (1 << centres.Length) - 1; left != 0;)
        {
            int first = BitOperations.TrailingZeroCount(left), second = Solve(left).Partner;
            pairs.Add((first, second));
            left ^= (1 << first) | (1 << second);
        }

        return [.. pairs];

        (double Cost, int Partner) Solve(int left)
        {
            if (solved.TryGetValue(left, out var best))
            {
                return best;
            }

            int first = BitOperations.TrailingZeroCount(left);
            best = (double.PositiveInfinity, 0);
            for (int rest = left & (left - 1); rest != 0; rest &= rest - 1)
            {
                int second = BitOperations.TrailingZeroCount(rest);
                double cost = ArrowSpace.Squared(centres[first], reverses[second]) + Solve(left ^ (1 << first) ^ (1 << second)).Cost;
                best = cost < best.Cost ? (cost, second) : best;
            }

            return solved[left] = best;
        }
    }

    /// <summary>The mean distance from one cluster's points to the reverses of another's. Both lists are in shuffled order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Distance(double[][] first, double[][] second)
    {
        (double[][] many, double[][] few) = first.Length >= second.Length ? (first, second) : (second, first);
        few = Array.ConvertAll(few, ArrowSpace.Reverse);
        int partners = Math.Min(few.Length, Math.Max(LeastPartners, DistanceBudget / many.Length)), next = 0;
        double sum = 0;
        foreach (double[] point in many)
        {
            for (int met = 0; met < partners; met++)
            {
                sum += Math.Sqrt(ArrowSpace.Squared(point, few[next]));
                next = next + 1 == few.Length ? 0 : next + 1;
            }
        }

        return sum / many.Length / partners;
    }
}
