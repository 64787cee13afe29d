using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Pooling;

namespace VbDcmm.Figures.Kinds;

/// <summary>The signal histogram with its levels, and the transition density plot.</summary>
internal static class SignalFigures
{
    private const int CurvePoints = 160;

    public static Figure Histogram(Pools pools, string signalName) => pools.Draw((pool, notes) =>
    {
        if (pool.Signal.Total == 0)
        {
            return [Panel.Saying("No frame has a signal.")];
        }

        Bins bins = pool.Signal.Cover(45);
        double[] counts = pool.Signal.Gather(bins, square: false);
        List<Mark> marks = [new(MarkStyle.Boxes, "Measured", Palette.Pale, [.. counts.Select((count, bin) => new Datum(bins.Edge(bin), 0, bins.Edge(bin + 1), count))])];
        NoteOutside(notes, pool.Traces.Sum(trace => (long)trace.LevelFrames.Sum()), counts.Sum(), "frames");
        TraceSummary[] traces = pool.Comparable([]);
        if (traces.Length < pool.Traces.Count)
        {
            notes.Add($"The curves are of the {Words.Count(traces.Length, "trace")} with {Words.Count(traces[0].LevelCount, "level")}.");
        }

        for (int level = 0; level < traces[0].LevelCount; level++)
        {
            Datum[] curve = Curve(traces, level, bins);
            double frames = traces.Sum(trace => (double)trace.LevelFrames[level]);
            if (frames > 0)
            {
                double mean = traces.Sum(trace => trace.LevelFrames[level] * trace.Levels[level]) / frames;
                double top = counts.Where((_, bin) => Math.Abs(bins.Edge(bin) - mean) < 0.1 * (bins.End - bins.Start)).Append(curve.Max(point => point.Y)).Max();
                marks.Add(new(MarkStyle.Line, "Fitted levels", Palette.Accent, [.. curve.Select(point => point with { Label = $"Level {level + 1}" })]));
                marks.Add(new(MarkStyle.Labels, "Level means", Palette.Ink, [new(mean, top, Label: $"{level + 1}: {Words.Level(mean, traces[0].Levels)}")]));
            }
        }

        return [new("", new(signalName) { Padding = 0 }, Scale.Counts("Frames") with { Padding = 0.12 }, marks)];
    });

    public static Figure TransitionDensity(Pools pools, string signalName) => pools.Draw((pool, notes) =>
    {
        if (pool.Transitions.Total == 0)
        {
            return [Panel.Saying("No trace changes level, so there are no transitions to show.")];
        }

        Bins bins = pool.Signal.Cover(28);
        double[] counts = pool.Transitions.Gather(bins, square: true);
        NoteOutside(notes, pool.Transitions.Total, counts.Sum(), "transitions");
        List<Datum> cells = [];
        for (int cell = 0; cell < counts.Length; cell++)
        {
            (int y, int x) = Math.DivRem(cell, bins.Length);
            if (counts[cell] > 0)
            {
                cells.Add(new(bins.Edge(x), bins.Edge(y), bins.Edge(x + 1), bins.Edge(y + 1), counts[cell]));
            }
        }

        Mark[] marks =
        [
            Mark.Guide("No change", new(bins.Start, bins.Start), new(bins.End, bins.End)) with { InLegend = false, IsGuide = false },
            new(MarkStyle.Boxes, "Transitions", Palette.Ink, cells) { InLegend = false },
        ];
        return [new("", new($"{signalName} before") { Padding = 0 }, new($"{signalName} after") { Padding = 0 }, marks) { Heat = new("Transitions") { Log = true, Min = 1, Padding = 0 } }];
    }).Squared();

    private static void NoteOutside(List<string> notes, long all, double shown, string noun)
    {
        if (shown < 0.995 * all)
        {
            notes.Add($"{Words.Percent(1 - (shown / all))} of the {noun} lie beyond the axes.");
        }
    }

    /// <summary>The frames expected in a bin at each point: the sum of every trace's own Gaussian for this level.</summary>
    private static Datum[] Curve(TraceSummary[] traces, int level, Bins bins)
    {
        double[] heights = new double[CurvePoints + 1];
        double step = (bins.End - bins.Start) / CurvePoints;
        foreach (TraceSummary trace in traces.Where(trace => trace.LevelFrames[level] > 0))
        {
            // Binning widens a peak by the bin's own spread.
            double width = double.Hypot(trace.Widths[level], bins.Width / Math.Sqrt(2 * Math.PI)), peak = trace.LevelFrames[level] * bins.Width / (width * Math.Sqrt(2 * Math.PI));
            for (int i = 0; i <= CurvePoints; i++)
            {
                double z = (bins.Start + (i * step) - trace.Levels[level]) / width;
                heights[i] += Math.Abs(z) < 6 ? peak * Math.Exp(-0.5 * z * z) : 0;
            }
        }

        return [.. heights.Select((height, i) => new Datum(bins.Start + (i * step), height))];
    }
}
