using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Photons;

/// <summary>A recording in a lane, with its chain and the sums that it adds to.</summary>
internal readonly record struct ModeTask(PhotonTask Task, Spectrum Spectrum, ModeSums Sums);

/// <summary>
/// Forward-backward over photons in the eigenbasis of Q, one recording a lane. A gap scales each mode, and a colour is one product
/// with M = V^-1 diag(share - stray share) V. One outer product a photon, W, gives the slopes in both the shares and the rates.
/// </summary>
internal sealed unsafe class ModeSweep<TV> : IDisposable where TV : unmanaged, ILanes<TV>
{
    // A longer recording keeps only each block's first row, and repeats the block on the way back, so memory hardly grows.
    private const int BlockLength = 512;

    // Rows are rescaled, and the levels' occupancy is sampled, once in this many photons.
    private const int Stride = 8;

    // A mode that has decayed by more than this is gone; stopping here keeps subnormal numbers out.
    private const double LeastExponent = -100;

    // Forward and backward must agree this well. They do not if a state that never switches has been lost to rounding.
    private const double Agreement = 1e-7;

    private readonly Scratch scratch = new();
    private readonly int n, levelCount;
    private readonly Spectrum?[] loaded = new Spectrum?[TV.Count];
    private readonly TV* decay, turn, first, ones, projectors, colours, outer, direct, sampled, x, y, z, last, constants;
    private readonly TV* gaps, weights, scales, cosines, sines, rows;
    private int[] closeCells = [];
    private int pairCount;

    public ModeSweep(int nodeCount, int levelCount)
    {
        (n, this.levelCount) = (nodeCount, levelCount);
        decay = Zeros(n);
        turn = Zeros(n);
        first = Zeros(n);
        ones = Zeros(n);
        projectors = Zeros(levelCount * n * n);
        colours = Zeros(n * n);
        outer = Zeros(n * n);
        direct = Zeros(n * n);
        sampled = Zeros(n * n);
        x = Zeros(n);
        y = Zeros(n);
        z = Zeros(n);
        last = Zeros(n);
        constants = Zeros(1 + levelCount);
        gaps = scratch.Take<TV>(BlockLength);
        weights = scratch.Take<TV>(BlockLength);
        scales = scratch.Take<TV>(BlockLength / Stride);
        cosines = scratch.Take<TV>(BlockLength * n);
        sines = scratch.Take<TV>(BlockLength * (n / 2));
        rows = scratch.Take<TV>(BlockLength * n);
    }

    private TV StrayShare => constants[0];

    public void Dispose() => scratch.Dispose();

    /// <summary>Fills in the tasks and adds to their sums. A task that rounding has spoilt is left untouched.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Run(ReadOnlySpan<ModeTask> batch, CancellationToken cancellation)
    {
        int length = Load(batch);
        int blockCount = (length + BlockLength - 1) / BlockLength;
        using var memory = new Scratch();
        TV* checkpoints = memory.Take<TV>((long)blockCount * n);
        TV exponent = default;
        Copy(first, x);
        for (int block = 0; block < blockCount; block++)
        {
            cancellation.ThrowIfCancellationRequested();
            Copy(x, checkpoints + ((long)block * n));
            exponent += Forward(Prepare(batch, block * BlockLength, length));
        }

        Copy(x, last);
        TV total = Dot(x, ones, n);
        for (int k = 0; k < n; k++)
        {
            y[k] = ones[k] / total;
        }

        for (int block = blockCount - 1; block >= 0; block--)
        {
            cancellation.ThrowIfCancellationRequested();
            if (block < blockCount - 1)
            {
                Copy(checkpoints + ((long)block * n), x);
                Forward(Prepare(batch, block * BlockLength, length));
            }

            Backward(Math.Min(BlockLength, length - (block * BlockLength)));
        }

        Store(batch, total, exponent);
    }

    [MethodImpl(AggressiveInlining)]
    private static TV Dot(TV* a, TV* b, int count)
    {
        TV sum = default;
        for (int i = 0; i < count; i++)
        {
            sum = TV.MulAdd(a[i], b[i], sum);
        }

        return sum;
    }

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

