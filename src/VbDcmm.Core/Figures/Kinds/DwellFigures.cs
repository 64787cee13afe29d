using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Pooling;
using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>Dwell histograms with their fits, measured against re-simulated dwells, and phi20: a panel a level.</summary>
internal static class DwellFigures
{
    private const double BinRatio = 1.35;
    private const string NoBlock = "No trace has 20 complete dwells in one level, which phi20 needs.";
    private const string NoWholeDwell = "No dwell was seen from its start to its end.";

    public static Figure Histogram(Pools pools, Look look) => ByLevel(pools, look, NoWholeDwell, DwellNote(look), (pool, group, level) =>
    {
        DwellTally tally = group.Sets[0][level];
        List<(int Frames, double Share)> survival = tally.Survival();
        if (survival.Count == 0)
        {
            return null;
        }

        // Bins hold whole frames, from one more than the edge before. The fits are summed over the same bins.
        List<int> edges = [0];
        while (edges[^1] < survival[^1].Frames)
        {
            edges.Add(Math.Max(edges[^1] + 1, (int)(edges[^1] * BinRatio)));
        }

        List<DwellPart> parts = !pool.SharesStates ? tally.Parts
            : [.. tally.Parts.GroupBy(part => part.State).Select(state =>
                new DwellPart(state.Key, state.Sum(part => part.Exits), state.Sum(part => part.Watched))).Where(part => part.Exits > 0)];
        double time = group.FrameTime ?? 1, all = parts.Sum(part => part.Exits);
        Datum[] Density(Func<int, double> outlasting)
        {
            double[] shares = [.. edges.Select(outlasting)];
            return [.. edges.Skip(1).Select((edge, i) =>
                new Datum(Math.Sqrt((edges[i] + 1.0) * edge) * time, (shares[i] - shares[i + 1]) / ((edge - edges[i]) * time)))];
        }

        Mark Fit(string name, OxyColor color, int? state) => new(
            MarkStyle.Line, name, color, Density(frames => parts.Sum(part => part.State == (state ?? part.State) ? part.Outlasting(frames) : 0) / all))
        { IsGuide = true, Size = state is null ? 1.8 : 1.1 };
        DwellPart[] states = pool.SharesStates && parts.Count > 1 ? [.. parts.OrderBy(part => part.State)] : [];
        Datum[] measured =
        [
            .. Density(frames => survival.FindLastIndex(step => step.Frames <= frames) is >= 0 and int i ? survival[i].Share : 1)
                .Select((bin, i) => bin with { Value = tally.CountBetween(edges[i], edges[i + 1]) }).Where(bin => bin.Y > 0),
        ];
        Mark[] marks =
        [
            Mark.Guide("Single exponential", Density(frames => Math.Pow(1 - tally.ExitProbability, frames))) with { Size = 1.5, Overlaid = true },
            .. states.Select(part => Fit(look.State(part.State), look.StateColor(part.State), part.State) with { Rank = part.State }),
            .. parts.Count > 1 ? [Fit(pool.SharesStates ? "Their sum" : "An exponential for each trace and state", Palette.Accent, null)] : Array.Empty<Mark>(),
            new(MarkStyle.Segments, "Measured, 95% interval", Palette.Ink, Array.ConvertAll(measured, ErrorBar))
            {
                Key = "Measured",
                InLegend = false,
                Overlaid = true,
                Size = 0.8,
            },
            new(MarkStyle.Points, "Measured", Palette.Ink, measured) { Overlaid = true, Size = 2.3 },
        ];
        string Fitted(DwellPart part) => $"N = {Words.Whole((long)part.Exits)}, mean {Mean(part, group)}";
        return new("", DwellAxis(group), new($"Probability density (1/{DwellTime.UnitOf(group.FrameTime)})") { Log = true }, marks)
        {
            Captions = [Fitted(tally.Whole), .. states.Select(part => $"{look.State(part.State)}: {Mean(part, group)}")],
        };
    });

