using MathNet.Numerics.Statistics;

namespace VbDcmm.Instruments.Dwells;

/// <summary>A time between two crossings. Times are in samples, and sample t stands for the time from t to t + 1.</summary>
/// <param name="Place">The level, from 0 for the lowest. It is -1 or the number of levels beyond them, and null in a gap.</param>
/// <param name="Start">When it starts.</param>
/// <param name="End">When it ends.</param>
internal readonly record struct Passage(int? Place, double Start, double End)
{
    public double Length => End - Start;
}

/// <summary>Where a signal crosses the thresholds halfway between its levels, and how well those part them.</summary>
/// <param name="Signal">Smoothed, and without its baseline.</param>
/// <param name="Levels">At least two, rising.</param>
/// <param name="RiseTime">In samples: a step's height over its steepest slope.</param>
/// <param name="Separation">The least gap between levels, in widths of the noise.</param>
/// <param name="Height">From the lowest level to the highest, as the samples show them.</param>
internal sealed record Crossings(double[] Signal, double[] Levels, double RiseTime, double Separation, double Height)
{
    // A level's value and noise are measured on at least so many samples, and at most so many.
    private const int FewestSamples = 20, MostSamples = 50_000;

    // One rise time from its middle, a clean step is within this share of its height from the level.
    private const double Settling = 0.15;

    public bool IsSmoothed { get; init; }

    /// <param name="signal">The samples.</param>
    /// <param name="levels">At least two, rising.</param>
    /// <param name="held">Whether to keep the levels as they are, or move each to the median of its samples.</param>
    public static Crossings Measure(double[] signal, double[] levels, bool held)
    {
        List<Passage> passages = Find(signal, levels, interpolate: false);
        double rise = Rise(signal, levels, passages, Rise(signal, levels, passages, 0));
        double[] values = [.. levels];
        double? noise = null;
        for (int level = 0; level < levels.Length; level++)
        {
            if (Settled(signal, passages, level, (int)Math.Ceiling(rise)) is { Length: >= FewestSamples } samples)
            {
                // Events too brief to cross only pull a level inwards, so the outer side of an outer level shows the noise alone.
                double median = samples.Median();
                IEnumerable<double> side = samples.Where(value => level == 0 ? value <= median : level < levels.Length - 1 || value >= median);
                noise = Math.Max(noise ?? 0, SmoothedCurrent.WidthPerMedian * side.Select(value => Math.Abs(value - median)).Median());
                values[level] = median;
            }
        }

        double gap = values.Zip(values.Skip(1), (low, high) => high - low).Min();
        return new(signal, held ? levels : values, rise, (gap / noise) ?? 0, values[^1] - values[0]);
    }

    public List<Passage> Passages(bool interpolate) => Find(Signal, Levels, interpolate);

    private static List<Passage> Find(double[] signal, double[] levels, bool interpolate)
    {
        double[] padded = [(2 * levels[0]) - levels[1], .. levels, (2 * levels[^1]) - levels[^2]];
        List<Passage> passages = [];
        int? place = null;
        double start = 0;
        void Enter(int? next, double time)
        {
            if (time > start)
            {
                passages.Add(new(place - 1, start, time));
            }

            (place, start) = (next, time);
        }

        for (int t = 0; t < signal.Length; t++)
        {
            int? now = double.IsNaN(signal[t]) ? null : LevelOrder.Nearest(padded, signal[t]);
            while (interpolate && place is int from && now is int to && from != to)
            {
                int next = from + Math.Sign(to - from);
                double threshold = (padded[from] + padded[next]) / 2;
                Enter(next, t - 0.5 + ((threshold - signal[t - 1]) / (signal[t] - signal[t - 1])));
            }

            if (now != place)
            {
                Enter(now, t);
            }
        }

        Enter(null, signal.Length);
        return passages;
    }

    /// <summary>The median over the steps that, by an earlier estimate, go all the way from one level to another.</summary>
    private static double Rise(double[] signal, double[] levels, List<Passage> passages, double estimate)
    {
        bool IsLong(Passage passage) => passage.Place >= 0 && passage.Place < levels.Length && passage.Length >= Math.Max(2, 2 * estimate);
        return passages.Zip(passages.Skip(1)).Where(pair => IsLong(pair.First) && IsLong(pair.Second))
            .Select(pair => Rise(signal, pair.First, pair.Second, (levels[pair.First.Place!.Value], levels[pair.Second.Place!.Value]), (int)estimate))
            .Where(double.IsFinite).DefaultIfEmpty(Math.Max(1, estimate)).Median();
    }

    /// <summary>From one step's time between a quarter and three quarters of its height. NaN if a brief event beside it spoils it.</summary>
    private static double Rise(double[] signal, Passage before, Passage after, (double From, double To) step, int reach)
    {
        double Share(int t) => (signal[t] - step.From) / (step.To - step.From);
        double TimeOf(double share, int t) => t + ((share - Share(t)) / (Share(t + 1) - Share(t)));
        int middle = (int)after.Start, low = middle - 1, high = middle;
        while (low > before.Start && Share(low) > 0.25)
        {
            low--;
        }

        while (high < after.End - 1 && Share(high) < 0.75)
        {
            high++;
        }

        bool isClean = Share(low) <= 0.25 && Share(high) >= 0.75
            && (reach == 0 || (Share(middle - 1 - reach) < Settling && Share(middle + reach) > 1 - Settling));
        double rise = (TimeOf(0.75, high - 1) - TimeOf(0.25, low)) / BriefEvents.LengthOf(0);

        // Straight lines between samples smooth a step as a filter with a variance of 1/6 does.
        return isClean ? Math.Sqrt(Math.Max(1, (rise * rise) - (2 * Math.PI / 6))) : double.NaN;
    }

    private static double[] Settled(double[] signal, List<Passage> passages, int level, int margin)
    {
        List<Passage> own = passages.FindAll(passage => passage.Place == level && passage.Length > 2.0 * margin);
        int stride = 1 + (int)(own.Sum(passage => passage.Length) / MostSamples);
        return [.. own.SelectMany(passage => new ArraySegment<double>(signal, (int)passage.Start + margin, (int)passage.Length - (2 * margin)))
            .Where((_, place) => place % stride == 0)];
    }
}
