using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VbDcmm.Numerics;

/// <summary>Arithmetic on long rows of equal length, such as all the unknowns of a fit.</summary>
internal static class DoubleRows
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector<double>> left = MemoryMarshal.Cast<double, Vector<double>>(a), right = MemoryMarshal.Cast<double, Vector<double>>(b)[..left.Length];
        Vector<double> sums = Vector<double>.Zero;
        for (int index = 0; index < left.Length; index++)
        {
            sums += left[index] * right[index];
        }

        double sum = Vector.Sum(sums);
        for (int index = left.Length * Vector<double>.Count; index < a.Length; index++)
        {
            sum += a[index] * b[index];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, ReadOnlySpan<double> addend, double factor)
    {
        Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(target);
        ReadOnlySpan<Vector<double>> terms = MemoryMarshal.Cast<double, Vector<double>>(addend)[..sums.Length];
        for (int index = 0; index < sums.Length; index++)
        {
            sums[index] += factor * terms[index];
        }

        for (int index = sums.Length * Vector<double>.Count; index < target.Length; index++)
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