    public static Figure Resimulation(Pools pools, Look look) =>
        ByLevel(pools, look, NoWholeDwell, look.Overlay ? "Curves are the re-simulated fits." : null, (_, group, level) =>
    {
        Mark Curve(int set, string name, OxyColor color)
        {
            List<Datum> steps = [];
            double before = 1;
            foreach ((int frames, double share) in set < group.Sets.Count ? group.Sets[set][level].Survival() : [])
            {
                steps.Add(new(frames * (group.FrameTime ?? 1), before));
                before = share;
            }

            return new(MarkStyle.Line, name, color, steps) { IsGuide = set > 0, Overlaid = set < 2 };
        }

        Mark measured = Curve(0, "Measured", Palette.Pale) with { Style = MarkStyle.Points, Size = 3 };
        return measured.Data.Count == 0 ? null : new("", DwellAxis(group), new("Share of dwells at least this long") { Log = true },
            [measured, Curve(2, "Re-simulated, one state", Palette.Ink) with { Dashed = true, Size = 1.2 },
                Curve(1, "Re-simulated fit", Palette.Accent) with { Size = 1.8 }]);
    });

    public static Figure Phi20(Pools pools, Look look) =>
        ByLevel(pools, look, NoBlock, look.Overlay ? "The histograms are of whole traces." : null, (_, group, level) =>
    {
        DwellTally tally = group.Sets[0][level];
        int last = Math.Max(14, Math.Max(Array.FindLastIndex(tally.WholePhi, count => count > 0), Array.FindLastIndex(tally.CutPhi, count => count > 0)));
        Datum[] Bars(int[] counts) => counts.Sum() is > 0 and int total
            ? [.. counts.Take(last + 1).Select((count, bin) =>
                new Datum(bin * DwellTally.PhiStep, 0, (bin + 1) * DwellTally.PhiStep, count / (total * DwellTally.PhiStep), count))]
            : [];
        (Datum[] whole, Datum[] cut) = (Bars(tally.WholePhi), Bars(tally.CutPhi));
        return whole.Length == 0 ? null : new("", new("φ20 (s.d. / mean of 20 dwells)") { Min = 0, Padding = 0 }, new("Probability density") { Min = 0 },
        [
            new(MarkStyle.Boxes, "Whole traces", Palette.Pale, whole) { Overlaid = true },
            new(MarkStyle.Line, "Cut at the switches", Palette.Accent,
                [.. cut.SelectMany(bar => new Datum[] { new(bar.X, bar.Y2), new(bar.X2, bar.Y2) })]) { Unthinned = cut },
        ]);
    });

    private static string DwellNote(Look look) =>
        $"Bars and ranges are 95% intervals.{(look.Overlay ? " Dashed curves are single exponentials." : "")}";

    /// <summary>A bin is as uncertain as its count of dwells.</summary>
    private static Datum ErrorBar(Datum bin)
    {
        (double lower, double upper) = Intervals.OfCount(bin.Value);
        return bin with { Y = bin.Y * lower / bin.Value, X2 = bin.X, Y2 = bin.Y * upper / bin.Value };
    }

    /// <summary>The fitted mean dwell and its interval: "2.31 s (2.2–2.43)".</summary>
    private static string Mean(DwellPart part, DwellSet group)
    {
        (double lower, double upper) = Intervals.OfShare(part.Exits / part.Watched, part.Watched);
        double frameTime = group.FrameTime ?? 1;
        string Time(double chance) => Words.Beside(frameTime / chance, frameTime * part.Watched / part.Exits);
        return $"{Time(part.Exits / part.Watched)} {(group.FrameTime is null ? "frames" : "s")} ({Time(upper)}–{Time(lower)})";
    }

    private static Scale DwellAxis(DwellSet group) => new($"Dwell time ({(group.FrameTime is null ? "frames" : "s")})") { Log = true };

    private static Figure ByLevel(Pools pools, Look look, string lack, string? note, Func<Pool, DwellSet, int, Panel?> draw) =>
        pools.Draw((pool, notes) =>
    {
        DwellSet group = pool.Dwells(notes);
        Panel?[] panels = [.. Enumerable.Range(0, group.LevelCount).Select(level => draw(pool, group, level))];
        int[] empty = [.. Enumerable.Range(1, panels.Length).Where(level => panels[level - 1] is null)];
        if (empty.Length == panels.Length)
        {
            return [Panel.Saying(lack)];
        }

        notes.AddRange(note is null ? [] : [note]);
        notes.AddRange(empty.Select(level => $"{look.Level(level)} has too few dwells to show."));
        return panels.Select((panel, level) => panel is null ? null : panel with { Title = look.Level(level + 1) }).OfType<Panel>();
    });
}
