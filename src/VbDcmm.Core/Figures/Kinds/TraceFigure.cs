using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Pooling;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>One trace against time: its intensities, its signal with the level path, and the states for each K, as far as they are known.</summary>
internal static class TraceFigure
{
    public const double Width = 660;

    // With more transitions than this in sight, their upright strokes would cover the data.
    private const int MostStrokes = 40;

    public static string NameOf(TimeTrace trace) => string.IsNullOrEmpty(trace.Condition) ? trace.Name : $"{trace.Name} ({trace.Condition})";

    /// <param name="trace">The trace.</param>
    /// <param name="filtered">Its level path, if it has one.</param>
    /// <param name="fit">Its fit, if it has one.</param>
    /// <param name="signalName">The title of the signal's axis, in place of the usual one.</param>
    /// <param name="times">The stretch of time to draw; null for all.</param>
    /// <param name="look">Names and colours.</param>
    public static Figure Draw(
        TimeTrace trace, FilteredTrace? filtered, DcmmFit? fit, string? signalName = null, (double From, double To)? times = null, Look? look = null)
    {
        look ??= Look.Plain;
        var window = new FrameWindow(trace, times);
        ReadOnlySpan<double> signal = window.Cut(trace.Signal.Span);
        if (!signal.ContainsAnyExcept(double.NaN))
        {
            return new([[Panel.Saying($"{trace.Name} has no signal{(times is null ? "" : " in that stretch of time")}.")]]);
        }

        List<string> notes = [];
        List<Panel> panels = [];
        double thickness = signal.Length < Width / 2 ? 1 : 0.6;
        Scale time = new(trace.FrameTime is null ? "Time (frames)" : "Time (s)")
        {
            Min = window.Time(window.Start),
            Max = window.Time(window.End),
            WholeNumbers = trace.FrameTime is null,
            Bare = true
        };
        Panel Strip(string title, SignalRange range, double height, params Mark[] marks) =>
            new("", time, new(title) { Min = range.Low - (0.04 * range.Span), Max = range.High + (0.04 * range.Span) }, marks) { Height = height };
        if (trace is { Donor: { } donor, Acceptor: { } acceptor })
        {
            panels.Add(Strip("Intensity (a.u.)", SignalRange.OfIntensities(window.Cut(donor.Span), window.Cut(acceptor.Span), 50), 90,
            [
                window.Line("Donor", Palette.Donor, t => donor[t], thickness),
                window.Line("Acceptor", Palette.Faint(Palette.Acceptor), t => acceptor[t], thickness),
                .. trace.DirectAcceptor is { } direct
                    ? [window.Line("Acceptor, excited directly", Palette.Faint(Palette.Grey), t => direct[t], thickness)]
                    : Array.Empty<Mark>(),
            ]));
            Scale intensity = trace.DirectAcceptor is null ? panels[0].Y : new(panels[0].Y.Title) { Own = true };
            panels[0] = panels[0] with { Y = intensity with { IsFixed = true } };
        }

        var kind = SignalKind.Of(trace);
        bool fret = kind.IsFret;
        signalName ??= kind.Title;
        var range = SignalRange.Of(signal, 0.3, filtered is null ? default : filtered.Levels.Span, fret);

        // Spikes are shown whole, unless they would flatten the trace or are a ratio of noises.
        var whole = SignalRange.Of(signal, double.PositiveInfinity);
        range = fret || whole.Span > 100 * range.Span ? range : whole;
        int beyond = Enumerable.Range(window.Start, signal.Length).Count(t => trace.Signal[t] < range.Low || trace.Signal[t] > range.High);
        if (beyond > 0)
        {
            notes.Add($"{trace.Name}: the signal runs off the axis in {Words.Count(beyond, "frame")}.");
        }

        Mark data = window.Line(signalName, Palette.Signal, t => trace.Signal[t], thickness) with { InLegend = filtered is not null };
        panels.Add(Strip(signalName, range, 140, [data, .. Baselines(window, filtered), .. filtered is null ? [] : LevelPath(window, filtered, look)]));
        if (StateRows(trace, fit, notes) is [_, ..] rows)
        {
            panels.Add(new("", time, Scale.Rows("States", [.. rows.Select(row => row.Label)]),
                [.. rows.SelectMany((row, i) => Bands(window, row.Path, row.Label, -1 - i, look))])
            {
                Height = Math.Max(30, 16 * rows.Count),
            });
        }

        Panel[] Row(Panel panel, int i) => [panel with { X = time with { Bare = i < panels.Count - 1 }, Subject = NameOf(trace), Headed = i == 0 }];
        return new([.. panels.Select(Row)]) { ColumnWidth = Width, Notes = notes };
    }

