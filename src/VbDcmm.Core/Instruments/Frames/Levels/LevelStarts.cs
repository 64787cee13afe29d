using System.Runtime.CompilerServices;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>An instrument and the values to start its fit from.</summary>
internal sealed record FrameStart(FrameSetup Setup, Estimate Estimate);

/// <summary>Starts for a number of levels: afresh from the signal's histogram, or from a fit with one more or one fewer. None is random.</summary>
internal static class LevelStarts
{
    // A normal's halves have means 0.8 of its width from the centre, and 0.6 of its width.
    private const double HalfMean = 0.8, HalfWidth = 0.6;

    // Runs of samples this many widths from every level may be a level.
    private const double FarWidths = 4;

    // The chance per sample of leaving a new level.
    private const double FirstRate = 0.08;

    private const int MostValues = 20_000;

    /// <summary>Levels by k-means, from an even spacing over the signal's range.</summary>
    /// <param name="set">The samples.</param>
    /// <param name="setup">Gives all but the levels.</param>
    /// <param name="levelCount">N.</param>
    /// <param name="baseline">What to take from each recording's samples first.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static FrameStart FromHistogram(FrameSet set, FrameSetup setup, int levelCount, Func<int, int, double> baseline)
    {
        const double Trim = 0.004;
        int step = (int)(1 + (set.SeenCount / MostValues));
        List<double> all = [];
        for (int recording = 0; recording < set.Signals.Length; recording++)
        {
            for (int sample = 0; sample < set.Signals[recording].Length; sample += step)
            {
                all.Add(set.Signals[recording][sample] - baseline(recording, sample));
            }
        }

        all.RemoveAll(double.IsNaN);
        all.Sort();

        // Wild values are kept out by quantiles, and by the bulk's own span if they are many.
        double span = Math.Max(all[(int)(0.9 * all.Count)] - all[(int)(0.1 * all.Count)], 0.5);
        double low = Math.Max(all[(int)(Trim * all.Count)], all[(int)(0.1 * all.Count)] - span);
        double high = Math.Min(all[(int)((1 - Trim) * (all.Count - 1))], all[(int)(0.9 * all.Count)] + span);
        double[] values = [.. all.Where(value => value >= low && value <= high)];
        double[] levels = [.. Enumerable.Range(0, levelCount).Select(level => double.Lerp(low, Math.Max(high, low + set.Noise), (level + 0.5) / levelCount))];
        double scatter = Lloyd(values, levels);
        double width = Math.Max(set.LeastWidth, levelCount == 1 ? Math.Max(scatter, set.Noise) : Math.Sqrt(scatter * Math.Min(scatter, set.Noise)));
        return At(set, setup, levels, width);
    }

    /// <summary>Levels at given places, rising, with one width.</summary>
    public static FrameStart At(FrameSet set, FrameSetup setup, double[] levels, double width)
    {
        Estimate estimate = Estimate.Empty;
        foreach ((int from, int to) in StateKinetics.Pairs(levels.Length))
        {
            estimate = estimate.With(StateKinetics.TransitionName(0, from, to), Math.Log(FirstRate / set.Resolution / Math.Pow(to - from, 2)));
        }

        return new(setup with { Levels = levels, Width = width, Contrast = 1 }, estimate);
    }

    /// <summary>The same fit with its levels rising, and its setup's guesses brought up to date.</summary>
    public static FrameStart Sorted(FrameFit fit) => Rearrange(fit, [.. Kept(fit)]);

    public static FrameStart Without(FrameFit fit, int level) => Rearrange(fit, [.. Kept(fit).Where(kept => kept.Source != level)]);

    public static FrameStart Split(FrameFit fit, int level)
    {
        (double mean, double width) = (fit.Levels[level], fit.Widths[level]);
        return Rearrange(fit, [
            .. Kept(fit).Where(kept => kept.Source != level),
            new(level, mean - (HalfMean * width), HalfWidth * width),
            new(level, mean + (HalfMean * width), HalfWidth * width)]);
    }

    /// <summary>A level where the most runs of samples lie far from every level; null if there are too few.</summary>
    /// <param name="fit">Has the levels.</param>
    /// <param name="pilot">The same levels in a part of the samples. Where it had enough strays, they have been tried already.</param>
    public static FrameStart? FromStrays(FrameFit fit, FrameFit? pilot = null)
    {
        const int Fewest = LevelRules.FewestSamples;
        ILookup<int, double>? known = pilot is null ? null : Strays(pilot);
        bool IsNew(IGrouping<int, double> gap) => known is null || known[gap.Key].Count() < 2 * Fewest;
        double[] group = [.. Strays(fit).Where(IsNew).MaxBy(gap => gap.Count())?.Order() ?? Enumerable.Empty<double>()];
        if (2 * group.Length < Fewest)
        {
            return null;
        }

        double width = Math.Max(fit.Widths.Min(), (group[3 * group.Length / 4] - group[group.Length / 4]) / 2);
        return Rearrange(fit, [.. Kept(fit), new(Source: null, group[group.Length / 2], width, (double)group.Length / fit.Set.SeenCount)]);
    }

