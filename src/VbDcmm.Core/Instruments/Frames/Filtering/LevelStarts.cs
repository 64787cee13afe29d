using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>Starts with one level more than a fit has. They use no random numbers.</summary>
internal static class LevelStarts
{
    // A normal's halves have means 0.8 of its width from the centre, and 0.6 of its width.
    private const double HalfMean = 0.8, HalfWidth = 0.6;

    // In widths: where a rare level may hide in a neighbour's tail, and where no tail is left to outnumber it.
    private const double Tail = 2.5, Clear = 4.5;

    public static List<LevelTally> Grow(LevelFit fit, ReadOnlySpan<double> signal, SignalScale scale)
    {
        List<LevelGuess> levels = fit.Levels();
        List<LevelTally> starts = [.. Enumerable.Range(0, levels.Count).Select(level => Split(fit, level))];

        // No split would find a rare level.
        foreach (double distance in (ReadOnlySpan<double>)[Tail, Clear])
        {
            if (Densest(Strays(fit.Posterior, distance, signal, scale), scale.Noise) is { Frames: >= LevelCheck.FewestFrames } rare)
            {
                starts.Add(LevelTally.Guess([.. levels, rare], Math.Max(0, fit.Tally.Outliers - rare.Frames)));
            }
        }

        return starts;
    }

    /// <summary>The fit with one level cut into its two halves.</summary>
    public static LevelTally Split(LevelFit fit, int level)
    {
        List<LevelGuess> levels = fit.Levels();
        (double frames, double mean, double width) = levels[level];
        levels[level] = new(frames / 2, mean - (HalfMean * width), HalfWidth * width);
        return LevelTally.Guess([.. levels, new(frames / 2, mean + (HalfMean * width), HalfWidth * width)], fit.Tally.Outliers);
    }

    /// <summary>The frames that are more than so many widths from every level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<double> Strays(LevelPosterior posterior, double distance, ReadOnlySpan<double> signal, SignalScale scale)
    {
        List<double> strays = [];
        double[] means = posterior.Means, widths = posterior.Widths;
        foreach (double frame in signal)
        {
            double value = scale.ToUnits(frame);
            bool far = true;
            for (int i = 0; i < means.Length; i++)
            {
                far &= Math.Abs(value - means[i]) > distance * widths[i];
            }

            if (far)
            {
                strays.Add(value);
            }
        }

        return strays;
    }

    /// <summary>The level, as wide as the noise, that would hold the most of these values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static LevelGuess? Densest(List<double> values, double noise)
    {
        values.Sort();
        int most = 0, middle = 0;
        for (int low = 0, high = 0; high < values.Count; high++)
        {
            while (values[high] - values[low] > 4 * noise)
            {
                low++;
            }

            (most, middle) = high - low >= most ? (high - low + 1, (low + high) / 2) : (most, middle);
        }

        return most > 0 ? new(most, values[middle], noise) : null;
    }
}
