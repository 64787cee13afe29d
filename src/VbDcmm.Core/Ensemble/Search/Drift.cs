using VbDcmm.Ensemble.Kernel;
using VbDcmm.Ensemble.Model;

namespace VbDcmm.Ensemble.Search;

/// <summary>
/// Takes out of each frame the part of its noise that earlier frames predict. Dyes wander, and the model's noise does not, so
/// a swell of a few frames would pass for a visit to the next level. Only the past is used, so the fit is still a likelihood.
/// </summary>
internal static class Drift
{
    // The weight of older frames in the running mean, and the most widths from a level at which a frame is taken to be on it.
    private const double Memory = 0.5, Reach = 4;

    // Frames can be placed by their nearest level only if levels are this many widths apart.
    private const double LeastGap = 5;

    // Less of the running mean than this carries over in white noise, through the frames that straddle transitions.
    private const double LeastCarry = 0.2;

    /// <summary>Says whether there was any.</summary>
    public static bool Remove(Sweeper sweeper, NoiseModel noise)
    {
        Recordings data = sweeper.Data;
        double width = noise.LogWidths.Average(level => Math.Exp(level.Centre));
        if (noise.Means.Zip(noise.Means.Skip(1), (low, high) => high.Centre - low.Centre).Min() < LeastGap * width)
        {
            return false;
        }

        (double[] Swell, double Product, double Square)[] traces = sweeper.Map(data.Count, trace => Follow(data, noise, trace));
        double squares = traces.Sum(trace => trace.Square), usual = traces.Sum(trace => trace.Product) / squares;
        if (!(usual > LeastCarry && usual * Math.Sqrt(squares) > 5))
        {
            return false;
        }

        for (int trace = 0; trace < traces.Length; trace++)
        {
            // Each trace has its own carry, with the ensemble's as a prior of about 0.2 either way.
            (double[] swell, double product, double square) = traces[trace];
            double carry = Math.Clamp((product + (25 * usual)) / (square + 25), 0, 0.9);
            for (int t = 0; t < swell.Length; t++)
            {
                data.Items[trace].Signal[t] -= carry * swell[t] * data.Unit;
            }
        }

        sweeper.Reload();
        return true;
    }

    /// <summary>The running mean of the residuals before each frame, and the sums that regress the residual on it, in widths.</summary>
    private static (double[], double, double) Follow(Recordings data, NoiseModel noise, int trace)
    {
        double[] signal = data.Items[trace].Signal, means = [.. noise.Means.Select(mean => mean.Values[trace])], swell = new double[signal.Length];
        double width = noise.LogWidths.Average(level => Math.Exp(level.Values[trace])), running = 0, product = 0, square = 0;
        for (int t = 0, last = -1; t < signal.Length; t++)
        {
            double value = data.ToUnits(signal[t]);
            int level = 0;
            while (level + 1 < means.Length && 2 * value > means[level] + means[level + 1])
            {
                level++;
            }

            double residual = value - means[level];
            swell[t] = running;
            level = Math.Abs(residual) < Reach * width ? level : -1;
            if (level >= 0 && level == last)
            {
                (product, square) = (product + (residual * running), square + (running * running));
            }

            (running, last) = (level < 0 || level != last ? 0 : double.Lerp(residual, running, Memory), level);
        }

        return (swell, product / (width * width), square / (width * width));
    }
}
