using System.Numerics;
using System.Runtime.CompilerServices;

namespace VbDcmm.Numerics;

/// <summary>
/// Quantiles of values that are not NaN, which are reordered. MathNet's take four times as long, since noise defeats the prediction
/// of their branches.
/// </summary>
internal static class OrderStatistics
{
    public static double Median<T>(Span<T> values) where T : unmanaged, IFloatingPoint<T> => Quantile(values, 0.5);

    /// <summary>By Hyndman and Fan's eighth definition, as in MathNet. NaN if there are no values.</summary>
    public static double Quantile<T>(Span<T> values, double share) where T : unmanaged, IFloatingPoint<T>
    {
        if (values.IsEmpty)
        {
            return double.NaN;
        }

        double place = Math.Clamp((((3.0 * values.Length) + 1) * share / 3) - (2.0 / 3), 0, values.Length - 1);
        int rank = (int)place;
        double lower = double.CreateTruncating(Select(values, rank));
        return rank + 1 == values.Length ? lower : double.Lerp(lower, double.CreateTruncating(Least(values[(rank + 1)..])), place - rank);
    }

    /// <summary>Puts the value of a rank, from 0, in that place, with none smaller after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Select<T>(Span<T> values, int rank) where T : unmanaged, IFloatingPoint<T>
    {
        while (true)
        {
            (T first, T middle, T last) = (values[values.Length / 4], values[values.Length / 2], values[^1]);
            T pivot = T.Max(T.Min(first, middle), T.Min(T.Max(first, middle), last));
            int below = MoveFirst<T, No>(values, pivot);
            if (rank < below)
            {
                values = values[..below];
                continue;
            }

            // Only the least value can leave nothing below it. Its copies are then set aside.
            int passed = below > 0 ? below : MoveFirst<T, Yes>(values, pivot);
            if (rank < passed || passed == 0)
            {
                return pivot;
            }

            values = values[passed..];
            rank -= passed;
        }
    }

    /// <summary>Lomuto's partition, with no branch. Returns how many lie below the pivot, or on it too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int MoveFirst<T, TOrEqual>(Span<T> values, T pivot) where T : unmanaged, IFloatingPoint<T> where TOrEqual : IFlag
    {
        int count = 0;
        foreach (ref T place in values)
        {
            T value = place;
            place = values[count];
            values[count] = value;
            count += Unsafe.BitCast<bool, byte>(TOrEqual.IsSet ? value <= pivot : value < pivot);
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Least<T>(Span<T> values) where T : unmanaged, IFloatingPoint<T>
    {
        T least = values[0];
        foreach (T value in values)
        {
            least = value < least ? value : least;
        }

        return least;
    }
}
