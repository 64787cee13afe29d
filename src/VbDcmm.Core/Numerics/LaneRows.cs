using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Numerics;

/// <summary>Rows of vectors, with a different problem in each lane.</summary>
internal static unsafe class LaneRows
{
    /// <summary>Starts each sum of <see cref="Combine"/>, so that long products of chances never become subnormal.</summary>
    public const double Tiny = 1e-25;

    [MethodImpl(AggressiveOptimization)]
    public static void AddScaled<TV>(TV* target, TV* source, double factor, nint length) where TV : unmanaged, ILanes<TV> =>
        AddScaled(target, source, TV.Of(factor), length);

    [MethodImpl(AggressiveInlining)]
    public static void AddScaled<TV>(TV* target, TV* source, TV factor, nint length) where TV : unmanaged, ILanes<TV>
    {
        for (nint index = 0; index < length; index++)
        {
            target[index] = TV.MulAdd(factor, source + index, target[index]);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static TV Dot<TV>(TV* a, TV* b, nint length) where TV : unmanaged, ILanes<TV>
    {
        TV sum = default;
        for (nint index = 0; index < length; index++)
        {
            sum = TV.MulAdd(a[index], b + index, sum);
        }

        return sum;
    }

    /// <summary>One lane of a row.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double[] Extract<TV>(TV* row, int length, int lane) where TV : unmanaged, ILanes<TV>
    {
        double[] values = new double[length];
        Extract(row, lane, values);
        return values;
    }

    /// <inheritdoc cref="Extract{TV}(TV*, int, int)"/>
    [MethodImpl(AggressiveInlining)]
    public static void Extract<TV>(TV* row, int lane, Span<double> values) where TV : unmanaged, ILanes<TV>
    {
        foreach (ref double value in values)
        {
            value = Lanes.Get(*row++, lane);
        }
    }

    /// <summary>Asks for memory that will soon be used in an order that the processor does not foresee. It need not exist.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Prefetch<TV>(TV* start, nint length) where TV : unmanaged
    {
        for (TV* end = start + length; Sse.IsSupported && start < end; start++)
        {
            Sse.Prefetch1(start);
        }
    }

    /// <summary>Sets the target to a weighted sum of some of the source's rows.</summary>
    /// <param name="target">A row.</param>
    /// <param name="source">Its first row.</param>
    /// <param name="stride">From one of its rows to the next.</param>
    /// <param name="length">Of a row.</param>
    /// <param name="rows">Those that are summed.</param>
    /// <param name="weights">For each row of the source.</param>
    [MethodImpl(AggressiveOptimization)]
    public static void Combine<TV>(TV* target, TV* source, nint stride, nint length, int[] rows, TV* weights) where TV : unmanaged, ILanes<TV>
    {
        var tiny = TV.Of(Tiny);
        for (nint index = 0; index < length && length < 4; index++)
        {
            TV sum = tiny;
            foreach (nint row in rows)
            {
                sum = TV.MulAdd(weights[row], source + (row * stride) + index, sum);
            }

            target[index] = sum;
        }

        for (nint start = 0; start < length && length >= 4; start += 4)
        {
            // The last four overlap those before them.
            nint index = Math.Min(start, length - 4);
            TV s0 = tiny, s1 = tiny, s2 = tiny, s3 = tiny;
            foreach (nint row in rows)
            {
                TV weight = weights[row];
                TV* part = source + (row * stride) + index;
                s0 = TV.MulAdd(weight, part, s0);
                s1 = TV.MulAdd(weight, part + 1, s1);
                s2 = TV.MulAdd(weight, part + 2, s2);
                s3 = TV.MulAdd(weight, part + 3, s3);
            }

            target[index] = s0;
            target[index + 1] = s1;
            target[index + 2] = s2;
            target[index + 3] = s3;
        }
    }

    /// <summary>Adds to some of the sums the dot product of one row with that row of the source, whose rows lie end to end.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddDots<TV>(TV* sums, TV* row, TV* source, nint length, int[] rows) where TV : unmanaged, ILanes<TV>
    {
        int taken = 0;
        for (; taken + 3 <= rows.Length; taken += 3)
        {
            TV* first = source + (rows[taken] * length), second = source + (rows[taken + 1] * length), third = source + (rows[taken + 2] * length);
            TV s0 = default, s1 = default, s2 = default;
            for (nint index = 0; index < length; index++)
            {
                TV x = row[index];
                s0 = TV.MulAdd(x, first + index, s0);
                s1 = TV.MulAdd(x, second + index, s1);
                s2 = TV.MulAdd(x, third + index, s2);
            }

            sums[rows[taken]] += s0;
            sums[rows[taken + 1]] += s1;
            sums[rows[taken + 2]] += s2;
        }

        for (; taken < rows.Length; taken++)
        {
            sums[rows[taken]] += Dot(row, source + (rows[taken] * length), length);
        }
    }
}
