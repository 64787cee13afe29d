using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Pooling;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>
/// Many traces against time: the signal as a contour, and the share on each level or in each state. Time may be counted from a transition.
/// </summary>
internal static class TimeFigures
{
    private const int Bands = 16;

    public static TimeShare SignalShare(TimeTrace trace, FilteredTrace? filtered, FigureOptions options, CancellationToken cancellation)
    {
        var kind = SignalKind.Of(trace);
        var frames = TimeFrames.Of(trace, filtered, options);
        ReadOnlySpan<double> levels = filtered is null ? default : filtered.Levels.Span;
        var range = SignalRange.Of(trace.Signal.Span, reach: kind.IsFret ? 0.3 : 10, levels, kind.IsFret);

        // Rows are fine beside the bulk of the signal, however far its spikes go.
        double bulk = SignalRange.Of(trace.Signal.Span, reach: 0, levels, kind.IsFret).Span;
        int power = Math.ILogB(Math.Max(bulk, 1e-6 * Math.Max(Math.Abs(range.Low), Math.Abs(range.High)))) - 7;
        int wild = 0;
        int? RowOf(int t)
        {
            double value = trace.Signal[t];
            wild += value < range.Low || value > range.High ? 1 : 0;
            return value >= range.Low && value <= range.High ? (int)Math.Floor(Math.ScaleB(value, -power)) : null;
        }

        var tally = new TimeTally(frames, trace.FrameCount, power, RowOf, cancellation);
        return new(trace.Condition, trace.FrameTime, kind, 0, frames, [tally]) { Wild = wild };
    }

    /// <param name="filtered">The level path.</param>
    /// <param name="states">The states, if their numbers mean the same in every trace.</param>
    /// <param name="options">The stretch of time, and the transition to align on.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static TimeShare OccupancyShare(FilteredTrace filtered, FramePath? states, FigureOptions options, CancellationToken cancellation)
    {
        TimeTrace trace = filtered.Trace;
        var frames = TimeFrames.Of(trace, filtered, options);
        TimeTally Tally(FramePath path) => new(frames, trace.FrameCount, 0, t => filtered.LevelPath[t] > 0 ? path[t] - 1 : null, cancellation);
        TimeTally[] tallies = states is null ? [Tally(filtered.LevelPath)] : [Tally(filtered.LevelPath), Tally(states)];
        return new(trace.Condition, trace.FrameTime, SignalKind.Of(trace), filtered.LevelCount, frames, tallies);
    }

    public static Figure Signal(TimePools pools, FigureOptions options)
    {
        Bins rows = SparseGrid.Cover(pools.Drawn.Select(pool => pool.Grids[0].Slots), least: 36, tail: 0.004);
        var densities = pools.Drawn.ToDictionary(
            pool => pool, pool => Array.ConvertAll(pool.Grids[0].Gather(pools.Times(pool), rows), column => Normalised(column, rows.Width)));
        double highest = densities.Values.SelectMany(grid => grid).SelectMany(column => column).Where(double.IsFinite).DefaultIfEmpty(1).Max();
        var signal = new Scale(options.SignalName ?? SignalKind.TitleOf(pools.Signals)) { Padding = 0 };
        var heat = new Scale("Probability density") { Min = 0, Max = highest, Shades = Bands };
        return pools.Draw(Lack(options), (pool, notes) =>
        {
            (Bins times, double frameTime) = (pools.Times(pool), pool.FrameTime ?? 1);
            Datum Locate(double time, double row) => new((times.Start + (time * times.Width)) * frameTime, rows.Start + (row * rows.Width));
            Datum Cell(int time, int row) =>
                Locate(time, row) with { X2 = Locate(time + 1, 0).X, Y2 = rows.Edge(row + 1), Value = densities[pool][time][row] };
            var cells = from time in Enumerable.Range(0, times.Length) from row in Enumerable.Range(0, rows.Length) select Cell(time, row);
            Mark Band(int band) =>
                new(MarkStyle.Area, heat.Title, Palette.Heat((band + 0.5) / Bands), Contours.Rings(densities[pool], highest * band / Bands, Locate))
                {
                    InLegend = false,
                    Unthinned = band == 0 ? cells : [],
                };

            notes.Add("A histogram at each time, of the traces seen then.");
            notes.AddRange(SignalKind.Notes(pools.Signals));
            double counted = pool.Grids[0].Slots.Sum(slot => slot.Total);
            double shown = pool.Grids[0].Slots.Sum(slot => slot.Gather(rows, square: false).Sum());
            if (1 - (shown / (counted + pool.Wild)) is > 0.01 and double beyond)
            {
                notes.Add($"{Words.Percent(beyond)} of the frames lie above or below the axis.");
            }

            Mark[] bands = [.. Enumerable.Range(0, Bands).Select(Band)];
            return [new("", TimeAxis(pool, options), signal, bands) { Heat = heat, Captions = [Caption(pool, 0, options)] }];
        });
    }

