using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Frames.Copies;

/// <summary>
/// Reads levels from a signal by Viterbi's method, with the fit's levels and noise but none of its hidden states. It need not be
/// exact: the data and the copies go through the same reader, and so get the same errors.
/// </summary>
internal sealed class LevelReader
{
    // No step is ruled out, and no level is left more often than not.
    private const double LeastChance = 1e-6, MostChance = 0.5;

    // A sample this many widths from a level is no further evidence against it, so that an outlier makes no dwell.
    private const double Reach = 4.5;

    private readonly FittedSignal signal;
    private readonly int stateCount;
    private readonly byte[] sources;
    private readonly float[] whitened;

    public LevelReader(FittedSignal signal)
    {
        this.signal = signal;
        stateCount = signal.LevelCount + (signal.Blinks is null ? 0 : 1);
        sources = new byte[signal.LongestStretch * stateCount];
        whitened = new float[signal.LongestStretch];
    }

    /// <param name="molecule">Gives the levels and widths.</param>
    /// <param name="stretch">Gives the brightness.</param>
    /// <param name="samples">The measured ones, or a copy's.</param>
    /// <param name="path">Gets each sample's level from 1, and 0 in a blink. It runs on through missing samples.</param>
    /// <param name="residuals">Gets each sample less what the earlier ones and its level predict, in widths; NaN if it is missing.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Read(FittedMolecule molecule, Stretch stretch, ReadOnlySpan<float> samples, Span<byte> path, Span<float> residuals)
    {
        int n = signal.LevelCount;
        double[] means = Array.ConvertAll(molecule.Levels, level => level * signal.Gain);
        Whiten(molecule, means, samples);
        double[] stepCosts = StepCosts(molecule.Interval);
        double[] inverseWidths = Array.ConvertAll(molecule.Widths, width => 1 / width);
        double[] logWidths = Array.ConvertAll(molecule.Widths, Math.Log);
        double[] stepMeans = new double[stateCount * stateCount];
        for (int cell = 0; cell < stepMeans.Length; cell++)
        {
            (int to, int from) = Math.DivRem(cell, stateCount);
            stepMeans[cell] = to == n ? 0 : from == n ? means[to] : means[from] + (signal.Response * (molecule.Levels[to] - molecule.Levels[from]));
        }

        // Costs are minus ln of a density, with that of the normal's constant left out.
        double farCost = logWidths.Max() + (Reach * Reach / 2);
        double broadCost = Math.Min(farCost - 1, Math.Log(signal.Broad.Reach * Math.Sqrt(2 * Math.PI)));
        double[] costs = new double[stateCount], next = new double[stateCount];
        for (int t = 0; t < samples.Length; t++)
        {
            double sample = whitened[t];
            double sharpness = Sharpness(stretch, t);
            bool seen = !double.IsNaN(sample);
            for (int to = 0, cell = 0; to < stateCount; to++)
            {
                double best = double.PositiveInfinity;
                double scale = to < n ? inverseWidths[to] * sharpness : 0;
                double constant = to < n ? logWidths[to] : BlinkCost(samples[t], broadCost);
                int source = 0;
                for (int from = 0; from < stateCount; from++, cell++)
                {
                    double deviation = (sample - stepMeans[cell]) * scale;
                    double misfit = constant + (deviation * deviation / 2);
                    double cost = costs[from] + stepCosts[cell] + (!seen ? 0 : misfit < farCost ? misfit : farCost);
                    if (cost < best)
                    {
                        (best, source) = (cost, from);
                    }
                }

                next[to] = best;
                sources[(t * stateCount) + to] = (byte)source;
            }

            (costs, next) = (next, costs);
        }

        for (int t = samples.Length - 1, state = Array.IndexOf(costs, costs.Min()); t >= 0; state = sources[(t-- * stateCount) + state])
        {
            path[t] = (byte)(state == n ? 0 : state + 1);
            residuals[t] = state == n ? float.NaN : (float)((whitened[t] - means[state]) * inverseWidths[state] * Sharpness(stretch, t));
        }
    }

    [MethodImpl(AggressiveInlining)]
    private double Sharpness(Stretch stretch, int t) =>
        stretch.Light is not { } light ? 1 : signal.Counting == Counting.TwoColours ? Math.Sqrt(light[t] / signal.UsualCount) : light[t];

    [MethodImpl(AggressiveInlining)]
    private double BlinkCost(float sample, double broadCost)
    {
        if (signal.DarkSignal is not (double mean, double width))
        {
            return broadCost;
        }

        double deviation = (sample - mean) / width;
        return Math.Min(broadCost - Math.Log(NormalNoise.BroadShareOfBlinks), Math.Log(width) + (deviation * deviation / 2));
    }

    /// <summary>A sample whose regression needs a missing one is missing too.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Whiten(FittedMolecule molecule, double[] means, ReadOnlySpan<float> samples)
    {
        (double first, double second) = signal.Lags;
        double last = double.NaN, earlier = double.NaN;
        var slow = default(SlowNoise.Memory);
        for (int t = 0; t < samples.Length; t++)
        {
            float sample = (float)(samples[t] - (first == 0 ? 0 : first * last) - (second == 0 ? 0 : second * earlier));
            (earlier, last) = (last, samples[t]);
            whitened[t] = sample;
            if (signal.SlowNoise is { } coefficients)
            {
                whitened[t] -= (float)slow.Mean(coefficients);
                slow.Add(sample, means, molecule.Widths);
            }
        }
    }

    /// <summary>Minus ln of the chance of each step, as [to, from]. The last state is the blink, if there is one.</summary>
    private double[] StepCosts(double interval)
    {
        int n = signal.LevelCount;
        (double begins, double ends) = signal.Blinks ?? (0, 0);
        double[] costs = new double[stateCount * stateCount];
        for (int from = 0; from < stateCount; from++)
        {
            double[] chances = new double[stateCount];
            for (int to = 0; to < stateCount; to++)
            {
                double chance = from == n ? ends / n : to == n ? begins : signal.LevelRates[(from * n) + to] * interval;
                chances[to] = to == from ? 0 : Math.Max(LeastChance, chance);
            }

            double leaving = chances.Sum();
            double scale = Math.Min(1, MostChance / leaving);
            for (int to = 0; to < stateCount; to++)
            {
                costs[(to * stateCount) + from] = -Math.Log(to == from ? 1 - (scale * leaving) : scale * chances[to]);
            }
        }

        return costs;
    }
}
