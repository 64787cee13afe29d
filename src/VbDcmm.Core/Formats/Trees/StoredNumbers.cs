using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VbDcmm.Formats.Trees;

/// <summary>Numbers as binary files store them.</summary>
internal static class StoredNumbers
{
    public static double[] Widen<T>(ReadOnlySpan<byte> bytes) where T : unmanaged, INumber<T> => WidenAll(MemoryMarshal.Cast<byte, T>(bytes));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] WidenAll<T>(ReadOnlySpan<T> stored) where T : unmanaged, INumber<T>
    {
        var values = new double[stored.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = double.CreateTruncating(stored[i]);
        }

        return values;
    }

    /// <summary>One series out of several that are interleaved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Strided(double[] values, int first, int stride, int count)
    {
        var series = new double[count];
        for (int i = 0; i < count; i++)
        {
            series[i] = values[first + (i * stride)];
        }

        return series;
    }
}
