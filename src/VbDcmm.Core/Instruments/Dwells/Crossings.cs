using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using VbDcmm.Traces;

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
/// <param name="Medians">Where the samples on each level lie.</param>
/// <param name="Widths">The noise on each level; NaN where there are too few samples.</param>
internal sealed record Crossings(double[] Signal, double[] Levels, double RiseTime, double[] Medians, double[] Widths)
{
    /// <summary>A Gaussian filter's rise time over its standard deviation.</summary>
    public static readonly double RisePerWidth = Math.Sqrt(2 * Math.PI);

    // A level's value and noise are measured on at least so many samples, and at most so many.
    private const int FewestSamples = 20, MostSamples = 50_000;

    // One rise time from its middle, a clean step is within this share of its height from the level.
    private const double Settling = 0.15;

    /// <summary>In samples: the rise time of the filter that it was smoothed with; 0 for none.</summary>
    public double Smoothing { get; init; }

    /// <summary>Whether a baseline was taken off.</summary>
    public bool IsLevelled { get; init; }

    /// <summary>The least gap between levels, in widths of the noise.</summary>
    public double Separation => Widths.All(double.IsNaN) ? 0 : Medians.Zip(Medians.Skip(1), (low, high) => high - low).Min() / Widths.Max();

    /// <summary>From the lowest level to the highest, as the samples show them.</summary>
    public double Height => Medians[^1] - Medians[0];

    /// <param name="signal">The samples.</param>
    /// <param name="levels">At least two, rising.</param>
    /// <param name="held">Whether to keep the levels as they are, or move each to the median of its samples.</param>
    public static Crossings Measure(double[] signal, double[] levels, bool held)
    {
        List<Passage> passages = Find(signal, levels, interpolate: false);
        double rise = Rise(signal, levels, passages, Rise(signal, levels, passages, 0));
        double[] values = [.. levels], widths = [.. levels.Select(_ => double.NaN)];
        for (int level = 0; level < levels.Length; level++)
        {
            if (Array.ConvertAll(Settled(passages, level, rise), t => signal[t]) is { Length: >= FewestSamples } samples)
            {
                // Events too brief to cross only pull a level inwards, so the outer side of an outer level shows the noise alone.
                double median = samples.Median();
                IEnumerable<double> side = samples.Where(value => level == 0 ? value <= median : level < levels.Length - 1 || value >= median);
                widths[level] = SmoothedCurrent.WidthPerMedian * side.Select(value => Math.Abs(value - median)).Median();
                values[level] = median;
            }
        }

        return new(signal, held ? levels : values, rise, values, widths);
    }

    public List<Passage> Passages(bool interpolate) => Find(Signal, Levels, interpolate);

    /// <summary>The levels, but an outer one that has too few samples to be placed lies one more step out, as a further channel's does.</summary>
    public double[] LevelsInStep()
    {
        double[] levels = [.. Levels];
        if (levels.Length > 2)
        {
            levels[0] = double.IsNaN(Widths[0]) ? (2 * Levels[1]) - Levels[2] : Levels[0];
            levels[^1] = double.IsNaN(Widths[^1]) ? (2 * Levels[^2]) - Levels[^3] : Levels[^1];
        }

        return levels;
    }

    /// <summary>How much further a step is from its end, half a rise time after its middle, than it was from its start as long before.</summary>
    public double Lopsidedness()
    {
        List<Passage> passages = Passages(interpolate: true);
        bool IsLong(Passage passage) => passage.Place >= 0 && passage.Place < Levels.Length && passage.Length > 2 * RiseTime;
        double At(double time) => double.Lerp(Signal[(int)(time - 0.5)], Signal[(int)(time + 0.5)], (time + 0.5) % 1);
        IEnumerable<double> each =
            from step in passages.Zip(passages.Skip(1))
            where IsLong(step.First) && IsLong(step.Second)
            let start = Levels[step.First.Place!.Value]
            let end = Levels[step.Second.Place!.Value]
            select (end + start - At(step.First.End - (RiseTime / 2)) - At(step.First.End + (RiseTime / 2))) / (end - start);
        return each.Median();
    }

    /// <summary>Lowest level first.</summary>
    public Blur ToBlur(double sampleTime)
    {
        // Filtered white noise correlates as exp(-pi lag^2 / (2 rise^2)). A correlation under a hundredth cannot be measured.
        int lag = Math.Max(1, (int)Math.Round(RiseTime / 3));
        List<Passage> passages = Passages(interpolate: false);
        IEnumerable<double> changes =
            from level in Enumerable.Range(0, Levels.Length)
            where Widths[level] > 0
            from t in Settled(passages, level, RiseTime)
            select Math.Abs(Signal[t + lag] - Signal[t]) / Widths[level];
        double correlation = Math.Clamp(1 - (Math.Pow(SmoothedCurrent.WidthPerMedian * changes.DefaultIfEmpty().Median(), 2) / 2), 0.01, 0.99);
        return new(
            sampleTime,
            RiseTime,
            lag * Math.Sqrt(-Math.PI / 2 / Math.Log(correlation)),
            Array.ConvertAll(Medians, median => (median - Medians[0]) / Height),
            Array.ConvertAll(Widths, width => (double.IsNaN(width) ? Widths.Max() : width) / Height));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<Passage> Find(double[] signal, double[] levels, bool interpolate)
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

        double floor = double.NaN, ceiling = double.NaN;
        for (int t = 0; t < signal.Length; t++)
        {
            if (signal[t] > floor && signal[t] <= ceiling)
            {
                continue;
            }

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

            (floor, ceiling) = now is int inner && inner > 0 && inner <= levels.Length
                ? ((padded[inner - 1] + padded[inner]) / 2, (padded[inner] + padded[inner + 1]) / 2)
                : (double.NaN, double.NaN);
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

    /// <summary>Samples on a level that lie a rise time from any crossing.</summary>
    private static int[] Settled(List<Passage> passages, int level, double rise)
    {
        int margin = (int)Math.Ceiling(rise);
        List<Passage> own = passages.FindAll(passage => passage.Place == level && passage.Length > 2.0 * margin);
        int stride = 1 + (int)(own.Sum(passage => passage.Length) / MostSamples);
        List<int> samples = [];
        foreach (Passage passage in own)
        {
            for (int t = ((int)passage.Start + margin + stride - 1) / stride * stride; t < passage.End - margin; t += stride)
            {
                samples.Add(t);
            }
        }

        return [.. samples];
    }
}
