using VbDcmm.Figures.Drawing;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>One molecule's photons against time, with their efficiency, and their levels and states if they have been fitted.</summary>
internal static class BurstFigure
{
    // More photons than this would be one smear.
    private const int MostPhotons = 2000;

    // The efficiency is that of runs of at least this many photons, and there are at most so many runs.
    private const int ShortestRun = 8, MostRuns = 100;

    public static Figure Draw(PhotonStream stream, PhotonFit? fit, FigureOptions options)
    {
        double SecondsAt(int photon) => (stream.Ticks[photon] - stream.Ticks[0]) * stream.Tick;
        (double from, double to) = options.Times ?? (0, double.PositiveInfinity);
        int[] shown = [.. Enumerable.Range(0, stream.PhotonCount).Where(photon => SecondsAt(photon) >= from && SecondsAt(photon) <= to)
            .Take(MostPhotons + 1)];
        List<string> notes = shown.Length > MostPhotons
            ? [$"{stream.Name}: only {Words.Whole(MostPhotons)} photons are shown. -TimeRange chooses others."] : [];
        shown = shown[..Math.Min(shown.Length, MostPhotons)];
        int[] used = [.. shown.Where(photon => stream.Channels[photon].IsUnderDonorLaser())];
        if (used.Length < 2 || SecondsAt(used[^1]) == SecondsAt(used[0]))
        {
            return new([[Panel.Saying($"{stream.Name} has too few photons{(options.Times is null ? "" : " in that stretch of time")}.")]]);
        }

        bool brief = stream.TickTime is not null && options.Times is null && SecondsAt(shown[^1]) < 1;
        double Time(int photon) => (brief ? 1000 : 1) * SecondsAt(photon);
        var time = new Scale(stream.TickTime is null ? "Time (ticks)" : brief ? "Time (ms)" : "Time (s)") { Padding = 0.01, Bare = true };
        int runLength = Math.Max(ShortestRun, used.Length / MostRuns);
        Panel Signal(string title, Func<PhotonStream, double> valueOf, IReadOnlyList<double>? levels)
        {
            Datum[] runs =
            [
                .. from run in used.Chunk(runLength)
                   where run.Length >= Math.Min(ShortestRun / 2, used.Length)
                   select new Datum(run.Average(Time), valueOf(stream.Part(run[0]..(run[^1] + 1)))),
            ];
            List<Mark> marks = [new(MarkStyle.Points, $"Runs of {runLength} photons", Palette.Signal, runs)];
            if (fit is not null)
            {
                Datum[] Corners((int Value, double From, double To) stay) => stay.Value == 0
                    ? [new(stay.From, double.NaN)]
                    : [new(stay.From, levels![stay.Value - 1]), new(stay.To, levels[stay.Value - 1])];
                marks.Add(new(MarkStyle.Line, "Level path", Palette.Ink, [.. Stays(used, fit.LevelPath, Time).SelectMany(Corners)]) { Size = 1.2 });
            }

            return new("", time, new(title) { Min = -0.15, Max = 1.15 }, marks) { Height = 140 };
        }

        List<Panel> panels = [Arrivals(stream, shown, time, Time), Signal(options.SignalName ?? "FRET efficiency", run => run.Efficiency, fit?.Levels)];
        if (stream.HasSecondAcceptor)
        {
            panels.Add(Signal(EfficiencyFigures.SecondTitle, run => run.SecondAcceptorShare!.Value, fit?.SecondAcceptorShares));
        }

        if (fit?.StateCount > 1)
        {
            Look look = options.Look;
            Mark[] bands =
            [
                .. from stay in Stays(used, fit.StatePath, Time)
                   where stay.Value > 0
                   group new Datum(stay.From, -1.36, stay.To, -0.64) by stay.Value into state
                   select new Mark(MarkStyle.Boxes, look.State(state.Key), look.StateColor(state.Key), [.. state]) { Rank = state.Key },
            ];
            panels.Add(new("", time, Scale.Rows("", ["State"]), bands) { Height = 30 });
        }

        string subject = string.IsNullOrEmpty(stream.Condition) ? stream.Name : $"{stream.Name} ({stream.Condition})";
        time = time with { Min = Time(shown[0]), Max = Time(shown[^1]) };
        Panel[] Row(Panel panel, int i) =>
            [panel with { X = time with { Bare = i < panels.Count - 1 }, Subject = subject, Headed = i == 0 }];
        return new([.. panels.Select(Row)]) { ColumnWidth = TraceFigure.Width, Notes = notes };
    }

    /// <summary>A stroke for each photon, in a row for each channel.</summary>
    private static Panel Arrivals(PhotonStream stream, int[] shown, Scale time, Func<int, double> timeOf)
    {
        (PhotonChannel Channel, string Name, OxyPlot.OxyColor Color)[] rows =
        [
            (PhotonChannel.Donor, "Donor", Palette.Donor),
            (PhotonChannel.Acceptor, "Acceptor", Palette.Acceptor),
            (PhotonChannel.SecondAcceptor, "Second", Palette.Path(1)),
            (PhotonChannel.DirectAcceptor, "Direct", Palette.Grey),
        ];
        rows = Array.FindAll(rows, row =>
            (stream.HasSecondAcceptor || row.Channel != PhotonChannel.SecondAcceptor) && (stream.HasTwoLasers || row.Channel != PhotonChannel.DirectAcceptor));
        Datum[] Strokes(int row) =>
        [
            .. from photon in shown
               where stream.Channels[photon] == rows[row].Channel
               select new Datum(timeOf(photon), -1.4 - row, timeOf(photon), -0.6 - row),
        ];
        Mark[] marks =
            [.. rows.Select((row, i) => new Mark(MarkStyle.Segments, row.Name, row.Color, Strokes(i)) { Size = 0.6, InLegend = false })];
        return new("", time, Scale.Rows("Photons", [.. rows.Select(row => row.Name)]), marks) { Height = 20 * rows.Length };
    }

    /// <summary>A change is drawn halfway between two photons.</summary>
    private static IEnumerable<(int Value, double From, double To)> Stays(int[] photons, PhotonSeries<byte> path, Func<int, double> timeOf)
    {
        double start = timeOf(photons[0]);
        for (int i = 0; i < photons.Length; i++)
        {
            int next = photons[Math.Min(i + 1, photons.Length - 1)];
            if (next == photons[i] || path[next] != path[photons[i]])
            {
                double end = (timeOf(photons[i]) + timeOf(next)) / 2;
                yield return (path[photons[i]], start, end);
                start = end;
            }
        }
    }
}
