using System.Numerics;
using System.Runtime.CompilerServices;

namespace VbDcmm.Numerics;

/// <summary>Long rows of floats, a vector at a time.</summary>
internal static class FloatRows
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<float> target, ReadOnlySpan<float> addend, float factor)
    {
        int index = 0;
        for (; index + Vector<float>.Count <= target.Length; index += Vector<float>.Count)
        {
            (new Vector<float>(target[index..]) + (factor * new Vector<float>(addend[index..]))).CopyTo(target[index..]);
        }

        for (; index < target.Length; index++)
        {
            target[index] += factor * addend[index];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Widen(ReadOnlySpan<float> source, Span<double> target)
    {
        for (int index = 0; index < source.Length; index++)
        {
            target[index] = source[index];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        Vector<float> sums = Vector<float>.Zero;
        int index = 0;
        for (; index + Vector<float>.Count <= a.Length; index += Vector<float>.Count)
        {
            sums += new Vector<float>(a[index..]) * new Vector<float>(b[index..]);
        }

        double sum = Vector.Sum(sums);
        for (; index < a.Length; index++)
        {
            sum += a[index] * b[index];
        }

        return sum;
    }
}