    /// <summary>From the series at a quarter of the angle, doubled twice.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void SinCos(TV angle, out TV sine, out TV cosine)
    {
        TV magic = TV.Of(6755399441055744);
        TV turns = angle * TV.Of(1 / Math.Tau);
        TV r = (turns - ((turns + magic) - magic)) * TV.Of(Math.Tau / 4);
        TV square = r * r, one = TV.Of(1);
        TV s = TV.MulAdd(TV.MulAdd(square, TV.Of(-1.0 / 1307674368000), TV.Of(1.0 / 6227020800)), square, TV.Of(-1.0 / 39916800));
        s = TV.MulAdd(TV.MulAdd(TV.MulAdd(s, square, TV.Of(1.0 / 362880)), square, TV.Of(-1.0 / 5040)), square, TV.Of(1.0 / 120));
        s = TV.MulAdd(TV.MulAdd(s, square, TV.Of(-1.0 / 6)), square, one) * r;
        TV c = TV.MulAdd(TV.MulAdd(square, TV.Of(-1.0 / 87178291200), TV.Of(1.0 / 479001600)), square, TV.Of(-1.0 / 3628800));
        c = TV.MulAdd(TV.MulAdd(TV.MulAdd(c, square, TV.Of(1.0 / 40320)), square, TV.Of(-1.0 / 720)), square, TV.Of(1.0 / 24));
        c = TV.MulAdd(TV.MulAdd(c, square, TV.Of(-0.5)), square, one);
        TV halfSine = (s + s) * c, halfCosine = one - ((s + s) * s);
        sine = (halfSine + halfSine) * halfCosine;
        cosine = one - ((halfSine + halfSine) * halfSine);
    }

    private TV* Zeros(int count)
    {
        TV* values = scratch.Take<TV>(count);
        new Span<TV>(values, count).Clear();
        return values;
    }

    private void Copy(TV* from, TV* to) => new Span<TV>(from, n).CopyTo(new(to, n));

    /// <summary>Returns the longest recording's length. Idle lanes repeat the last chain, on no photons.</summary>
    [MethodImpl(AggressiveOptimization)]
    private int Load(ReadOnlySpan<ModeTask> batch)
    {
        int length = 0;
        bool changed = false;
        for (int lane = 0; lane < TV.Count; lane++)
        {
            (PhotonTask task, Spectrum spectrum, _) = batch[Math.Min(lane, batch.Length - 1)];
            length = Math.Max(length, task.Recording.Length);
            Lanes.Set(ref constants[0], lane, task.Recording.StrayShare);
            for (int level = 0; level < levelCount; level++)
            {
                Lanes.Set(ref constants[1 + level], lane, task.Shares[level]);
            }

            if (loaded[lane] != spectrum)
            {
                (loaded[lane], changed) = (spectrum, true);
                LoadChain(spectrum, lane);
            }
        }

        if (changed)
        {
            pairCount = loaded.Max(spectrum => spectrum!.PairCount);
            closeCells = [.. loaded.Distinct().SelectMany(spectrum => spectrum!.CloseCells).Distinct()];
        }

        for (int cell = 0; cell < n * n; cell++)
        {
            colours[cell] = outer[cell] = direct[cell] = sampled[cell] = default;
            for (int level = 0; level < levelCount; level++)
            {
                colours[cell] = TV.MulAdd(constants[1 + level] - StrayShare, projectors[(level * n * n) + cell], colours[cell]);
            }
        }

        return length;
    }

    [MethodImpl(AggressiveOptimization)]
    private void LoadChain(Spectrum spectrum, int lane)
    {
        for (int j = 0; j < n; j++)
        {
            Lanes.Set(ref decay[j], lane, spectrum.Values[j].Real);
            Lanes.Set(ref turn[j], lane, spectrum.Values[j].Imaginary);
            Lanes.Set(ref first[j], lane, spectrum.First[j]);
            Lanes.Set(ref ones[j], lane, spectrum.Ones[j]);
        }

        for (int cell = 0; cell < spectrum.Projectors.Length; cell++)
        {
            Lanes.Set(ref projectors[cell], lane, spectrum.Projectors[cell]);
        }
    }

    /// <summary>Deals a block of photons into the lanes and works out exp(L gap) for each. Returns their number.</summary>
    [MethodImpl(AggressiveOptimization)]
    private int Prepare(ReadOnlySpan<ModeTask> batch, int start, int length)
    {
        int count = Math.Min(BlockLength, length - start), size = n;
        new Span<TV>(gaps, count).Clear();
        new Span<TV>(weights, count).Clear();
        for (int lane = 0; lane < batch.Length; lane++)
        {
            (double[] ownGaps, float[] ownWeights) = (batch[lane].Task.Recording.Gaps, batch[lane].Task.Recording.Weights);
            double* gap = (double*)gaps + lane, weight = (double*)weights + lane;
            for (int t = start, end = Math.Min(start + count, ownGaps.Length); t < end; t++, gap += TV.Count, weight += TV.Count)
            {
                *gap = ownGaps[t];
                *weight = ownWeights[t];
            }
        }

        for (int j = 0; j < size; j++)
        {
            TV rate = decay[j];
            TV* factor = cosines + j;
            for (int t = 0; t < count; t++, factor += size)
            {
                *factor = LaneMath.Exp(LaneMath.Max(rate * gaps[t], TV.Of(LeastExponent)));
            }
        }

        for (int pair = 0; pair < pairCount; pair++)
        {
            TV* factor = cosines + (2 * pair);
            for (int t = 0; t < count; t++, factor += size)
            {
                SinCos(turn[2 * pair] * gaps[t], out TV sine, out TV cosine);
                sines[(t * pairCount) + pair] = factor[0] * sine;
                factor[0] *= cosine;
                factor[1] *= cosine;
            }
        }

        return count;
    }