    /// <summary>The true states, each under the number of the decoded state that shares most frames with it, so that the colours match.</summary>
    public static FramePath Renumbered(FramePath truth, FramePath decoded)
    {
        int size = 1 + Math.Max(truth.Max(), decoded.Max());
        int[] shared = new int[size * size];
        for (int t = 0; t < truth.Count; t++)
        {
            shared[(truth.Span[t] * size) + decoded.Span[t]]++;
        }

        byte[] numbers = new byte[size];
        foreach (int cell in Enumerable.Range(0, shared.Length).OrderByDescending(cell => shared[cell]))
        {
            (int real, int found) = Math.DivRem(cell, size);
            numbers[real] = real > 0 && numbers[real] == 0 && !numbers.AsSpan().Contains((byte)found) ? (byte)found : numbers[real];
        }

        return new(Array.ConvertAll(truth.Span.ToArray(), state => numbers[state]));
    }

    /// <summary>Each level as it drifts.</summary>
    private static IEnumerable<Mark> Baselines(FrameWindow window, FilteredTrace? filtered) => filtered?.Drift is null ? []
        : filtered.Levels.Select(level => window.Line("Fitted baseline", Palette.Path(4), t => level + filtered.DriftAt(t), 2));

    /// <summary>The fitted path as steps. Where it is fast, or its levels have names, each dwell is a dash.</summary>
    private static Mark[] LevelPath(FrameWindow window, FilteredTrace filtered, Look look)
    {
        FramePath path = filtered.LevelPath;
        Mark steps = window.Line("Level path", Palette.Ink, t => path[t] > 0 ? filtered.Levels[path[t] - 1] + filtered.DriftAt(t) : double.NaN, 1, steps: true);
        if (filtered.Drift is not null)
        {
            return [steps with { Size = 0.8 }];
        }

        // The briefest dwell is drawn long enough to see.
        double least = (window.Time(window.End) - window.Time(window.Start)) / Width;
        Mark[] dashes =
        [
            .. from level in Enumerable.Range(1, filtered.LevelCount)
               let height = filtered.Levels[level - 1]
               let dwells = window.Band(look.Level(level), Palette.Path(level), path, level, new(0, height, 0, height))
               select dwells with
               {
                   Data = [.. dwells.Data.Select(dash => dash with { X2 = Math.Max(dash.X2, dash.X + least) })],
                   Style = MarkStyle.Segments,
                   Size = 1.8,
                   Unthinned = [],
               },
        ];
        if (look.LevelNames.Count > 0)
        {
            return [steps with { Data = [] }, .. dashes];
        }

        int strokes = Enumerable.Range(window.Start + 1, window.End - window.Start - 1).Count(t => path[t] != path[t - 1]);
        return [strokes <= MostStrokes
            ? steps
            : steps with { Style = MarkStyle.Segments, Size = 1.4, Data = [.. dashes.SelectMany(level => level.Data)] }];
    }

    private static List<(string Label, FramePath Path)> StateRows(TimeTrace trace, DcmmFit? fit, List<string> notes)
    {
        List<(string, FramePath)> rows = [];
        if (trace.TrueStatePath is { } truth)
        {
            FramePath shown = fit is null ? truth : Renumbered(truth, fit.StatePath);
            rows.Add(("True", shown));
            notes.AddRange(shown.Span.SequenceEqual(truth.Span) ? [] : ["True states are renumbered to match the fit's."]);
        }

        if (fit is not null)
        {
            rows.AddRange(fit.Models.Select(
                model => ($"{(model.ModelSize == fit.ModelSize && fit.Models.Count > 1 ? "• " : "")}K = {model.ModelSize}", model.StatePath)));
            notes.AddRange(fit.Models.Count > 1 ? ["• marks the chosen model. Each model numbers its states from the slowest."] : []);
        }

        return rows;
    }

    /// <summary>The rarest state is drawn last, so that its brief visits are not covered.</summary>
    private static IEnumerable<Mark> Bands(FrameWindow window, FramePath path, string label, int row, Look look) =>
        from state in Enumerable.Range(1, path.Max())
        orderby path.Span.Count((byte)state) descending
        select window.Band(look.State(state), look.StateColor(state), path, state, new(0, row - 0.36, 0, row + 0.36, state, label)) with
        {
            Rank = state,
        };
}
