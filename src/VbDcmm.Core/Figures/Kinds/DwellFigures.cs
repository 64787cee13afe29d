using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Pooling;
using VbDcmm.Kinetics;

namespace VbDcmm.Figures.Kinds;

/// <summary>Dwell histograms with their fits, measured against re-simulated dwells, and phi20: a panel a level.</summary>
internal static class DwellFigures
{
    private const double BinRatio = 1.35;

    public static Figure Histogram(Pools pools) => ByLevel(pools, "No dwell was seen from its start to its end.", (pool, group, level) =>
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
            : [.. tally.Parts.GroupBy(part => part.State).Select(state => new DwellPart(state.Key, state.Sum(part => part.Exits), state.Sum(part => part.Watched))).Where(part => part.Exits > 0)];
        double time = group.FrameTime ?? 1, all = parts.Sum(part => part.Exits);
        Datum[] Density(Func<int, double> outlasting)
        {
            double[] shares = [.. edges.Select(outlasting)];
            return [.. edges.Skip(1).Select((edge, i) => new Datum(Math.Sqrt((edges[i] + 1.0) * edge) * time, (shares[i] - shares[i + 1]) / ((edge - edges[i]) * time)))];
        }

        Mark Fit(string name, OxyColor color, int? state) => new(
            MarkStyle.Line, name, color, Density(frames => parts.Sum(part => part.State == (state ?? part.State) ? part.Outlasting(frames) : 0) / all))
        { IsGuide = true, Size = state is null ? 1.8 : 1.1 };
        int[] states = [.. parts.Select(part => part.State).Distinct().Order()];
        string unit = DwellTime.UnitOf(group.FrameTime);
        return new("", DwellAxis(group), new($"Probability density (1/{unit})") { Log = true },
        [
            Mark.Guide("Single exponential", Density(frames => Math.Pow(1 - tally.ExitProbability, frames))) with { Size = 1.5 },
            .. pool.SharesStates && states.Length > 1 ? states.Select(state => Fit($"State {state}", Palette.State(state), state)) : [],
            .. parts.Count > 1 ? [Fit(pool.SharesStates ? "Their sum" : "An exponential for each trace and state", Palette.Accent, null)] : Array.Empty<Mark>(),
            new(MarkStyle.Points, "Measured", Palette.Ink, [.. Density(frames => survival.FindLastIndex(step => step.Frames <= frames) is >= 0 and int i ? survival[i].Share : 1).Where(bin => bin.Y > 0)]),
        ]);
    });

    public static Figure Resimulation(Pools pools) => ByLevel(pools, "No dwell was seen from its start to its end.", (_, group, level) =>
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

            return new(MarkStyle.Line, name, color, steps) { IsGuide = set > 0 };
        }

        Mark measured = Curve(0, "Measured", Palette.Pale) with { Style = MarkStyle.Points, Size = 3 };
        return measured.Data.Count == 0 ? null : new("", DwellAxis(group), new("Share of dwells at least this long") { Log = true },
            [measured, Curve(2, "Re-simulated, one state", Palette.Ink) with { Dashed = true, Size = 1.2 }, Curve(1, "Re-simulated fit", Palette.Accent) with { Size = 1.8 }]);
    });

    public static Figure Phi20(Pools pools) => ByLevel(pools, "No trace has 20 complete dwells in one level, which phi20 needs.", (_, group, level) =>
    {
        DwellTally tally = group.Sets[0][level];
        int last = Math.Max(14, Math.Max(Array.FindLastIndex(tally.WholePhi, count => count > 0), Array.FindLastIndex(tally.CutPhi, count => count > 0)));
        Datum[] Bars(int[] counts) => counts.Sum() is > 0 and int total
            ? [.. counts.Take(last + 1).Select((count, bin) => new Datum(bin * DwellTally.PhiStep, 0, (bin + 1) * DwellTally.PhiStep, count / (total * DwellTally.PhiStep), count))]
            : [];
        (Datum[] whole, Datum[] cut) = (Bars(tally.WholePhi), Bars(tally.CutPhi));
        return whole.Length == 0 ? null : new("", new("φ20 (s.d. / mean of 20 dwells)") { Min = 0, Padding = 0 }, new("Probability density") { Min = 0 },
        [
            new(MarkStyle.Boxes, "Whole traces", Palette.Pale, whole),
            new(MarkStyle.Line, "Cut at the switches", Palette.Accent, [.. cut.SelectMany(bar => new Datum[] { new(bar.X, bar.Y2), new(bar.X2, bar.Y2) })]) { Unthinned = cut },
        ]);
    });

    private static Scale DwellAxis(DwellGroup group) => new($"Dwell time ({(group.FrameTime is null ? "frames" : "s")})") { Log = true };

    private static Figure ByLevel(Pools pools, string lack, Func<Pool, DwellGroup, int, Panel?> draw) => pools.Draw((pool, notes) =>
    {
        DwellGroup group = pool.Dwells(notes);
        Panel?[] panels = [.. Enumerable.Range(0, group.LevelCount).Select(level => draw(pool, group, level))];
        int[] empty = [.. Enumerable.Range(1, panels.Length).Where(level => panels[level - 1] is null)];
        if (empty.Length == panels.Length)
        {
            return [Panel.Saying(lack)];
        }

        notes.AddRange(empty.Select(level => $"Level {level} has too few dwells to show."));
        return panels.Select((panel, level) => panel is null ? null : panel with { Title = $"Level {level + 1}" }).OfType<Panel>();
    });
}
