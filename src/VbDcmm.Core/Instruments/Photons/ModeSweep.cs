using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Photons;

/// <summary>A recording in a lane, with its chain and the sums that it adds to.</summary>
internal readonly record struct ModeTask(PhotonTask Task, Spectrum Spectrum, ModeSums Sums);

/// <summary>
/// Forward-backward over photons in the eigenbasis of Q, one recording a lane. A gap scales each mode. A photon takes one product with
/// M = V^-1 diag(share - stray share) V for each colour but the donor's. As many outer products, W, give the slopes in the shares and the rates.
/// </summary>
internal sealed unsafe partial class ModeSweep<TV> : IDisposable where TV : unmanaged, ILanes<TV>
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
    private readonly int n, rowCount, contrasts;
    private readonly Spectrum?[] loaded = new Spectrum?[TV.Count];
    private readonly TV* decay, turn, first, ones, projectors, colours, outer, direct, sampled, x, y, z, last, strayShares, excess;
    private readonly TV* gaps, weights, strays, scales, cosines, sines, rows;
    private (nint Row, nint Column)[] closeCells = [];
    private int pairCount;

    public ModeSweep(int nodeCount, int rowCount, int colourCount)
    {
        (n, this.rowCount, contrasts) = (nodeCount, rowCount, colourCount - 1);
        decay = Zeros(n);
        turn = Zeros(n);
        first = Zeros(n);
        ones = Zeros(n);
        projectors = Zeros(rowCount * n * n);
        colours = Zeros(contrasts * n * n);
        outer = Zeros(contrasts * n * n);
        direct = Zeros(n * n);
        sampled = Zeros(n * n);
        x = Zeros(n);
        y = Zeros(n);
        z = Zeros(n);
        last = Zeros(n);
        strayShares = Zeros(colourCount);
        excess = Zeros(rowCount * colourCount);
        gaps = scratch.Take<TV>(BlockLength);
        weights = scratch.Take<TV>(BlockLength * contrasts);
        strays = scratch.Take<TV>(BlockLength);
        scales = scratch.Take<TV>(BlockLength / Stride);
        cosines = scratch.Take<TV>(BlockLength * n);
        sines = scratch.Take<TV>(BlockLength * (n / 2));
        rows = scratch.Take<TV>(BlockLength * n);
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>Fills in the tasks and adds to their sums. A task that rounding has spoilt is left untouched.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Run(ReadOnlySpan<ModeTask> batch, CancellationToken cancellation)
    {
        int length = Load(batch);
        int blockCount = (length + BlockLength - 1) / BlockLength;
        using Scratch? memory = blockCount > 1 ? new() : null;
        TV* checkpoints = memory is null ? z : memory.Take<TV>((long)blockCount * n);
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

    private static bool IsZero(TV values) => !new ReadOnlySpan<double>(&values, TV.Count).ContainsAnyExcept(0);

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
            for (int colour = 0; colour <= contrasts; colour++)
            {
                double stray = task.Recording.StrayShares[colour];
                Lanes.Set(ref strayShares[colour], lane, stray);
                for (int cell = colour; cell < task.Shares.Length; cell += contrasts + 1)
                {
                    Lanes.Set(ref excess[cell], lane, task.Shares[cell] - stray);
                }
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
            closeCells = [.. loaded.Distinct().SelectMany(spectrum => spectrum!.CloseCells).Distinct().Select(cell => Math.DivRem((nint)cell, n))];
        }

        for (int cell = 0; cell < n * n; cell++)
        {
            direct[cell] = sampled[cell] = default;
            for (int k = 0; k < contrasts; k++)
            {
                TV sum = default;
                for (int row = 0; row < rowCount; row++)
                {
                    sum = TV.MulAdd(excess[(row * (contrasts + 1)) + k + 1], projectors[(row * n * n) + cell], sum);
                }

                colours[(k * n * n) + cell] = sum;
                outer[(k * n * n) + cell] = default;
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
        new Span<TV>(weights, count * contrasts).Clear();
        for (int lane = 0; lane < batch.Length; lane++)
        {
            PhotonRecording recording = batch[lane].Task.Recording;
            for (int k = 0; k < contrasts; k++)
            {
                (double[] ownGaps, float[] ownWeights) = (recording.Gaps, recording.Contrasts[k]);
                double* gap = (double*)gaps + lane, weight = (double*)(weights + k) + lane;
                nint step = contrasts * TV.Count;
                for (int t = start, end = Math.Min(start + count, ownGaps.Length); t < end; t++, gap += TV.Count, weight += step)
                {
                    *gap = ownGaps[t];
                    *weight = ownWeights[t];
                }
            }
        }

        FillStrays(count);
        for (int j = 0; j < size; j++)
        {
            FillDecays(j, count);
        }

        for (int pair = 0; pair < pairCount; pair++)
        {
            TV* factor = cosines + (2 * pair);
            for (int t = 0; t < count; t++, factor += size)
            {
                LaneMath.SinCos(turn[2 * pair] * gaps[t], out TV sine, out TV cosine);
                sines[(t * pairCount) + pair] = factor[0] * sine;
                factor[0] *= cosine;
                factor[1] *= cosine;
            }
        }

        return count;
    }

    /// <summary>The background's chance of each photon's colour; 1 past the end of a recording, where the weights are 0.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void FillStrays(int count)
    {
        nint step = contrasts;
        for (nint k = 0; k < step; k++)
        {
            (TV donor, TV own) = (strayShares[0], strayShares[k + 1]);
            for (TV* stray = strays, weight = weights + k, end = strays + count; stray < end; stray++, weight += step)
            {
                *stray = TV.IfLess(default, *weight, own, k > 0 ? *stray : TV.IfLess(*weight, default, donor, TV.Of(1)));
            }
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void FillDecays(int mode, int count)
    {
        bool isStationary = IsZero(decay[mode]), isTwin = mode > 0 && IsZero(decay[mode] - decay[mode - 1]);
        nint size = n;
        TV rate = decay[mode];
        TV* factor = cosines + mode;
        for (TV* gap = gaps, end = gaps + count; gap < end; gap++, factor += size)
        {
            *factor = isStationary ? TV.Of(1) : isTwin ? factor[-1] : LaneMath.Exp(LaneMath.Max(rate * *gap, TV.Of(LeastExponent)));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Store(ReadOnlySpan<ModeTask> batch, TV total, TV exponent)
    {
        TV* slopes = gaps, occupancy = weights, commutator = rows;
        for (int row = 0; row < rowCount; row++)
        {
            occupancy[row] = TraceOfProduct(projectors + (row * n * n), sampled);
            for (int colour = 0; colour <= contrasts; colour++)
            {
                slopes[(row * (contrasts + 1)) + colour] = colour == 0 ? default : TraceOfProduct(projectors + (row * n * n), outer + ((colour - 1) * n * n));
            }
        }

        // What the gaps add to H L - L H telescopes into M W - W M, and the two ends.
        for (int k = 0; k < n; k++)
        {
            for (int j = 0; j < n; j++)
            {
                TV plus = ones[k] * last[j] / total, minus = y[k] * first[j];
                for (int start = 0; start < contrasts * n * n; start += n * n)
                {
                    TV* matrix = colours + start, sums = outer + start;
                    for (int i = 0; i < n; i++)
                    {
                        plus = TV.MulAdd(matrix[(k * n) + i], sums[(i * n) + j], plus);
                        minus = TV.MulAdd(sums[(k * n) + i], matrix[(i * n) + j], minus);
                    }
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
