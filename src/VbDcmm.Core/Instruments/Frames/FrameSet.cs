using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using VbDcmm.Fitting;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames;

/// <summary>The samples of all the traces of a fit, in common units and laid out for the vector lanes.</summary>
internal sealed class FrameSet
{
    // Wilder values than this, in units, are all the same to a model, and would overflow single precision when squared.
    private const double Wildest = 1e4;

    private readonly ConcurrentDictionary<string, float[][]> planes = new();

    /// <param name="records">In any order.</param>
    /// <param name="stride">Every so-many-th frame is a sample. Above 1 only for an oversampled signal.</param>
    /// <param name="vectorWidth">In bits; 0 for the processor's own.</param>
    public FrameSet(IEnumerable<FrameRecord> records, int stride = 1, int vectorWidth = 0)
        : this(records, stride, vectorWidth, whole: null)
    {
    }

    private FrameSet(IEnumerable<FrameRecord> records, int stride, int vectorWidth, FrameSet? whole)
    {
        Records = [.. records.Order(Comparer<FrameRecord>.Create(FrameRecord.Compare))];
        Stride = stride;
        VectorWidth = vectorWidth > 0 ? vectorWidth : Lanes.Width;
        SignalScale[] scales = Array.ConvertAll(whole?.Records ?? Records, record => record.Scale);
        Origin = scales.Select(scale => scale.Origin).Median();
        Unit = Math.Max(scales.Select(scale => scale.Unit).Median(), scales.Select(scale => scale.Origin).InterquartileRange());
        Noise = scales.Select(scale => scale.Noise * scale.Unit).Median() / Unit;
        LeastWidth = Math.Max(1e-4, scales.Select(scale => scale.LeastWidth * scale.Unit).Median() / Unit);
        Signals = Array.ConvertAll(Records, record => Standardize(record, stride));
        Intervals = Array.ConvertAll(Records, record => stride * (record.Trace.FrameTime ?? 1));
        SeenCounts = Array.ConvertAll(Signals, signal => signal.Length - signal.AsSpan().Count(float.NaN));
        Recordings = [.. Records.Select((record, index) => new Recording(record.Trace.Name, record.Trace.Variables, Signals[index].Length * Intervals[index]))];
        Batches = Frames.Batches.Of(Array.ConvertAll(Signals, signal => signal.Length), LaneCount);
        SeenCount = SeenCounts.Sum(count => (long)count);
        Resolution = Intervals.Median();
    }

    public FrameRecord[] Records { get; }

    public Recording[] Recordings { get; }

    public int Stride { get; }

    public int VectorWidth { get; }

    public int LaneCount => VectorWidth / 32;

    /// <summary>A sample is (signal - Origin) / Unit, so that no prior depends on how the signal was scaled.</summary>
    public double Origin { get; }

    public double Unit { get; }

    /// <summary>A first guess at a level's width, in units.</summary>
    public double Noise { get; }

    /// <summary>The width that rounding alone gives, in units.</summary>
    public double LeastWidth { get; }

    /// <summary>Each recording's samples; NaN where one is missing or dark.</summary>
    public float[][] Signals { get; }

    /// <summary>The time between each recording's samples.</summary>
    public double[] Intervals { get; }

    public double[] FrameTimes => Array.ConvertAll(Records, record => record.Trace.FrameTime ?? 1);

    public double Resolution { get; }

    public int[] SeenCounts { get; }

    public long SeenCount { get; }

    public Batch[] Batches { get; }

    /// <summary>1 where a sample is seen, and 0 where it is not.</summary>
    public float[][] SeenPlane => Plane("seen", (_, _) => 1);

    public float[][] SignalPlane => Plane("signal", (recording, sample) => Signals[recording][sample]);

    public float[][] BrightnessPlane => Plane("brightness", LogBrightness);

    /// <summary>Stretches of these records, in the same units.</summary>
    public FrameSet Part(IEnumerable<FrameRecord> stretches) => new(stretches, Stride, VectorWidth, whole: this);

    public double ToSignal(double sample) => Origin + (Unit * sample);

    public int FrameOf(int recording, int sample) => Records[recording].First + (sample * Stride);

    /// <summary>ln of a frame's total intensity over its trace's usual one, within the range in which a power law can hold.</summary>
    public float LogBrightness(int recording, int sample)
    {
        FrameRecord record = Records[recording];
        int frame = FrameOf(recording, sample);
        double ratio = record.UsualTotal > 0 ? (record.Trace.Donor![frame] + record.Trace.Acceptor![frame]) / record.UsualTotal : 1;
        return double.IsFinite(ratio) ? (float)Math.Log(Math.Clamp(ratio, 0.1, 2)) : 0;
    }

    /// <summary>A number for each sample, as [batch][frame, lane], with 0 where none is seen. It is made once for each name.</summary>
    public float[][] Plane(string name, Func<int, int, float> valueOf) => planes.GetOrAdd(name, _ => Plane(valueOf));

    public float[][] Plane(Func<int, int, float> valueOf) => Array.ConvertAll(Batches, batch => Interleave(batch, valueOf));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] Interleave(Batch batch, Func<int, int, float> valueOf)
    {
        // Pinned, so that the kernels can keep pointers into it.
        float[] plane = GC.AllocateArray<float>(batch.Frames * LaneCount, pinned: true);
        for (int lane = 0; lane < batch.Pieces.Length; lane++)
        {
            (int recording, int start, int length, _) = batch.Pieces[lane];
            for (int t = 0; t < length; t++)
            {
                plane[(t * LaneCount) + lane] = float.IsNaN(Signals[recording][start + t]) ? 0 : valueOf(recording, start + t);
            }
        }

        return plane;
    }

    /// <summary>Every so-many-th frame of a record, in units; NaN where one is missing or dark.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Standardize(FrameRecord record, int stride)
    {
        ReadOnlySpan<double> signal = record.Trace.Signal.Span;
        float[] samples = new float[(record.End - record.First + stride - 1) / stride];
        for (int sample = 0, frame = record.First; sample < samples.Length; sample++, frame += stride)
        {
            samples[sample] = record.Seen[frame] ? (float)Math.Clamp((signal[frame] - Origin) / Unit, -Wildest, Wildest) : float.NaN;
        }

        return samples;
    }
}
