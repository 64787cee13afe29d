using System.Runtime.CompilerServices;
using VbDcmm.Fitting;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames;

/// <summary>
/// Noise that outlasts a sample while the steps stay sharp, such as a dye's wandering spectrum. A sample's mean is regressed on
/// how far earlier samples lay from their nearest level: the last one, and a running mean of the dozen before. These depend on
/// the past alone, so the likelihood stays a true density.
/// </summary>
internal sealed class SlowNoise : IMeanTerm
{
    // The running mean forgets this share at each sample.
    private const float Forgetting = 1f / 12;

    // A sample this many widths from every level straddles a step or is an outlier, and tells nothing of the noise.
    private const double Reach = 3;

    // [regressor][recording][sample].
    private readonly float[][][] regressors;
    private readonly ConditionalWeakTable<FrameSet, float[][][]> planes = [];

    // The regressors' moments, relative to the variance of the first.
    private readonly double cross, runningVariance;

    /// <param name="whitened">Each recording's samples, less all else that does not depend on the level; NaN where missing.</param>
    /// <param name="means">Each recording's levels, as such samples have them.</param>
    /// <param name="widths">Their widths.</param>
    public SlowNoise(float[][] whitened, double[][] means, double[][] widths)
    {
        regressors = [new float[whitened.Length][], new float[whitened.Length][]];
        for (int recording = 0; recording < whitened.Length; recording++)
        {
            (regressors[0][recording], regressors[1][recording]) = Regressors(whitened[recording], means[recording], widths[recording]);
        }

        double Moment(int a, int b) => regressors[a].Zip(regressors[b], (x, y) => FloatRows.Dot(x, y)).Sum();
        double variance = Moment(0, 0) + double.Epsilon;
        (cross, runningVariance) = (Moment(0, 1) / variance, Moment(1, 1) / variance);
    }

    public Coefficients Coefficients { get; } = new("#slow noise", 2, 0.5);

    /// <summary>The width of the noise over that of what the regression leaves.</summary>
    public double Widening(double[] coefficients)
    {
        const double MostExplained = 0.9;
        double explained = (coefficients[0] * coefficients[0]) + (2 * coefficients[0] * coefficients[1] * cross)
            + (coefficients[1] * coefficients[1] * runningVariance);
        return 1 / Math.Sqrt(1 - Math.Min(explained, MostExplained));
    }

    /// <summary>Each regressor, as a plane of the set whose recordings these are.</summary>
    public float[][][] Planes(FrameSet set) =>
        planes.GetValue(set, _ => Array.ConvertAll(regressors, own => set.Plane((recording, sample) => own[recording][sample])));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (float[] Last, float[] Running) Regressors(float[] samples, double[] means, double[] widths)
    {
        float[] last = new float[samples.Length], running = new float[samples.Length];
        var memory = default(Memory);
        for (int t = 0; t < samples.Length; t++)
        {
            (last[t], running[t]) = (memory.Last, memory.Running);
            memory.Add(samples[t], means, widths);
        }

        return (last, running);
    }

    /// <summary>The two regressors, from sample to sample.</summary>
    public struct Memory
    {
        public float Last { get; private set; }

        public float Running { get; private set; }

        /// <summary>What they add to the next sample's mean.</summary>
        public readonly double Mean(double[] coefficients) => (coefficients[0] * Last) + (coefficients[1] * Running);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(float sample, double[] means, double[] widths)
        {
            Running += Forgetting * (Last - Running);
            Last = 0;
            double nearest = Reach;
            for (int level = 0; level < means.Length; level++)
            {
                double residual = sample - means[level];
                if (Math.Abs(residual) < nearest * widths[level])
                {
                    nearest = Math.Abs(residual) / widths[level];
                    Last = (float)residual;
                }
            }
        }
    }
}
