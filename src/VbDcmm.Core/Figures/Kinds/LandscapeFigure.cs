using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Landscapes;

namespace VbDcmm.Figures.Kinds;

/// <summary>The basins as wells with the barriers between them, and as points in the plane of their rates.</summary>
internal static class LandscapeFigure
{
    private const double HalfFloor = 0.2, VisibleRatio = 1.5;

    public static Figure Draw(IReadOnlyList<Landscape> landscapes) => Figure.SideBySide(landscapes, landscape => NameOf(landscape, landscapes), (landscape, notes) => landscape.Clear
        ? [Profile(landscape, notes), .. RatePlane.Of(landscape.Basins[0].Transitions, landscape.Basins[0].Unit).Select(plane => Map(landscape, plane)).OfType<Panel>().Take(5)]
        : [Panel.Saying(landscape.Warnings.Count > 0 ? string.Join(' ', landscape.Warnings) : "There is no clear landscape.")]);

    /// <summary>The condition, and where there are landscapes of both kinds, which this one is.</summary>
    public static string? NameOf(Landscape landscape, IReadOnlyList<Landscape> all) => all.All(other => other.Clustering is null == landscape.Clustering is null)
        ? landscape.Condition
        : $"{landscape.Condition} ({(landscape.Clustering is null ? "ensemble" : "arrows")})".TrimStart();

    private static Panel Profile(Landscape landscape, List<string> notes)
    {
        int[] order = Order(landscape);
        var energy = landscape.Basins.ToDictionary(basin => basin.Basin, basin => basin.FreeEnergy);

        // Each direction that was crossed gives the top of the barrier; at equilibrium they agree.
        var tops = (from path in landscape.Paths
                    let top = new[] { energy[path.From] + path.ForwardBarrier, energy[path.To] + path.BackwardBarrier }.Average() ?? double.NaN
                    where double.IsFinite(top + energy[path.From] + energy[path.To])
                    select (path, top)).ToArray();
        double lift = Math.Ceiling(tops.Select(pair => 1 + Math.Max(energy[pair.path.From], energy[pair.path.To]) - pair.top).Append(0).Max());
        if (tops.Length > 0)
        {
            notes.Add($"Barriers are −ln of the switch rate in {tops[0].path.Unit}{(lift > 0 ? $", plus {Words.Number(lift)}" : "")}: only their differences have meaning.");
        }

        if (landscape.Basins.Any(basin => basin.ApparentRate.Zip(basin.CenterRate, (pooled, centre) => Math.Abs(Math.Log(pooled / centre))).Any(gap => gap > Math.Log(VisibleRatio))))
        {
            notes.Add("Basins lie at their pooled rates. Kinetic arrows end elsewhere, as a trace's prior pulls its rare rates toward its mean.");
        }

        List<Mark> marks = [];
        foreach ((LandscapePath path, double top) in tops)
        {
            (int left, int right) = Array.IndexOf(order, path.From) < Array.IndexOf(order, path.To) ? (path.From, path.To) : (path.To, path.From);
            (double start, double end) = (Array.IndexOf(order, left) + HalfFloor, Array.IndexOf(order, right) - HalfFloor);
            Datum At(double share) => new(
                start + (share * (end - start)), double.Lerp(energy[share < 0.5 ? left : right], top + lift, Math.Pow(Math.Sin(Math.PI * share), end - start > 1 ? 1 : 2)), Label: path.ToString());
            marks.Add(PathMark(path, MarkStyle.Line, [.. Enumerable.Range(0, 41).Select(i => At(i / 40.0))]));
        }

        foreach (LandscapeBasin basin in landscape.Basins.Where(basin => double.IsFinite(basin.FreeEnergy)))
        {
            int place = Array.IndexOf(order, basin.Basin);
            marks.Add(new(MarkStyle.Segments, basin.ToString(), Palette.State(basin.Basin), [new(place - HalfFloor, basin.FreeEnergy, place + HalfFloor, basin.FreeEnergy)]) { Size = 5, InLegend = false });
            marks.Add(new(MarkStyle.Labels, "Occupancy", Palette.Ink, [new(place, basin.FreeEnergy, Value: basin.Occupancy, Label: Words.Percent(basin.Occupancy))]) { Size = 3 });
        }

        var basins = new Scale("Basin") { Min = -0.5, Max = order.Length - 0.5, Ticks = [.. order.Select((basin, place) => ((double)place, Words.Whole(basin)))] };
        return new("", basins, new("Free energy (kT)") { Padding = 0.12 }, marks);
    }

    private static Panel? Map(Landscape landscape, RatePlane plane)
    {
        var shown = landscape.Basins.Where(basin => basin.ApparentRate[plane.Up] > 0 && basin.ApparentRate[plane.Down] > 0)
            .ToDictionary(basin => basin.Basin, basin => new Datum(basin.ApparentRate[plane.Up], basin.ApparentRate[plane.Down], Value: basin.Occupancy, Label: basin.ToString()));
        return shown.Count == 0 ? null : new("", plane.X with { Padding = 0.15 }, plane.Y with { Padding = 0.15 },
        [
            .. from path in landscape.Paths
               where shown.ContainsKey(path.From) && shown.ContainsKey(path.To)
               let ends = shown[path.From] with { X2 = shown[path.To].X, Y2 = shown[path.To].Y, Value = path.ForwardCount + path.BackwardCount, Label = path.ToString() }
               select PathMark(path, MarkStyle.Segments, [ends]),
            .. shown.Select(basin => new Mark(MarkStyle.Points, basin.Value.Label!, Palette.State(basin.Key), [basin.Value]) { Size = Radius(basin.Value) }),
            .. shown.Select(basin => new Mark(MarkStyle.Labels, "Basin", Palette.Ink, [basin.Value with { Label = Words.Whole(basin.Key) }]) { Size = Radius(basin.Value) }),
        ]);
    }

    private static double Radius(Datum basin) => 3 + (7 * Math.Sqrt(basin.Value));

    private static Mark PathMark(LandscapePath path, MarkStyle style, Datum[] data) =>
        new(style, path.Reversible ? "Path" : "Path taken more one way", path.Reversible ? Palette.Grey : OxyColors.Black, data) { Dashed = !path.Reversible };

    /// <summary>The basins from left to right, swapped about until the paths are short.</summary>
    private static int[] Order(Landscape landscape)
    {
        int[] order = [.. landscape.Basins.Select(basin => basin.Basin)];
        double Cost() => landscape.Paths.Sum(path => Math.Pow(Array.IndexOf(order, path.From) - Array.IndexOf(order, path.To), 2));
        for (double best = Cost(), before = best + 1; best < before;)
        {
            before = best;
            foreach ((int a, int b) in from a in Enumerable.Range(0, order.Length) from b in Enumerable.Range(0, a) select (a, b))
            {
                (order[a], order[b]) = (order[b], order[a]);
                (order[a], order[b], best) = Cost() < best ? (order[a], order[b], Cost()) : (order[b], order[a], best);
            }
        }

        return order;
    }
}
