using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov;

/// <summary>
/// A row of K vectors that lives in registers. The JIT does not unroll loops, but it drops each line whose test on K is
/// false. A recursion that carries its row this way never waits for a store to be read back.
/// </summary>
internal unsafe struct LaneRow<TV, TK> where TV : unmanaged, ILanes<TV> where TK : ISize
{
    private TV x0, x1, x2, x3, x4, x5, x6, x7;

    [MethodImpl(AggressiveInlining)]
    public void Load(TV* from, nint stride = 1)
    {
        x0 = from[0];
        if (TK.Value > 1) { x1 = from[1 * stride]; }
        if (TK.Value > 2) { x2 = from[2 * stride]; }
        if (TK.Value > 3) { x3 = from[3 * stride]; }
        if (TK.Value > 4) { x4 = from[4 * stride]; }
        if (TK.Value > 5) { x5 = from[5 * stride]; }
        if (TK.Value > 6) { x6 = from[6 * stride]; }
        if (TK.Value > 7) { x7 = from[7 * stride]; }
    }

    /// <summary>Stores the row, and returns its sum.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly TV Store(TV* to)
    {
        TV sum = to[0] = x0;
        if (TK.Value > 1) { sum += to[1] = x1; }
        if (TK.Value > 2) { sum += to[2] = x2; }
        if (TK.Value > 3) { sum += to[3] = x3; }
        if (TK.Value > 4) { sum += to[4] = x4; }
        if (TK.Value > 5) { sum += to[5] = x5; }
        if (TK.Value > 6) { sum += to[6] = x6; }
        if (TK.Value > 7) { sum += to[7] = x7; }
        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    public void Scale(TV factor)
    {
        x0 *= factor;
        if (TK.Value > 1) { x1 *= factor; }
        if (TK.Value > 2) { x2 *= factor; }
        if (TK.Value > 3) { x3 *= factor; }
        if (TK.Value > 4) { x4 *= factor; }
        if (TK.Value > 5) { x5 *= factor; }
        if (TK.Value > 6) { x6 *= factor; }
        if (TK.Value > 7) { x7 *= factor; }
    }

    /// <summary>to += factor * this row.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void AddTo(TV* to, TV factor)
    {
        to[0] = TV.MulAdd(factor, x0, to[0]);
        if (TK.Value > 1) { to[1] = TV.MulAdd(factor, x1, to[1]); }
        if (TK.Value > 2) { to[2] = TV.MulAdd(factor, x2, to[2]); }
        if (TK.Value > 3) { to[3] = TV.MulAdd(factor, x3, to[3]); }
        if (TK.Value > 4) { to[4] = TV.MulAdd(factor, x4, to[4]); }
        if (TK.Value > 5) { to[5] = TV.MulAdd(factor, x5, to[5]); }
        if (TK.Value > 6) { to[6] = TV.MulAdd(factor, x6, to[6]); }
        if (TK.Value > 7) { to[7] = TV.MulAdd(factor, x7, to[7]); }
    }

    /// <summary>matrix[i, j] += column[i] * this row[j].</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void AddOuterProduct(TV* matrix, TV* column)
    {
        AddTo(matrix, column[0]);
        if (TK.Value > 1) { AddTo(matrix + (1 * TK.Value), column[1]); }
        if (TK.Value > 2) { AddTo(matrix + (2 * TK.Value), column[2]); }
        if (TK.Value > 3) { AddTo(matrix + (3 * TK.Value), column[3]); }
        if (TK.Value > 4) { AddTo(matrix + (4 * TK.Value), column[4]); }
        if (TK.Value > 5) { AddTo(matrix + (5 * TK.Value), column[5]); }
        if (TK.Value > 6) { AddTo(matrix + (6 * TK.Value), column[6]); }
        if (TK.Value > 7) { AddTo(matrix + (7 * TK.Value), column[7]); }
    }

    [MethodImpl(AggressiveInlining)]
    public readonly TV Dot(TV* other, nint stride)
    {
        // Two sums, so that each waits for half as many products.
        TV even = x0 * other[0], odd = TK.Value > 3 ? x1 * other[stride] : default;
        if (TK.Value is 2 or 3) { even = TV.MulAdd(x1, other[stride], even); }
        if (TK.Value > 2) { even = TV.MulAdd(x2, other[2 * stride], even); }
        if (TK.Value > 3) { odd = TV.MulAdd(x3, other[3 * stride], odd); }
        if (TK.Value > 4) { even = TV.MulAdd(x4, other[4 * stride], even); }
        if (TK.Value > 5) { odd = TV.MulAdd(x5, other[5 * stride], odd); }
        if (TK.Value > 6) { even = TV.MulAdd(x6, other[6 * stride], even); }
        if (TK.Value > 7) { odd = TV.MulAdd(x7, other[7 * stride], odd); }
        return TK.Value > 3 ? even + odd : even;
    }

    /// <summary>Becomes its product with a matrix whose entry [i, j] is at i * down + j * across.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Multiply(TV* matrix, nint down, nint across)
    {
        TV y0 = Dot(matrix, down);
        TV y1 = TK.Value > 1 ? Dot(matrix + (1 * across), down) : default;
        TV y2 = TK.Value > 2 ? Dot(matrix + (2 * across), down) : default;
        TV y3 = TK.Value > 3 ? Dot(matrix + (3 * across), down) : default;
        TV y4 = TK.Value > 4 ? Dot(matrix + (4 * across), down) : default;
        TV y5 = TK.Value > 5 ? Dot(matrix + (5 * across), down) : default;
        TV y6 = TK.Value > 6 ? Dot(matrix + (6 * across), down) : default;
        TV y7 = TK.Value > 7 ? Dot(matrix + (7 * across), down) : default;
        (x0, x1, x2, x3, x4, x5, x6, x7) = (y0, y1, y2, y3, y4, y5, y6, y7);
    }
}
