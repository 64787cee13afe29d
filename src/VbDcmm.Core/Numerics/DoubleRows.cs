using System.Numerics;
using System.Runtime.CompilerServices;

namespace VbDcmm.Numerics;

/// <summary>Arithmetic on long rows of equal length, such as all the unknowns of a fit.</summary>
internal static class DoubleRows
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Vector<double> sums = Vector<double>.Zero;
        int index = 0;
        for (; index + Vector<double>.Count <= a.Length; index += Vector<double>.Count)
        {
            sums += new Vector<double>(a[index..]) * new Vector<double>(b[index..]);
        }

        double sum = Vector.Sum(sums);
        for (; index < a.Length; index++)
        {
            sum += a[index] * b[index];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, ReadOnlySpan<double> addend, double factor)
    {
        int index = 0;
        for (; index + Vector<double>.Count <= target.Length; index += Vector<double>.Count)
        {
            (new Vector<double>(target[index..]) + (factor * new Vector<double>(addend[index..]))).CopyTo(target[index..]);
        }

        for (; index < target.Length; index++)
        {
            target[index] += factor * addend[index];
        }
    }

    public static double[] Difference(double[] a, double[] b)
    {
        double[] difference = (double[])a.Clone();
        AddScaled(difference, b, -1);
        return difference;
    }

    /// <summary>Entry by entry.</summary>
    public static double[] Product(double[] a, double[] b)
    {
        double[] product = new double[a.Length];
        for (int index = 0; index < product.Length; index++)
        {
            product[index] = a[index] * b[index];
        }

        return product;
    }
}
