using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Photons;

// The steps from photon to photon.
internal sealed unsafe partial class ModeSweep<TV>
{
    /// <summary>to = stray * from + weight * (from times the matrix), whose entry [i, j] is at i * down + j * across.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Colour(TV* from, TV* matrix, nint down, nint across, nint n, TV stray, TV weight, TV* to)
    {
        nint j = 0;
        for (; j + 4 <= n; j += 4)
        {
            TV s0 = default, s1 = default, s2 = default, s3 = default;
            TV* cell = matrix + (j * across);
            for (nint i = 0; i < n; i++, cell += down)
            {
                TV value = from[i];
                s0 = TV.MulAdd(value, cell[0], s0);
                s1 = TV.MulAdd(value, cell[across], s1);
                s2 = TV.MulAdd(value, cell[2 * across], s2);
                s3 = TV.MulAdd(value, cell[3 * across], s3);
            }

            to[j] = TV.MulAdd(weight, s0, stray * from[j]);
            to[j + 1] = TV.MulAdd(weight, s1, stray * from[j + 1]);
            to[j + 2] = TV.MulAdd(weight, s2, stray * from[j + 2]);
            to[j + 3] = TV.MulAdd(weight, s3, stray * from[j + 3]);
        }

        for (; j < n; j++)
        {
            TV sum = default;
            TV* cell = matrix + (j * across);
            for (nint i = 0; i < n; i++, cell += down)
            {
                sum = TV.MulAdd(from[i], *cell, sum);
            }

            to[j] = TV.MulAdd(weight, sum, stray * from[j]);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddOuter(TV* column, TV factor, TV* row, nint n, TV* sums)
    {
        for (nint k = 0; k < n; k++, sums += n)
        {
            TV value = factor * column[k];
            for (nint j = 0; j < n; j++)
            {
                sums[j] = TV.MulAdd(value, row[j], sums[j]);
            }
        }
    }

    /// <summary>The background's chance of a colour; 1 past the end of a recording, where the weight is 0.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV StrayChance(TV weight, TV share) => TV.IfLess(default, weight, share, TV.IfLess(weight, default, TV.Of(1) - share, TV.Of(1)));

    /// <summary>Moves x through a block, and keeps the row just before each photon. Returns the power of two that was taken out.</summary>
    private TV Forward(int count) => n switch
    {
        2 => ForwardInRegisters<Size2>(count),
        3 => ForwardInRegisters<Size3>(count),
        4 => ForwardInRegisters<Size4>(count),
        _ => ForwardInMemory(count),
    };

    /// <summary>Moves y back through a block, and adds to the sums.</summary>
    private void Backward(int count)
    {
        switch (n)
        {
            case 2: BackwardInRegisters<Size2>(count); break;
            case 3: BackwardInRegisters<Size3>(count); break;
            case 4: BackwardInRegisters<Size4>(count); break;
            default: BackwardInMemory(count); break;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void AddDirect(TV* column, TV gap, TV* row, nint size)
    {
        foreach ((nint k, nint j) in closeCells)
        {
            direct[(k * size) + j] = TV.MulAdd(gap * column[k], row[j], direct[(k * size) + j]);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private TV ForwardInMemory(int count)
    {
        TV exponent = default, strayShare = StrayShare;
        nint size = n, pairs = pairCount;
        TV* now = x, row = rows, cosine = cosines, sine = sines;
        for (int t = 0; t < count; t++, row += size, cosine += size, sine += pairs)
        {
            for (nint j = 0; j < 2 * pairs; j += 2)
            {
                row[j] = (now[j] * cosine[j]) - (now[j + 1] * sine[j >> 1]);
                row[j + 1] = TV.MulAdd(now[j], sine[j >> 1], now[j + 1] * cosine[j + 1]);
            }

            for (nint j = 2 * pairs; j < size; j++)
            {
                row[j] = now[j] * cosine[j];
            }

            Colour(row, colours, size, 1, size, StrayChance(weights[t], strayShare), weights[t], now);
            if ((t & (Stride - 1)) == Stride - 1)
            {
                TV total = Dot(now, ones, n);
                TV scale = scales[t / Stride] = LaneMath.UnitScale(total);
                exponent -= LaneMath.Exponent(scale);
                for (nint j = 0; j < size; j++)
                {
                    now[j] *= scale;
                }
            }
        }

        return exponent;
    }

    [MethodImpl(AggressiveOptimization)]
    private void BackwardInMemory(int count)
    {
        TV strayShare = StrayShare;
        nint size = n, pairs = pairCount;
        TV* after = y, before = z;
        for (int t = count - 1; t >= 0; t--)
        {
            TV* row = rows + (t * size), cosine = cosines + (t * size), sine = sines + (t * pairs);
            TV weight = weights[t];
            if ((t & (Stride - 1)) == Stride - 1)
            {
                for (nint k = 0; k < size; k++)
                {
                    after[k] *= scales[t / Stride];
                }
            }

            Colour(after, colours, 1, size, size, StrayChance(weight, strayShare), weight, before);
            AddOuter(after, weight, row, size, outer);
            AddDirect(before, gaps[t], row, size);
            if ((t & (Stride - 1)) == 0)
            {
                AddOuter(before, weight * weight, row, size, sampled);
            }

            for (nint k = 0; k < 2 * pairs; k += 2)
            {
                after[k] = TV.MulAdd(sine[k >> 1], before[k + 1], cosine[k] * before[k]);
                after[k + 1] = (cosine[k + 1] * before[k + 1]) - (sine[k >> 1] * before[k]);
            }

            for (nint k = 2 * pairs; k < size; k++)
            {
                after[k] = cosine[k] * before[k];
            }
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private TV ForwardInRegisters<TSize>(int count) where TSize : ISize
    {
        TV exponent = default, strayShare = StrayShare;
        nint size = TSize.Value, pairs = pairCount;
        TV* row = rows, cosine = cosines, sine = sines;
        var now = FewModes<TV, TSize>.Load(x);
        for (int t = 0; t < count; t++, row += size, cosine += size, sine += pairs)
        {
            now = now.Turned<No>(cosine, sine, pairs);
            now.Store(row);
            now = now.Coloured(colours, size, 1, StrayChance(weights[t], strayShare), weights[t]);
            if ((t & (Stride - 1)) == Stride - 1)
            {
                TV scale = scales[t / Stride] = LaneMath.UnitScale(now.Dot(ones, 1));
                exponent -= LaneMath.Exponent(scale);
                now = now.Scaled(scale);
            }
        }

        now.Store(x);
        return exponent;
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void BackwardInRegisters<TSize>(int count) where TSize : ISize
    {
        TV strayShare = StrayShare;
        nint size = TSize.Value, pairs = pairCount;
        var now = FewModes<TV, TSize>.Load(y);
        for (int t = count - 1; t >= 0; t--)
        {
            TV* row = rows + (t * size);
            TV weight = weights[t];
            if ((t & (Stride - 1)) == Stride - 1)
            {
                now = now.Scaled(scales[t / Stride]);
            }

            now.Scaled(weight).AddOuter(row, outer);
            now = now.Coloured(colours, 1, size, StrayChance(weight, strayShare), weight);
            now.Store(z);
            AddDirect(z, gaps[t], row, size);
            if ((t & (Stride - 1)) == 0)
            {
                now.Scaled(weight * weight).AddOuter(row, sampled);
            }

            now = now.Turned<Yes>(cosines + (t * size), sines + (t * pairs), pairs);
        }

        now.Store(y);
    }
}
