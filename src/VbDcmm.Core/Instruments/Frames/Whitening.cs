using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VbDcmm.Fitting;
using VbDcmm.Numerics;
using static System.FormattableString;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Frames;

/// <summary>A batch's samples less the part of their mean that does not depend on the level: earlier samples, and the mean terms.</summary>
internal sealed unsafe class Whitening<TV> where TV : unmanaged, ILanes<TV>
{
    // An earlier sample counts as at most this many widths beyond the outer levels, so that an outlier does not echo.
    private const double Reach = 6;

    private readonly NormalNoise noise;
    private readonly Batch batch;
    private readonly TV lowest, highest;

    // Room for one piece's samples, if the setup has curves.
    private readonly float[] piece;

    // The slow noise's regressors, and then the sums of each with the slopes in the means, and with itself.
    private readonly float[][][] regressors;
    private (TV Slope, TV Squares)[]? regressorSums;

    [MethodImpl(AggressiveOptimization)]
    public Whitening(NormalNoise noise, Batch batch, Pass pass, Scratch scratch)
    {
        (this.noise, this.batch) = (noise, batch);
        FrameSetup setup = noise.Setup;
        double drift = setup.Term<BaselineSpline>() is null ? 0 : 1;
        lowest = TV.Of(setup.Levels[0] - (Reach * setup.Width) - drift);
        highest = TV.Of(setup.Levels[^1] + (Reach * setup.Width) + drift);
        piece = setup.Term<ICurve>() is null ? [] : new float[batch.Frames];
        regressors = setup.Term<SlowNoise>()?.Planes(noise.Set) ?? [];
        TV* signal = Pointer(noise.Set.SignalPlane[batch.Index]);
        Samples = signal;
        if (noise.LagCount == 0 && setup.Terms.Count == 0)
        {
            return;
        }

        TV* samples = Samples = scratch.Take<TV>(batch.Frames);
        new Span<TV>(signal, batch.Frames).CopyTo(new(samples, batch.Frames));
        for (int lag = 1; lag <= noise.LagCount; lag++)
        {
            var minusCoefficient = TV.Of(-pass.Values[0][noise.FirstLag + lag - 1]);
            TV* earlier = Earlier(lag);
            for (int t = 0, frames = batch.Frames; t < frames; t++)
            {
                samples[t] = TV.MulAdd(minusCoefficient, Bounded(earlier[t]), samples[t]);
            }
        }

        for (int term = 0; term < setup.Terms.Count; term++)
        {
            for (int index = 0; index < regressors.Length && setup.Terms[term] is SlowNoise; index++)
            {
                LaneRows.AddScaled(samples, Pointer(regressors[index][batch.Index]), -pass.Coefficients[term][index], batch.Frames);
            }
        }

        for (int lane = 0; lane < batch.Pieces.Length && piece.Length > 0; lane++)
        {
            SubtractCurves(lane, pass);
        }
    }

    public TV* Samples { get; }

    /// <summary>A plane of a <see cref="FrameSet"/>, which is pinned.</summary>
    public static TV* Pointer(float[] plane) => (TV*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(plane));

    [MethodImpl(AggressiveOptimization)]
    public static void CopyLane(TV* plane, int lane, Span<float> target)
    {
        for (int t = 0; t < target.Length; t++)
        {
            target[t] = ((float*)plane)[(t * TV.Count) + lane];
        }
    }

    /// <summary>The slope of ln L in one coefficient of the regression, from its slopes in the samples' means.</summary>
    [MethodImpl(AggressiveOptimization)]
    public TV LagSlope(int lag, TV* slopes)
    {
        TV* earlier = Earlier(lag);
        TV sum = default;
        for (int t = 0; t < batch.Frames; t++)
        {
            sum = TV.MulAdd(slopes[t], Bounded(earlier[t]), sum);
        }

        return sum;
    }

    public TermSlopes[] TermSlopes(int lane, TV* slopes, double precision)
    {
        var terms = new TermSlopes[noise.Setup.Terms.Count];
        Span<float> own = piece.AsSpan(0, piece.Length == 0 ? 0 : batch.Pieces[lane].Length);
        CopyLane(slopes, lane, own);
        for (int term = 0; term < terms.Length; term++)
        {
            terms[term] = noise.Setup.Terms[term] is ICurve curve
                ? curve.Collect(batch.Pieces[lane], own, precision) : RegressorSlopes(lane, slopes, precision);
        }

        return terms;
    }

    [MethodImpl(AggressiveOptimization)]
    private void SubtractCurves(int lane, Pass pass)
    {
        Span<float> samples = piece.AsSpan(0, batch.Pieces[lane].Length);
        CopyLane(Samples, lane, samples);
        for (int term = 0; term < noise.Setup.Terms.Count; term++)
        {
            (noise.Setup.Terms[term] as ICurve)?.Subtract(batch.Pieces[lane], pass.Coefficients[term], samples);
        }

        float* column = (float*)Samples + lane;
        for (int t = 0; t < samples.Length; t++)
        {
            column[t * TV.Count] = samples[t];
        }
    }

    private TermSlopes RegressorSlopes(int lane, TV* slopes, double precision)
    {
        regressorSums ??= SumRegressors(slopes);
        double[] gradient = new double[regressors.Length], information = new double[regressors.Length];
        for (int index = 0; index < regressors.Length; index++)
        {
            gradient[index] = Lanes.Get(regressorSums[index].Slope, lane);
            information[index] = precision * Lanes.Get(regressorSums[index].Squares, lane);
        }

        return new(0, gradient, information);
    }

    [MethodImpl(AggressiveOptimization)]
    private (TV Slope, TV Squares)[] SumRegressors(TV* slopes)
    {
        var sums = new (TV, TV)[regressors.Length];
        for (int index = 0; index < sums.Length; index++)
        {
            TV* regressor = Pointer(regressors[index][batch.Index]);
            TV slope = default, squares = default;
            for (int t = 0, frames = batch.Frames; t < frames; t++)
            {
                slope = TV.MulAdd(regressor[t], slopes + t, slope);
                squares = TV.MulAdd(regressor[t], regressor[t], squares);
            }

            sums[index] = (slope, squares);
        }

        return sums;
    }

    [MethodImpl(AggressiveInlining)]
    private TV Bounded(TV sample) => LaneMath.Min(LaneMath.Max(sample, lowest), highest);

    /// <summary>The last sample seen at least so long before each; the set's origin where there is none.</summary>
    private TV* Earlier(int lag)
    {
        float[][] signals = noise.Set.Signals;
        return Pointer(noise.Set.Plane(Invariant($"lag {lag}"), (recording, sample) =>
        {
            int earlier = sample - lag;
            while (earlier >= 0 && float.IsNaN(signals[recording][earlier]))
            {
                earlier--;
            }

            return earlier < 0 ? 0 : signals[recording][earlier];
        })[batch.Index]);
    }
}