    /// <summary>Like channels give evenly spaced levels, of which the outermost are rare: one more at either end, if the spacing is even.</summary>
    public static IEnumerable<FrameStart> Outer(FrameFit fit)
    {
        const double Unevenness = 1.25, Share = 0.01;
        double[] gaps = [.. fit.Levels.Zip(fit.Levels.Skip(1), (low, high) => high - low)];
        double[] means = gaps.Length > 1 && gaps.Max() < Unevenness * gaps.Min() ? [fit.Levels[0] - gaps.Average(), fit.Levels[^1] + gaps.Average()] : [];
        return means.Select(mean => Rearrange(fit, [.. Kept(fit), new(Source: null, mean, fit.Widths.Min(), Share)]));
    }

    /// <summary>The samples that are far from every level and follow another such, by the number of levels below them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ILookup<int, double> Strays(FrameFit fit)
    {
        List<double> strays = [];
        for (int recording = 0; recording < fit.Set.Signals.Length; recording++)
        {
            float[] signal = fit.Set.Signals[recording];
            double[] levels = fit.LevelsOf(fit.ValuesOf(recording));
            double baseline = 0, last = double.NaN;
            for (int sample = 0; sample < signal.Length; sample++)
            {
                baseline = sample % 32 == 0 ? fit.BaselineAt(recording, sample) : baseline;
                double value = signal[sample] - baseline;
                for (int level = 0; level < levels.Length; level++)
                {
                    value = Math.Abs(value - levels[level]) > FarWidths * fit.Widths[level] ? value : double.NaN;
                }

                if (!double.IsNaN(value + last))
                {
                    strays.Add(value);
                }

                last = value;
            }
        }

        return strays.ToLookup(value => fit.Levels.Count(level => level < value));
    }

    private static IEnumerable<NewLevel> Kept(FrameFit fit) => fit.Levels.Select((mean, level) => new NewLevel(level, mean, fit.Widths[level]));

    /// <summary>Moves the levels to their clusters' means, and returns the scatter about them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Lloyd(double[] sorted, double[] levels)
    {
        const int Rounds = 12;
        double squares = 0;
        for (int round = 0; round < Rounds; round++)
        {
            squares = 0;
            double[] old = [.. levels];
            for (int level = 0, index = 0; level < levels.Length; level++)
            {
                double border = level + 1 < levels.Length ? (old[level] + old[level + 1]) / 2 : double.PositiveInfinity;
                double sum = 0;
                int first = index;
                for (; index < sorted.Length && sorted[index] < border; index++)
                {
                    sum += sorted[index];
                    squares += (sorted[index] - old[level]) * (sorted[index] - old[level]);
                }

                levels[level] = index > first ? sum / (index - first) : old[level];
            }
        }

        return Math.Sqrt(squares / sorted.Length);
    }

    private static FrameStart Rearrange(FrameFit fit, NewLevel[] unordered)
    {
        NewLevel[] levels = [.. unordered.OrderBy(level => level.Mean)];
        Estimate old = fit.Estimate;
        Estimate estimate = old;
        for (int place = 0; place < levels.Length; place++)
        {
            estimate = Place(fit, estimate, place, levels[place]);
        }

        foreach ((int from, int to) in StateKinetics.Pairs(levels.Length))
        {
            string name = StateKinetics.TransitionName(0, from, to);
            double halves = levels.Count(level => level.Source == levels[to].Source);
            estimate = levels[from].Source is int a && levels[to].Source is int b && a != b
                ? estimate.With(name, old[StateKinetics.TransitionName(0, a, b)] - Math.Log(halves))
                : estimate.With(name, Math.Log(FirstRate * levels[to].Share / fit.Set.Resolution));
        }

        double[] means = [.. levels.Select((level, place) => level.Mean + (1e-6 * place))];
        return new(fit.FittedSetup with { Levels = means }, estimate);
    }

    private static Estimate Place(FrameFit fit, Estimate estimate, int place, NewLevel level)
    {
        Estimate old = fit.Estimate;
        if (fit.Setup.Counts)
        {
            // A level that has moved starts from the setup's guess.
            return level.Source is int same && level.Mean == fit.Levels[same]
                ? estimate.With(CountNoise.LevelName(place), old, CountNoise.LevelName(same))
                : estimate.Without(CountNoise.LevelName(place));
        }

        if (level.Source is not int source)
        {
            return estimate.With(NormalNoise.LevelName(place), level.Mean).With(NormalNoise.WidthName(place), Math.Log(level.Width / fit.Colour));
        }

        return estimate
            .With(NormalNoise.LevelName(place), old, NormalNoise.LevelName(source), level.Mean - fit.Levels[source])
            .With(NormalNoise.WidthName(place), old, NormalNoise.WidthName(source), Math.Log(level.Width / fit.Widths[source]));
    }

    /// <summary>A level of a new start, and the fitted level that it comes from, if any.</summary>
    private sealed record NewLevel(int? Source, double Mean, double Width, double Share = 1);
}