    public static Figure Occupancy(TimePools pools, FigureOptions options) => pools.Draw(Lack(options), (pool, notes) =>
    {
        Look look = options.Look;
        notes.Add("Bands are 95% intervals, with each trace counted once.");
        notes.AddRange(pool.Grids.Count > 1 && pools.Drawn.Count() > 1 ? [RatesFigure.OwnStatesNote] : []);
        List<Panel> panels = [];
        for (int grid = 0; grid < pool.Grids.Count; grid++)
        {
            bool ofLevels = grid == 0;
            int count = ofLevels ? pool.LevelCount : 1 + pool.Grids[grid].Slots.Max(slot => slot.Highest);
            double[][] frames = pool.Grids[grid].Gather(pools.Times(pool), new(0, 1, count));
            Mark Line(int number) => ofLevels
                ? new(MarkStyle.Line, look.Level(number), look.OtherColor(number), []) { Rank = number - count }
                : look.StateMark(MarkStyle.Line, number, []);
            Mark[] Curve(int number) => Shares(Line(number), frames, number - 1, pools.Times(pool), pool.FrameTime ?? 1, pool.TraceCounts[grid]);
            var share = new Scale(ofLevels ? "Share on the level" : "Share in the state") { Min = 0, Max = 1 };
            Scale time = TimeAxis(pool, options) with { Min = pools.Drawn.Min(other => other.Start * (other.FrameTime ?? 1)) };
            var panel = new Panel("", time, share, []) { Captions = [Caption(pool, grid, options)] };
            IEnumerable<int> numbers = Enumerable.Range(1, count);
            panels.AddRange(look.Overlay
                ? numbers.Select(number => panel with { Title = Line(number).Name, Marks = Curve(number) })
                : [panel with { Marks = [.. numbers.SelectMany(Curve)] }]);
        }

        return panels;
    });

    /// <summary>One row's share of the frames at each time, with its band.</summary>
    private static Mark[] Shares(Mark line, double[][] frames, int row, Bins times, double frameTime, int traceCount)
    {
        List<Datum> points = [], limits = [];
        for (int bin = 0; bin < times.Length; bin++)
        {
            // Frames of one trace are far from independent, so a trace counts as one trial at most.
            double all = frames[bin].Sum(), traces = Math.Min(all / times.Width, traceCount);
            double time = (times.Edge(bin) + (times.Width / 2)) * frameTime;
            (double lower, double upper) = Intervals.OfShare(frames[bin][row] / all, traces);
            points.Add(new(time, frames[bin][row] / all, Value: traces));
            limits.Add(new(time, lower, time, upper));
        }

        List<Datum> band = [];
        for (int from = 0, length; from < limits.Count; from += length + 1)
        {
            Datum[] seen = [.. limits.Skip(from).TakeWhile(limit => !double.IsNaN(limit.Y))];
            band.AddRange([.. seen, .. Enumerable.Reverse(seen).Select(limit => limit with { Y = limit.Y2 }), new(double.NaN, double.NaN)]);
            length = seen.Length;
        }

        return
        [
            new(MarkStyle.Area, $"{line.Name}, 95% interval", OxyColor.FromAColor(55, line.Color), band)
            {
                Key = line.Name,
                InLegend = false,
                Overlaid = true,
                Unthinned = limits,
            },
            line with { Data = points, Overlaid = true },
        ];
    }

    private static double[] Normalised(double[] counts, double width) =>
        counts.Sum() is double all ? Array.ConvertAll(counts, count => count / (all * width)) : [];

    private static string Lack(FigureOptions options) => options.AlignOn is var (from, to)
        ? $"No trace goes from level {from} to level {to}."
        : $"No frame has a signal{(options.Times is null ? "" : " in that stretch of time")}.";

    private static Scale TimeAxis(TimePool pool, FigureOptions options)
    {
        string origin = options.AlignOn is var (from, to) ? $" from {options.Look.Step(from, to)}" : "";
        return new($"Time{origin} ({(pool.FrameTime is null ? "frames" : "s")})") { Padding = 0 };
    }

    private static string Caption(TimePool pool, int grid, FigureOptions options) =>
        $"N = {(options.AlignOn is null ? "" : $"{Words.Count(pool.OriginCount, "transition")} in ")}{Words.Count(pool.TraceCounts[grid], "trace")}";
}
