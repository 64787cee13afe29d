using System.Runtime.CompilerServices;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>One recording's decoded samples as a level for every frame of its trace, with its levels in the signal's own units.</summary>
internal sealed class FrameLevels
{
    // A sample this many widths from every level is an outlier.
    private const double OutlierWidths = 5;

    // A blink of fewer samples than this is a run of outliers, which keeps its neighbours' level.
    private const int LongBlink = 10;

    // The baseline is kept at this many places between two of its knots.
    private const int PlacesPerKnot = 8;

    private readonly FrameSet set;
    private readonly FrameRecord record;
    private readonly SamplePosteriors samples;
    private readonly float[] signal;
    private readonly bool[] dark;
    private readonly double[] lags, whitenedLevels;

    private FrameLevels(FrameFit fit, int recording, SamplePosteriors samples)
    {
        Fit = fit;
        (set, record, signal, this.samples) = (fit.Set, fit.Set.Records[recording], fit.Set.Signals[recording], samples);
        double[] levels = fit.LevelsOf(fit.ValuesOf(recording));
        double[] widths = fit.WidthsOf(fit.ValuesOf(recording));
        double[] drift = DriftOf(fit, recording);
        double baseline = drift.DefaultIfEmpty().Average();
        Drift = drift.Length == 0 ? null : Array.ConvertAll(drift, value => (float)(set.Unit * (value - baseline)));
        Means = Array.ConvertAll(levels, level => set.ToSignal(level + baseline));
        Widths = Array.ConvertAll(widths, width => set.Unit * width);
        lags = [.. Enumerable.Range(1, (int)fit.Setup.Memory).Select(lag => fit.Estimate[NormalNoise.LagName(lag)])];
        whitenedLevels = Array.ConvertAll(levels, level => level * fit.Gain);
        dark = LongRuns(samples.Blinking);
        Path = Expand();
        OutlierCount = CountOutliers(Array.ConvertAll(widths, width => OutlierWidths * width / fit.Colour));
    }

    public FrameFit Fit { get; }

    public TimeTrace Trace => record.Trace;

    /// <summary>The baseline less its mean, in the signal's units, at even places from the trace's first frame to its last; null if it is fixed.</summary>
    public float[]? Drift { get; }

    /// <summary>Each level's mean, on the baseline's mean.</summary>
    public double[] Means { get; }

    public double[] Widths { get; }

    /// <summary>Each frame's level, from 1; 0 where it is missing, dark or in a long blink.</summary>
    public byte[] Path { get; }

    /// <summary>The frames that fit no level, reckoned from the samples.</summary>
    public int OutlierCount { get; }

    public static FrameLevels Of(FrameFit fit, int recording, SamplePosteriors samples)
    {
        // A trace that is all one blink would have no frame left to report.
        var levels = new FrameLevels(fit, recording, samples);
        return levels.Path.AsSpan().ContainsAnyExcept((byte)0) ? levels : new(fit, recording, samples with { Blinking = new bool[samples.Levels.Length] });
    }

    /// <param name="numbered">The levels as they are to be reported; null for all, as they are.</param>
    public FilteredTrace ToFiltered(DecodedLevels? numbered = null)
    {
        (double[] means, double[] widths, byte[] path, _) = numbered ?? new(Means, Widths, Path, Held: []);
        Exposure exposure = Fit.Setup.Averaged ? Exposure.Averaged : Exposure.Instant;
        return new(Trace, means, widths, path)
        {
            SignalToNoise = FilterDoubts.SignalToNoise(means, widths, path),
            Settings = new() { LevelCount = Fit.LevelCount, Exposure = exposure },
            Exposure = exposure,
            NoiseModel = Fit.NoiseModel,
            Baseline = Fit.Baseline,
            Hum = Fit.Hum,
            Drift = Drift,
            OutlierCount = OutlierCount,
        };
    }

    private double[] DriftOf(FrameFit fit, int recording)
    {
        int count = fit.Setup.Term<BaselineSpline>() is { } spline ? 1 + (PlacesPerKnot * (1 + (signal.Length / spline.Spacing))) : 0;
        int SampleAt(int place) => (int)Math.Clamp((((record.Seen.Length - 1L) * place / (count - 1)) - record.First) / set.Stride, 0, signal.Length - 1);
        return [.. Enumerable.Range(0, count).Select(place => fit.BaselineAt(recording, SampleAt(place)))];
    }

