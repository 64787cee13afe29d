using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov;

/// <summary>The three sweeps over one block of n x n weight matrices. Each lane is a segment. Scaling is by powers of two, so it is exact.</summary>
internal static unsafe class SegmentSweeps
{
    /// <summary>Writes the product of the matrices, over a power of two whose exponent is returned.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static TV Multiply<TV>(int n, int rows, TV* weights, TV* product, TV* spare) where TV : unmanaged, ILanes<TV>
    {
        new Span<TV>(weights, n * n).CopyTo(new(product, n * n));
        TV exponent = default;
        for (int row = 1; row < rows; row++)
        {
            weights += n * n;
            TV size = Sum(n, product), scale = LaneMath.UnitScale(size);
            exponent += LaneMath.Exponent(size);
            for (int i = 0; i < n; i++)
            {
                Advance(n, product + (i * n), weights, scale, spare);
                for (int j = 0; j < n; j++)
                {
                    product[(i * n) + j] = spare[j];
                }
            }
        }

        return exponent;
    }

    /// <summary>From the n messages that enter the first row, writes those that enter each later one.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Forward<TV>(int n, int rows, TV* weights, TV* forward) where TV : unmanaged, ILanes<TV>
    {
        for (int row = 1; row < rows; row++, weights += n * n, forward += n)
        {
            Advance(n, forward, weights, LaneMath.UnitScale(Sum(n, forward)), forward + n);
        }
    }

    /// <summary>Replaces each weight by its posterior probability. Uses up <paramref name="backward"/>, the messages after the last row.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Backward<TV>(int n, int rows, TV* weights, TV* forward, TV* backward, TV* spare) where TV : unmanaged, ILanes<TV>
    {
        for (int row = rows - 1; row >= 0; row--)
        {
            TV* matrix = weights + (row * n * n), entering = forward + (row * n);
            TV total = default;
            for (int i = 0; i < n; i++)
            {
                TV sum = default;
                for (int j = 0; j < n; j++)
                {
                    sum += matrix[(i * n) + j] *= backward[j];
                }

                spare[i] = sum;
                total = TV.MulAdd(entering[i], sum, total);
            }

            TV scale = LaneMath.UnitScale(total), inverse = TV.Of(1) / total;
            for (int i = 0; i < n; i++)
            {
                backward[i] = spare[i] * scale;
                TV share = entering[i] * inverse;
                for (int j = 0; j < n; j++)
                {
                    matrix[(i * n) + j] *= share;
                }
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static TV Sum<TV>(int n, TV* values) where TV : unmanaged, ILanes<TV>
    {
        TV sum = values[0];
        for (int i = 1; i < n; i++)
        {
            sum += values[i];
        }

        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    private static void Advance<TV>(int n, TV* message, TV* matrix, TV scale, TV* next) where TV : unmanaged, ILanes<TV>
    {
        for (int j = 0; j < n; j++)
        {
            TV sum = message[0] * matrix[j];
            for (int i = 1; i < n; i++)
            {
                sum = TV.MulAdd(message[i], matrix[(i * n) + j], sum);
            }

            next[j] = sum * scale;
        }
    }
}
