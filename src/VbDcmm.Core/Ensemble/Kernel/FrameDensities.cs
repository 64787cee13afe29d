using System.Runtime.CompilerServices;
using VbDcmm.Ensemble.Model;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Ensemble.Kernel;

/// <summary>
/// Each frame's N x N densities. Entry (i, i) is that of a frame spent on level i. For averaged frames, entry (i, j) is that of one
/// spent mostly on i and otherwise on j: uniform from i's mean to the midpoint, blurred by i's noise. Two such halves make a
/// transition's density, which so integrates to 1 however the widths differ.
/// </summary>
internal readonly unsafe struct FrameDensities<TV> where TV : unmanaged, ILanes<TV>
{
    private const int Parts = NoiseModel.PartCount;

    private readonly Batch<TV> batch;
    private readonly bool averaged;
    private readonly int n;
    private readonly TV wild, blip, low, high;

    // [level], [level, part], [part], [i, j] and [i, j].
    private readonly TV* means, inverseWidths, shares, halves, inverseHalves;

    public FrameDensities(Batch<TV> batch, NoiseModel noise, Recordings data, Scratch memory)
    {
        this.batch = batch;
        averaged = noise.Averaged;
        n = noise.LevelCount;
        (low, high) = (TV.Of(data.Range.Low), TV.Of(data.Range.High));
        wild = TV.Of(noise.Shares[Parts] * data.OutlierDensity);
        blip = TV.Of(noise.Shares[Parts + 1] / (data.Range.High - data.Range.Low));
        means = memory.Take<TV>(n);
        inverseWidths = memory.Take<TV>(n * Parts);
        shares = memory.Take<TV>(Parts);
        halves = memory.Take<TV>(n * n);
        inverseHalves = memory.Take<TV>(n * n);
        for (int i = 0; i < n; i++)
        {
            double[] own = noise.Means[i].Values, logWidths = noise.LogWidths[i].Values;
            means[i] = batch.Gather(trace => own[trace]);
            TV width = batch.Gather(trace => Math.Exp(logWidths[trace]));
            for (int part = 0; part < Parts; part++)
            {
                shares[part] = TV.Of(noise.Shares[part]);
                inverseWidths[(i * Parts) + part] = TV.Of(1 / NoiseModel.PartWidths[part]) / width;
            }

            for (int j = 0; j < n; j++)
            {
                // Over a shorter span, single precision would leave nothing of the difference between two tails.
                double[] other = noise.Means[j].Values;
                TV half = batch.Gather(trace => (other[trace] - own[trace]) / 2), least = width * TV.Of(0.02);
                halves[(i * n) + j] = TV.IfLess(half * half, least * least, least, half);
                inverseHalves[(i * n) + j] = TV.Of(1) / halves[(i * n) + j];
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void Fill()
    {
        TV one = TV.Of(1), zero = default;
        TV* frame = batch.Frames, row = batch.Densities;
        for (int t = 0; t < batch.Length; t++, frame += 2)
        {
            TV flat = wild + Blip(frame[0]);
            for (int i = 0; i < n; i++, row += n)
            {
                for (int j = 0; j < n; j++)
                {
                    row[j] = flat;
                }

                TV distance = frame[0] - means[i];
                for (int part = 0; part < Parts; part++)
                {
                    TV inverse = inverseWidths[(i * Parts) + part] * frame[1], a = distance * inverse, bell = Bell(ref a);
                    row[i] = TV.MulAdd(shares[part] * inverse, bell, row[i]);
                    TV below = averaged ? Area(a, bell) : zero;
                    for (int j = 0; averaged && j < n; j++)
                    {
                        if (j != i)
                        {
                            TV b = (distance - halves[(i * n) + j]) * inverse, far = Bell(ref b);
                            row[j] = TV.MulAdd(shares[part], LaneMath.Max(zero, (below - Area(b, far)) * inverseHalves[(i * n) + j]), row[j]);
                        }
                    }
                }

                for (int j = 0; j < n; j++)
                {
                    row[j] = TV.IfLess(zero, frame[1], row[j], one);
                }
            }
        }
    }

    /// <summary>Carries the slopes of ln Z in the densities, [frame, N, N], on to the means, widths and shares.</summary>
    public void Tally(TV* slopes, NoiseTally tally, Scratch memory)
    {
        double[][] rows = [.. tally.MeanSlopes, .. tally.WidthSlopes, .. tally.MeanPrecisions, .. tally.WidthPrecisions, .. tally.Parts];
        TV* sums = memory.Take<TV>(rows.Length);
        for (int start = 0; start < batch.Length; start += LaneChain.Block)
        {
            new Span<TV>(sums, rows.Length).Clear();
            Tally(start, Math.Min(batch.Length, start + LaneChain.Block), slopes, sums);
            for (int row = 0; row < rows.Length; row++)
            {
                for (int lane = 0; lane < batch.Width; lane++)
                {
                    rows[row][batch.First + lane] += Lanes.Get(sums[row], lane);
                }
            }
        }
    }

    /// <summary>The standard normal density. It cuts z off where that is negligible, which keeps products clear of subnormal numbers.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV Bell(ref TV z)
    {
        z = LaneMath.Min(LaneMath.Max(z, TV.Of(-8)), TV.Of(8));
        return LaneMath.Exp(TV.MulAdd(z * z, TV.Of(-0.5), TV.Of(-0.9189385332046727)));
    }

    /// <summary>The standard normal's area from 0 to z, to 1e-7 (Abramowitz and Stegun 26.2.17).</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV Area(TV z, TV bell)
    {
        TV one = TV.Of(1), t = one / TV.MulAdd(z & TV.OfBits(0x7FFFFFFF, 0x7FFFFFFFFFFFFFFF), TV.Of(0.2316419), one);
        TV series = TV.MulAdd(TV.MulAdd(t, TV.Of(1.330274429), TV.Of(-1.821255978)), t, TV.Of(1.781477937));
        series = TV.MulAdd(TV.MulAdd(series, t, TV.Of(-0.356563782)), t, TV.Of(0.319381530));
        return (TV.Of(0.5) - (series * t * bell)) * (one | (z & TV.OfBits(0x80000000, 0x8000000000000000)));
    }

    [MethodImpl(AggressiveInlining)]
    private TV Blip(TV signal) => TV.IfLess((signal - low) * (signal - high), default, blip, default);

    [MethodImpl(AggressiveOptimization)]
    private void Tally(int start, int end, TV* slopes, TV* sums)
    {
        TV* meanSlopes = sums, widthSlopes = sums + n, meanPrecisions = sums + (2 * n), widthPrecisions = sums + (3 * n), parts = sums + (4 * n);
        TV zero = default, half = TV.Of(0.5);
        for (long t = start; t < end; t++)
        {
            TV signal = batch.Frames[2 * t], sharpness = batch.Frames[(2 * t) + 1], present = TV.IfLess(zero, sharpness, TV.Of(1), zero), all = zero;
            for (int i = 0; i < n; i++)
            {
                TV* row = slopes + (((t * n) + i) * n);
                TV distance = signal - means[i];
                for (int j = 0; j < n; j++)
                {
                    all += row[j];
                }

                for (int part = 0; part < Parts; part++)
                {
                    TV inverse = inverseWidths[(i * Parts) + part] * sharpness, a = distance * inverse, bell = Bell(ref a);
                    TV frames = row[i] * shares[part] * inverse * bell, mean = frames * a * inverse, width = (frames * a * a) - frames;
                    TV below = averaged ? Area(a, bell) : zero;
                    for (int j = 0; averaged && j < n; j++)
                    {
                        if (j != i)
                        {
                            TV b = (distance - halves[(i * n) + j]) * inverse, far = Bell(ref b), over = inverseHalves[(i * n) + j];
                            TV weight = row[j] * shares[part] * over, area = below - Area(b, far), level = area * over;
                            TV middle = weight * ((far * inverse) - level) * half;
                            mean += TV.MulAdd(weight, level - (bell * inverse), middle);
                            meanSlopes[j] += middle;
                            width = TV.MulAdd(weight, (b * far) - (a * bell), width);
                            frames += LaneMath.Max(zero, weight * area);
                        }
                    }

                    meanSlopes[i] += mean;
                    widthSlopes[i] += width;
                    meanPrecisions[i] = TV.MulAdd(frames * inverse, inverse, meanPrecisions[i]);
                    widthPrecisions[i] += frames + frames;
                    parts[part] += frames;
                }
            }

            parts[Parts] = TV.MulAdd(all * present, wild, parts[Parts]);
            parts[Parts + 1] = TV.MulAdd(all * present, Blip(signal), parts[Parts + 1]);
        }
    }
}