    private static bool[] LongRuns(bool[] marks)
    {
        bool[] runs = new bool[marks.Length];
        for (int start = 0, length; start < marks.Length; start += length)
        {
            length = marks.AsSpan(start).IndexOf(!marks[start]) is > 0 and int found ? found : marks.Length - start;
            runs.AsSpan(start, length).Fill(marks[start] && length >= LongBlink);
        }

        return runs;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private byte[] Expand()
    {
        byte[] path = new byte[record.Seen.Length];
        for (int sample = 0, start = record.First; sample < signal.Length; sample++)
        {
            byte level = LevelOf(sample);
            if (sample + 1 == signal.Length || LevelOf(sample + 1) != level)
            {
                int end = sample + 1 == signal.Length ? record.End : ChangeAfter(sample, start);
                path.AsSpan(start..end).Fill(level);
                start = end;
            }
        }

        for (int frame = 0; frame < path.Length; frame++)
        {
            path[frame] = record.Seen[frame] ? path[frame] : (byte)0;
        }

        return path;
    }

    private byte LevelOf(int sample) => dark[sample] ? (byte)0 : (byte)(samples.Levels[sample] + 1);

    /// <summary>
    /// The first frame of the dwell that begins after a sample. Between thinned samples it is found from the frames themselves,
    /// by least squares: dwells that were all multiples of the stride would pass for a hidden state.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ChangeAfter(int sample, int dwellStart)
    {
        int next = record.First + ((sample + 1) * set.Stride);
        if (set.Stride == 1 || LevelOf(sample) == 0 || LevelOf(sample + 1) == 0)
        {
            return next - (set.Stride / 2);
        }

        double before = whitenedLevels[samples.Levels[sample]];
        double after = whitenedLevels[samples.Levels[sample + 1]];
        bool nextStays = sample + 2 < signal.Length && LevelOf(sample + 2) == LevelOf(sample + 1);
        int first = Math.Max(dwellStart + 1, next - set.Stride - (set.Stride / 2));
        int last = nextStays ? next + (set.Stride / 2) : next;
        double terms = TermsAt(sample);
        int best = first;
        double gain = 0, bestGain = 0;
        for (int frame = first; frame < last; frame++)
        {
            double value = Innovation(frame) - terms;
            gain += double.IsNaN(value) ? 0 : Math.Pow(value - after, 2) - Math.Pow(value - before, 2);
            if (gain > bestGain)
            {
                (best, bestGain) = (frame + 1, gain);
            }
        }

        return best;
    }

    /// <summary>What baseline, hum and slow noise add to the frames after a sample.</summary>
    private double TermsAt(int sample)
    {
        double At(int place) => Innovation(record.First + (place * set.Stride)) - samples.Whitened[place];
        double mean = (At(sample) + At(sample + 1)) / 2;
        return double.IsNaN(mean) ? 0 : mean;
    }

    /// <summary>A frame less its regression on those one and two strides earlier, in the set's units.</summary>
    private double Innovation(int frame)
    {
        double At(int place) => place >= 0 && record.Seen[place] ? (record.Trace.Signal[place] - set.Origin) / set.Unit : double.NaN;
        double value = At(frame);
        for (int lag = 1; lag <= lags.Length; lag++)
        {
            value -= lags[lag - 1] * At(frame - (lag * set.Stride));
        }

        return value;
    }

    /// <summary>A sample beside a change of level may lie anywhere between the two, and is not counted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CountOutliers(double[] reaches)
    {
        byte[] levels = samples.Levels;
        int count = 0;
        for (int sample = lags.Length; sample < signal.Length; sample++)
        {
            byte level = levels[sample];
            bool steady = levels[Math.Max(0, sample - 1)] == level && levels[Math.Min(signal.Length - 1, sample + 1)] == level;
            bool far = steady && Math.Abs(samples.Whitened[sample] - whitenedLevels[level]) > reaches[level];
            count += !dark[sample] && !float.IsNaN(signal[sample]) && (far || samples.Blinking[sample]) ? 1 : 0;
        }

        return count * set.Stride;
    }
}
