using System.Runtime.CompilerServices;
using VbDcmm.Instruments.Frames;
using VbDcmm.Instruments.Frames.Levels;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Timing;

/// <summary>Every frame of one molecule, from its first to its last that is seen, in its set's units.</summary>
/// <param name="Values">NaN where a frame is missing or dark.</param>
/// <param name="Photons">Each frame's count, if the signal is a ratio of counts; otherwise null.</param>
internal sealed record FlatSignal(float[] Values, float[]? Photons)
{
    /// <summary>As it was recorded.</summary>
    public static FlatSignal[] Of(FrameSet set, Workers workers) => workers.Map(
        set.Records.Length, recording => set.Stride == 1 ? Of(set.Records[recording], set.Signals[recording]) : Copy(set, recording));

    /// <summary>Less a fit's baseline and hum, and with each molecule's own levels moved onto the shared ones.</summary>
    /// <param name="fit">Has the levels.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="withBlinks">Whether to keep what it takes for blinks, which may be a level that it lacks.</param>
    public static FlatSignal[] Of(FrameFit fit, Workers workers, bool withBlinks = false)
    {
        SamplePosteriors[]? samples = fit.Setup.Blinks && !withBlinks ? fit.Samples(workers) : null;
        return workers.Map(fit.Set.Records.Length, recording =>
        {
            FlatSignal signal = Copy(fit.Set, recording);
            signal.Subtract(fit.Curve(recording), fit.Set.Stride);
            signal.Align(fit.LevelsOf(fit.ValuesOf(recording)), fit.Levels);
            signal.DropBlinks(samples?[recording].Blinking ?? [], fit);
            return signal;
        });
    }

    /// <summary>The mean of each run of so many frames; NaN where over half of them are missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Bins(int size)
    {
        float[] bins = size == 1 ? Values : new float[Math.Max(1, Values.Length / size)];
        for (int bin = 0; bin < bins.Length && size > 1; bin++)
        {
            ReadOnlySpan<float> frames = Values.AsSpan(bin * size, Math.Min(size, Values.Length));
            double sum = 0;
            foreach (float value in frames)
            {
                sum += value;
            }

            bins[bin] = (float)(Photons is null && !double.IsNaN(sum) ? sum / frames.Length : WeightedMean(bin * size, size));
        }

        return bins;
    }

    /// <summary>Null unless the signal is a ratio of counts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[]? PhotonsOf(TimeTrace trace, int first, int end)
    {
        float[]? photons = CountNoise.IsRatio(trace) ? new float[end - first] : null;
        for (int t = 0; t < photons?.Length; t++)
        {
            photons[t] = (float)(trace.Donor![first + t] + trace.Acceptor![first + t]);
        }

        return photons;
    }

    private static FlatSignal Of(FrameRecord record, float[] values) => new(values, PhotonsOf(record.Trace, record.First, record.End));

    private static FlatSignal Copy(FrameSet set, int recording) => Of(set.Records[recording], set.Standardize(set.Records[recording], stride: 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WeightedMean(int first, int size)
    {
        (double sum, double weights, int missing) = (0, 0, 0);
        for (int t = first; t < Math.Min(Values.Length, first + size); t++)
        {
            float weight = Photons?[t] ?? 1;
            bool seen = !float.IsNaN(Values[t]);
            sum += seen ? weight * Values[t] : 0;
            weights += seen ? weight : 0;
            missing += seen || weight == 0 ? 0 : 1;
        }

        return 2 * missing > size ? double.NaN : sum / weights;
    }

    /// <summary>The curve has a value for every so-many-th frame, and is interpolated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Subtract(float[]? curve, int stride)
    {
        for (int t = 0; t < Values.Length && curve is not null; t++)
        {
            (int sample, int past) = Math.DivRem(t, stride);
            Values[t] -= float.Lerp(curve[sample], curve[Math.Min(sample + 1, curve.Length - 1)], (float)past / stride);
        }
    }

    /// <summary>Stretches each gap between the molecule's own levels to fit the shared one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Align(double[] own, double[] shared)
    {
        double Slope(int low) => own.Length > 1 && own[low + 1] > own[low] ? (shared[low + 1] - shared[low]) / (own[low + 1] - own[low]) : 1;
        double[] slopes = [.. Enumerable.Range(0, Math.Max(1, own.Length - 1)).Select(Slope)];
        for (int t = 0; t < Values.Length; t++)
        {
            int low = 0;
            while (low + 1 < slopes.Length && Values[t] > own[low + 1])
            {
                low++;
            }

            Values[t] = (float)(shared[low] + (slopes[low] * (Values[t] - own[low])));
        }
    }

    /// <summary>A fit with one state also takes fast hopping for a blink. That stays between the levels, and is kept.</summary>
    private void DropBlinks(bool[] blinking, FrameFit fit)
    {
        double middle = (fit.Levels[0] + fit.Levels[^1]) / 2;
        double reach = double.Hypot(fit.Levels[^1] - middle, fit.Widths.Max());
        for (int start = Array.IndexOf(blinking, true), end; start >= 0; start = Array.IndexOf(blinking, true, end))
        {
            end = Array.IndexOf(blinking, false, start) is >= 0 and int lit ? lit : blinking.Length;
            float[] run = Values[(start * fit.Set.Stride)..Math.Min(Values.Length, end * fit.Set.Stride)];
            if (run.Where(float.IsFinite).Sum(value => Math.Pow(value - middle, 2) - (reach * reach)) > 0)
            {
                Values.AsSpan(start * fit.Set.Stride, run.Length).Fill(float.NaN);
            }
        }
    }
}
