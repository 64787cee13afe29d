using System.Runtime.CompilerServices;
using VbDcmm.Ensemble.Kernel;
using VbDcmm.Ensemble.Model;

namespace VbDcmm.Ensemble.Search;

/// <summary>
/// Finds stretches where the signal rests away from every level: a dye in a dim state, a rare conformation, drift. Left in, each
/// of their frames would pass for a transition, and together they would buy a very fast state. They differ from fast jumping in
/// that each frame lies near the one before, so they are the stretches that a random walk explains far better than the fit.
/// </summary>
internal static class StrayFrames
{
    // In nats: the cost of one stretch, which noise repays in under one frame in 20,000, and what all must gain together.
    private const double EntryCost = 10, LeastGain = 30;

    // The frames of a stretch err together, so they say less than their scatter suggests.
    private const double Margin = 1.25;

    /// <summary>Widens the noise of such frames until it covers their distance from the nearest level, and says whether there were any.</summary>
    public static bool Discount(Sweeper sweeper, Ascent fit)
    {
        sweeper.Load(fit.Estimate.Noise);
        (List<Range> Stretches, double Gain)[] found = sweeper.Map(sweeper.Data.Count, trace => Find(sweeper.Data, fit.Estimate.Noise, trace, TraceDecoder.Predict(sweeper, fit, trace)));
        if (found.Sum(trace => trace.Gain) < LeastGain)
        {
            return false;
        }

        for (int trace = 0; trace < found.Length; trace++)
        {
            found[trace].Stretches.ForEach(stretch => Widen(sweeper.Data, fit.Estimate.Noise, trace, stretch));
        }

        sweeper.Reload();
        return true;
    }

    private static void Widen(Recordings data, NoiseModel noise, int trace, Range stretch)
    {
        Recording item = data.Items[trace];
        (int start, int length) = stretch.GetOffsetAndLength(item.Signal.Length);
        double Distance(int t, int level) =>
            (data.ToUnits(item.Signal[t]) - noise.Means[level].Values[trace]) * data.Sharpness(item, t) / Math.Exp(noise.LogWidths[level].Values[trace]);
        double squares = Enumerable.Range(start, length).Average(t => Enumerable.Range(0, noise.LevelCount).Min(level => Math.Pow(Distance(t, level), 2)));
        foreach (ref float widening in (item.Widening ??= new float[item.Signal.Length]).AsSpan(stretch))
        {
            widening = Math.Max(1, widening) * (float)Math.Clamp(Margin * Math.Sqrt(squares), 1, 1e4);
        }
    }

    /// <summary>The Viterbi path of "as fitted" against "stray", given each frame's density under the fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (List<Range>, double) Find(Recordings data, NoiseModel noise, int trace, float[] predicted)
    {
        Recording item = data.Items[trace];
        double step = Math.Sqrt(2) * noise.Widening * Math.Exp(noise.LogWidths.Average(width => width.Values[trace]));
        double fitted = 0, stray = double.NegativeInfinity;
        int[] starts = new int[predicted.Length];
        for (int t = 0, start = 0; t < predicted.Length; t++)
        {
            double sharpness = data.Sharpness(item, t) / step, z = t > 0 ? (item.Signal[t] - item.Signal[t - 1]) / data.Unit * sharpness : double.NaN;

            // A stretch's first frame may lie anywhere in the bulk of the signal.
            double goOn = double.IsNaN(z) ? double.NegativeInfinity : stray + Math.Log(sharpness * 0.3989422804014327 / predicted[t]) - (z * z / 2);
            double begin = sharpness > 0 ? fitted - EntryCost - Math.Log(Math.Max(predicted[t], 0.01)) : double.NegativeInfinity;
            (stray, start) = goOn > begin ? (goOn, start) : (begin, t);
            (fitted, starts[t]) = stray > fitted ? (stray, start) : (fitted, -1);
        }

        List<Range> stretches = [];
        for (int t = predicted.Length - 1; t >= 0; t--)
        {
            if (starts[t] >= 0)
            {
                stretches.Add(starts[t]..(t + 1));
                t = starts[t];
            }
        }

        return (stretches, fitted);
    }
}
