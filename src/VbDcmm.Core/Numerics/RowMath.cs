using System.Runtime.CompilerServices;

namespace VbDcmm.Numerics;

/// <summary>Sums of short rows, always added left to right, so that results do not depend on the vector width.</summary>
internal static class RowMath
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(ReadOnlySpan<double> row)
    {
        double sum = 0;
        foreach (double value in row)
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>The logarithm of a product of factors between 1e-150 and 1e150, for far less than a logarithm each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double LogProduct(ReadOnlySpan<double> factors)
    {
        (double sum, double product) = (0, 1);
        foreach (double factor in factors)
        {
            product *= factor;
            if (product is < 1e-150 or > 1e150)
            {
                (sum, product) = (sum + Math.Log(product), 1);
            }
        }

        return sum + Math.Log(product);
    }

    /// <summary>Writes a row over its sum. The two may be the same memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Normalize(ReadOnlySpan<double> from, Span<double> to)
    {
        double sum = Sum(from);
        for (int j = 0; j < from.Length; j++)
        {
            to[j] = from[j] / sum;
        }
    }

    /// <summary>Adds to the start of the target.</summary>
    public static void Add(Span<double> target, ReadOnlySpan<double> addend)
    {
        for (int index = 0; index < addend.Length; index++)
        {
            target[index] += addend[index];
        }
    }
}