    /// <summary>Moves x through a block, and keeps the row just before each photon. Returns the power of two that was taken out.</summary>
    [MethodImpl(AggressiveOptimization)]
    private TV Forward(int count)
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
    private void Backward(int count)
    {
        TV strayShare = StrayShare;
        nint size = n, pairs = pairCount;
        TV* after = y, before = z;
        Span<(int Row, int Column)> cells = stackalloc (int, int)[closeCells.Length];
        for (int index = 0; index < cells.Length; index++)
        {
            cells[index] = Math.DivRem(closeCells[index], n);
        }

        for (int t = count - 1; t >= 0; t--)
        {
            TV* row = rows + (t * size), cosine = cosines + (t * size), sine = sines + (t * pairs);
            TV weight = weights[t], gap = gaps[t];
            if ((t & (Stride - 1)) == Stride - 1)
            {
                for (nint k = 0; k < size; k++)
                {
                    after[k] *= scales[t / Stride];
                }
            }

            Colour(after, colours, 1, size, size, StrayChance(weight, strayShare), weight, before);
            AddOuter(after, weight, row, size, outer);
            foreach ((int k, int j) in cells)
            {
                direct[(k * size) + j] = TV.MulAdd(gap * before[k], row[j], direct[(k * size) + j]);
            }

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

    [MethodImpl(AggressiveOptimization)]
    private void Store(ReadOnlySpan<ModeTask> batch, TV total, TV exponent)
    {
        TV* slopes = gaps, occupancy = weights, commutator = rows;
        for (int level = 0; level < levelCount; level++)
        {
            slopes[level] = TraceOfProduct(projectors + (level * n * n), outer);
            occupancy[level] = TraceOfProduct(projectors + (level * n * n), sampled);
        }

        // What the gaps add to H L - L H telescopes into M W - W M, and the two ends.
        for (int k = 0; k < n; k++)
        {
            for (int j = 0; j < n; j++)
            {
                TV plus = ones[k] * last[j] / total, minus = y[k] * first[j];
                for (int i = 0; i < n; i++)
                {
                    plus = TV.MulAdd(colours[(k * n) + i], outer[(i * n) + j], plus);
                    minus = TV.MulAdd(outer[(k * n) + i], colours[(i * n) + j], minus);
                }

                commutator[(k * n) + j] = plus - minus;
            }
        }

        TV product = Dot(first, y, n), finite = Dot(commutator, commutator, n * n);
        for (int lane = 0; lane < batch.Length; lane++)
        {
            (PhotonTask task, _, ModeSums sums) = batch[lane];
            if (Math.Abs(Lanes.Get(product, lane) - 1) < Agreement && Lanes.Get(total, lane) > 0 && double.IsFinite(Lanes.Get(finite, lane)))
            {
                task.Finish(Math.Log(Lanes.Get(total, lane)) + (LaneMath.Ln2 * Lanes.Get(exponent, lane)));
                AddLane(slopes, lane, task.Weight, task.Slopes);
                AddLane(occupancy, lane, task.Weight, task.Occupancy);
                AddLane(commutator, lane, task.Weight, sums.Commutator);
                AddLane(direct, lane, task.Weight, sums.Direct);
                AddLane(y, lane, task.Weight, sums.First);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddLane(TV* values, int lane, double weight, double[] sums)
    {
        for (int index = 0; index < sums.Length; index++)
        {
            sums[index] += weight * Lanes.Get(values[index], lane);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private TV TraceOfProduct(TV* a, TV* b)
    {
        TV sum = default;
        for (int j = 0; j < n; j++)
        {
            for (int k = 0; k < n; k++)
            {
                sum = TV.MulAdd(a[(j * n) + k], b[(k * n) + j], sum);
            }
        }

        return sum;
    }
}
