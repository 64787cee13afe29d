using VbDcmm.Fitting.Filtering;

namespace VbDcmm.Cleaning;

/// <summary>The frames in which one dye gives no light, and which of them are its bleaching.</summary>
internal sealed class Darkness
{
    /// <summary>In widths: a frame this far below its level is probably shared with a dark neighbour.</summary>
    public const double Dimmed = 2.5;

    // Darkness is as likely a blink if it has fewer frames than the first, or starts nearer than the second to the trace's end.
    private const int ShortestTail = 4, ShortestEnd = 8;

    // Light after a dark stretch must last this share of it, or it is a stray: a neighbour, or the other laser's flash.
    private const double LeastReturn = 0.15;

    // In widths: a frame this far from its level is on none.
    private const double Clear = 4.5;

    private readonly bool[] dark;
    private readonly double[] values;

    /// <param name="dark">Kept, not copied.</param>
    /// <param name="values">What falls when the dye goes dark; NaN where nothing is known.</param>
    public Darkness(bool[] dark, double[] values)
    {
        (this.dark, this.values) = (dark, values);
        int end = 0;
        double score = 0, best = 0;
        for (int t = 0; t < dark.Length; t++)
        {
            // The dye's life is the stretch with the best score, wherever it starts.
            score = Math.Max(0, score + (double.IsNaN(values[t]) ? 0 : dark[t] ? -LeastReturn : 1));
            (best, end) = score > best ? (score, t + 1) : (best, end);
        }

        TailLength = dark.AsSpan(end).Count(true);
        Bleach = TailLength >= ShortestTail && (end == 0 || dark.Length - end >= ShortestEnd) ? end : null;
    }

    /// <summary>The first frame after the dye's last light, if it bleached.</summary>
    public int? Bleach { get; private set; }

    /// <summary>The dark frames after the last light.</summary>
    public int TailLength { get; }

    public bool this[int frame] => dark[frame];

    public static Darkness Everywhere(double[] values, bool dark) => new([.. values.Select(value => dark && !double.IsNaN(value))], values);

    /// <summary>All frames but those of some visits. It bleaches at the end of the last.</summary>
    public static Darkness Outside(IReadOnlyList<Visit> visits, double[] values)
    {
        bool[] dark = [.. values.Select(_ => true)];
        foreach (Visit visit in visits)
        {
            dark.AsSpan(visit.Start, visit.Length).Clear();
        }

        return new(dark, values) { Bleach = visits[^1].End < values.Length ? visits[^1].End : null };
    }

    /// <summary>The frames on the lowest few levels of a fit, and the lone ones that fall clear of their level to near a floor.</summary>
    public static Darkness Of(FilteredTrace fit, int darkLevels, double? floor)
    {
        double[] values = fit.Trace.Signal.ToArray();
        var dark = new bool[values.Length];
        for (int t = 0; t < dark.Length; t++)
        {
            int level = fit.LevelPath[t] - 1;
            dark[t] = level >= 0 && (level < darkLevels || (values[t] < (floor + fit.Levels[darkLevels]) / 2 && values[t] < fit.Levels[level] - (Clear * fit.Widths[level])));
        }

        return new(dark, values);
    }

    /// <summary>Adds the frames in which the dye went out or came back part of the way through. They would pass for a transition.</summary>
    public Darkness WithEdges()
    {
        if (!dark.Contains(true))
        {
            return this;
        }

        double fall = Dimmed * Math.Sqrt(2) * Intensity.Noise(Intensity.Where(values, t => !dark[t]));
        bool[] wider = [.. dark];
        for (int t = 1; t < dark.Length - 1; t++)
        {
            wider[t] |= dark[t - 1] != dark[t + 1] && values[dark[t - 1] ? t + 1 : t - 1] - values[t] > fall;
        }

        var result = new Darkness(wider, values);
        result.Bleach = Bleach is null ? null : result.Bleach;
        return result;
    }

    /// <summary>How many dark stretches, and frames, come before a frame.</summary>
    public (int Stretches, int Frames) Before(int end)
    {
        (int stretches, int frames, bool inside) = (0, 0, false);
        for (int t = 0; t < end; t++)
        {
            stretches += dark[t] && !inside ? 1 : 0;
            frames += dark[t] ? 1 : 0;
            inside = double.IsNaN(values[t]) ? inside : dark[t];
        }

        return (stretches, frames);
    }
}
