using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Photons;

/// <summary>A row or column of two to four modes. It stays in registers, so one photon's step need not wait for the last one's stores.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct FewModes<TV, TSize>(TV a, TV b, TV c, TV d) where TV : unmanaged, ILanes<TV> where TSize : ISize
{
    [MethodImpl(AggressiveInlining)]
    public static FewModes<TV, TSize> Load(TV* from) => new(from[0], from[1], TSize.Value > 2 ? from[2] : default, TSize.Value > 3 ? from[3] : default);

    [MethodImpl(AggressiveInlining)]
    public void Store(TV* to)
    {
        to[0] = a;
        to[1] = b;
        if (TSize.Value > 2)
        {
            to[2] = c;
        }

        if (TSize.Value > 3)
        {
            to[3] = d;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public FewModes<TV, TSize> Scaled(TV factor) => new(a * factor, b * factor, TSize.Value > 2 ? c * factor : c, TSize.Value > 3 ? d * factor : d);

    [MethodImpl(AggressiveInlining)]
    public TV Dot(TV* cells, nint step)
    {
        TV sum = TV.MulAdd(b, cells + step, a * *cells);
        sum = TSize.Value > 2 ? TV.MulAdd(c, cells + (2 * step), sum) : sum;
        return TSize.Value > 3 ? TV.MulAdd(d, cells + (3 * step), sum) : sum;
    }

    /// <summary>
    /// After a gap, in which each mode decays and a pair turns: a column's the other way. One mode is stationary, so there is one pair at most.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public FewModes<TV, TSize> Turned<TColumn>(TV* cosine, TV* sine, nint pairs) where TColumn : IFlag
    {
        TV first = a * cosine[0], second = b * cosine[1], third = TSize.Value > 2 ? c * cosine[2] : c, fourth = TSize.Value > 3 ? d * cosine[3] : d;
        if (pairs > 0)
        {
            TV turn = TColumn.IsSet ? default(TV) - sine[0] : sine[0];
            first -= b * turn;
            second = TV.MulAdd(a, turn, second);
        }

        return new(first, second, third, fourth);
    }

    /// <summary>this + weight * (other times the matrix), whose entry [i, j] is at i * down + j * across.</summary>
    [MethodImpl(AggressiveInlining)]
    public FewModes<TV, TSize> PlusProduct(TV weight, FewModes<TV, TSize> other, TV* matrix, nint down, nint across) => new(
        TV.MulAdd(weight, other.Dot(matrix, down), a),
        TV.MulAdd(weight, other.Dot(matrix + across, down), b),
        TSize.Value > 2 ? TV.MulAdd(weight, other.Dot(matrix + (2 * across), down), c) : c,
        TSize.Value > 3 ? TV.MulAdd(weight, other.Dot(matrix + (3 * across), down), d) : d);

    /// <summary>Adds this column times a row to a matrix.</summary>
    [MethodImpl(AggressiveInlining)]
    public void AddOuter(TV* row, TV* sums)
    {
        FewModes<TV, TSize> factors = Load(row);
        factors.AddTo(sums, a);
        factors.AddTo(sums + TSize.Value, b);
        if (TSize.Value > 2)
        {
            factors.AddTo(sums + (2 * TSize.Value), c);
        }

        if (TSize.Value > 3)
        {
            factors.AddTo(sums + (3 * TSize.Value), d);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void AddTo(TV* sums, TV factor)
    {
        sums[0] = TV.MulAdd(factor, a, sums[0]);
        sums[1] = TV.MulAdd(factor, b, sums[1]);
        if (TSize.Value > 2)
        {
            sums[2] = TV.MulAdd(factor, c, sums[2]);
        }

        if (TSize.Value > 3)
        {
            sums[3] = TV.MulAdd(factor, d, sums[3]);
        }
    }
}
