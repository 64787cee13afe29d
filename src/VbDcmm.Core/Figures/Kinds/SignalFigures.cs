using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Pooling;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>The signal histogram with its levels, and the transition density plot.</summary>
internal static class SignalFigures
{
    private const int CurvePoints = 160;

    public static Figure Histogram(Pools pools, string signalName, Look look)
    {
        Bins bins = pools.Cover(45);
        var signal = new Scale(signalName) { Padding = 0 };
        Figure figure = pools.Draw(
            (pool, notes) => [pool.Signal.Total == 0 ? Panel.Saying("No frame has a signal.") : Histogram(pool, bins, signal, look, notes)]);
        return figure with { Notes = [.. figure.Notes, .. SignalKind.Notes(pools.Signals)] };
    }

    public static Figure TransitionDensity(Pools pools, string signalName)
    {
        Bins bins = pools.Cover(28);
        Figure figure = pools.Draw((pool, notes) => [TransitionDensity(pool, bins, signalName, notes)]).Squared();
        return figure with { Notes = [.. figure.Notes, .. SignalKind.Notes(pools.Signals)] };
    }

    private static Panel Histogram(Pool pool, Bins bins, Scale signal, Look look, List<string> notes)
    {
        double[] counts = pool.Signal.Gather(bins, square: false);
        long frames = pool.Traces.Sum(trace => (long)trace.LevelFrames.Sum());
        NoteOutside(notes, frames, counts.Sum(), "frames");

        // Conditions of different sizes can share an axis only as densities.
        double unit = look.Overlay ? 1 / (frames * bins.Width) : 1;
        Scale height = look.Overlay ? new("Probability density") { Min = 0 } : Scale.Counts("Frames") with { Padding = 0.12 };
        Datum[] bars = [.. counts.Select((count, bin) => new Datum(bins.Edge(bin), 0, bins.Edge(bin + 1), count * unit))];
        Mark[] marks =
            [new(MarkStyle.Boxes, "Measured", Palette.Pale, bars) { Overlaid = true }, .. look.Overlay ? [] : Fits(pool, bins, counts, look, notes)];
        return new("", signal, height, marks) { Captions = [$"N = {Words.Count(pool.Traces.Count, "trace")}, {Words.Count(frames, "frame")}"] };
    }

    /// <summary>Each level's curve and mean, and the sum of the curves.</summary>
    private static List<Mark> Fits(Pool pool, Bins bins, double[] counts, Look look, List<string> notes)
    {
        TraceSummary[] traces = pool.Comparable([]);
        if (traces.Length < pool.Traces.Count)
        {
            string those = $"{Words.Count(traces.Length, "trace")} with {Words.Count(traces[0].LevelCount, "level")}";
            notes.Add($"The levels are of the {those}; the sum is of all.");
        }

        var parts = pool.Traces.SelectMany(trace => Enumerable.Range(0, trace.LevelCount).Select(level => (trace, level)));
        Datum[] sum = Curve(parts, bins);
        List<Mark> marks = [];
        for (int level = 0; level < traces[0].LevelCount; level++)
        {
            double frames = traces.Sum(trace => (double)trace.LevelFrames[level]);
            if (frames > 0)
            {
                string name = look.Level(level + 1);
                double mean = traces.Sum(trace => trace.LevelFrames[level] * trace.Levels[level]) / frames;
                bool Near(double value) => Math.Abs(value - mean) < 0.08 * (bins.End - bins.Start);
                double top = counts.Where((_, bin) => Near(bins.Edge(bin))).Concat(sum.Where(point => Near(point.X)).Select(point => point.Y))
                    .Append(0).Max();
                Datum[] curve = [.. Curve(traces.Select(trace => (trace, level)), bins).Select(point => point with { Label = name })];
                marks.Add(new(MarkStyle.Line, "Fitted levels", look.OtherColor(level + 1), curve) { Key = name, Rank = level });
                marks.Add(new(MarkStyle.Labels, "Level means", Palette.Ink, [new(mean, top, Label: Words.Level(mean, traces[0].Levels))]));
            }
        }

        return [.. marks, new(MarkStyle.Line, "Sum", Palette.Ink, sum) { Size = 1, Dashed = true }];
    }

    private static Panel TransitionDensity(Pool pool, Bins bins, string signalName, List<string> notes)
    {
        if (pool.Transitions.Total == 0)
        {
            return Panel.Saying("No trace changes level, so there are no transitions to show.");
        }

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
        Scale Axis(string word) => new(SignalKind.Qualify(signalName, word)) { Padding = 0 };
        return new("", Axis("before"), Axis("after"), marks)
        {
            Heat = new("Transitions") { Log = true, Min = 1, Padding = 0 },
            Captions = [$"N = {Words.Count(pool.Transitions.Total, "transition")} in {Words.Count(pool.Traces.Count, "trace")}"],
        };
    }

    private static void NoteOutside(List<string> notes, long all, double shown, string noun)
    {
        if (shown < 0.995 * all)
        {
            notes.Add($"{Words.Percent(1 - (shown / all))} of the {noun} lie beyond the axes.");
        }
    }

    /// <summary>The frames expected in a bin at each point: the sum of these traces' own Gaussians for these levels.</summary>
    private static Datum[] Curve(IEnumerable<(TraceSummary Trace, int Level)> parts, Bins bins)
    {
        double[] heights = new double[CurvePoints + 1];
        double step = (bins.End - bins.Start) / CurvePoints;
        foreach ((TraceSummary trace, int level) in parts.Where(part => part.Trace.LevelFrames[part.Level] > 0))
        {
            // Binning widens a peak by the bin's own spread.
            double width = double.Hypot(trace.Widths[level], bins.Width / Math.Sqrt(2 * Math.PI));
            double peak = trace.LevelFrames[level] * bins.Width / (width * Math.Sqrt(2 * Math.PI));
            for (int i = 0; i <= CurvePoints; i++)
            {
                double z = (bins.Start + (i * step) - trace.Levels[level]) / width;
                heights[i] += Math.Abs(z) < 6 ? peak * Math.Exp(-0.5 * z * z) : 0;
            }
        }

        return [.. heights.Select((height, i) => new Datum(bins.Start + (i * step), height))];
    }
}
