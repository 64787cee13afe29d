using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Photons;

// The steps from photon to photon.
internal sealed unsafe partial class ModeSweep<TV>
{
    /// <summary>to = stray * kept + weight * (from times the matrix), whose entry [i, j] is at i * down + j * across.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Colour(TV* from, TV* matrix, nint down, nint across, nint n, TV stray, TV* kept, TV weight, TV* to)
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

            to[j] = TV.MulAdd(weight, s0, stray * kept[j]);
            to[j + 1] = TV.MulAdd(weight, s1, stray * kept[j + 1]);
            to[j + 2] = TV.MulAdd(weight, s2, stray * kept[j + 2]);
            to[j + 3] = TV.MulAdd(weight, s3, stray * kept[j + 3]);
        }

        for (; j < n; j++)
        {
            TV sum = default;
            TV* cell = matrix + (j * across);
            for (nint i = 0; i < n; i++, cell += down)
            {
                sum = TV.MulAdd(from[i], *cell, sum);
            }

            to[j] = TV.MulAdd(weight, sum, stray * kept[j]);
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

    /// <summary>The square of the chance that a photon is the molecule's.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV SquaredWeight(TV* weight, nint count)
    {
        TV square = default;
        for (nint k = 0; k < count; k++)
        {
            square = LaneMath.Max(square, weight[k] * weight[k]);
        }

        return square;
    }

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
        TV exponent = default;
        nint size = n, pairs = pairCount, width = contrasts;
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

            for (nint k = 0; k < width; k++)
            {
                Colour(row, colours + (k * size * size), size, 1, size, k == 0 ? strays[t] : TV.Of(1), k == 0 ? row : now, weights[(t * width) + k], now);
            }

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
        nint size = n, pairs = pairCount, width = contrasts;
        TV* after = y, before = z;
        for (int t = count - 1; t >= 0; t--)
        {
            TV* row = rows + (t * size), cosine = cosines + (t * size), sine = sines + (t * pairs);
            TV* weight = weights + (t * width);
            if ((t & (Stride - 1)) == Stride - 1)
            {
                for (nint k = 0; k < size; k++)
                {
                    after[k] *= scales[t / Stride];
                }
            }

            for (nint k = 0; k < width; k++)
            {
                Colour(after, colours + (k * size * size), 1, size, size, k == 0 ? strays[t] : TV.Of(1), k == 0 ? after : before, weight[k], before);
                AddOuter(after, weight[k], row, size, outer + (k * size * size));
            }

            AddDirect(before, gaps[t], row, size);
            if ((t & (Stride - 1)) == 0)
            {
                AddOuter(before, SquaredWeight(weight, width), row, size, sampled);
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
        TV exponent = default;
        nint size = TSize.Value, pairs = pairCount, width = contrasts;
        TV* row = rows, cosine = cosines, sine = sines;
        var now = FewModes<TV, TSize>.Load(x);
        for (int t = 0; t < count; t++, row += size, cosine += size, sine += pairs)
        {
            FewModes<TV, TSize> before = now.Turned<No>(cosine, sine, pairs);
            before.Store(row);
            now = before.Scaled(strays[t]);
            for (nint k = 0; k < width; k++)
            {
                now = now.PlusProduct(weights[(t * width) + k], before, colours + (k * size * size), size, 1);
            }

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
        nint size = TSize.Value, pairs = pairCount, width = contrasts;
        var now = FewModes<TV, TSize>.Load(y);
        for (int t = count - 1; t >= 0; t--)
        {
            TV* row = rows + (t * size);
            TV* weight = weights + (t * width);
            if ((t & (Stride - 1)) == Stride - 1)
            {
                now = now.Scaled(scales[t / Stride]);
            }

            FewModes<TV, TSize> after = now;
            now = after.Scaled(strays[t]);
            for (nint k = 0; k < width; k++)
            {
                after.Scaled(weight[k]).AddOuter(row, outer + (k * size * size));
                now = now.PlusProduct(weight[k], after, colours + (k * size * size), 1, size);
            }

            now.Store(z);
            AddDirect(z, gaps[t], row, size);
            if ((t & (Stride - 1)) == 0)
            {
                now.Scaled(SquaredWeight(weight, width)).AddOuter(row, sampled);
            }

            now = now.Turned<Yes>(cosines + (t * size), sines + (t * pairs), pairs);
        }

        now.Store(y);
    }
}
