using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>
/// The basins as wells with the barriers between them, and as points in the plane of their rates. Many basins make a tree and a network.
/// </summary>
internal static class LandscapeFigure
{
    private const double HalfFloor = 0.2, VisibleRatio = 1.5;

    // With more basins than this, the curves of their barriers cross.
    private const int MostWells = 3;

    private const int MostPanels = 6;

    public static Figure Draw(IReadOnlyList<Landscape> landscapes, Look look)
    {
        // One offset raises every barrier above its basins, so that those of different panels can be compared.
        double lift = Math.Ceiling(landscapes.SelectMany(landscape => Saddles(landscape, lift: 0)
            .Select(saddle => 1 + Math.Max(Energy(landscape, saddle.Path.From), Energy(landscape, saddle.Path.To)) - saddle.Top)).Append(0).Max());
        return Figure.SideBySide(landscapes, landscape => NameOf(landscape, landscapes), (landscape, notes) => landscape.Clear
            ? Panels(landscape, lift, look, notes)
            : [Panel.Saying(landscape.Warnings.Count > 0 ? string.Join(' ', landscape.Warnings) : "There is no clear landscape.")]);
    }

    /// <summary>The condition, and where there are landscapes of both kinds, which this one is.</summary>
    public static string? NameOf(Landscape landscape, IReadOnlyList<Landscape> all) =>
        all.All(other => other.Clustering is null == landscape.Clustering is null)
        ? landscape.Condition
        : $"{landscape.Condition} ({(landscape.Clustering is null ? "ensemble" : "arrows")})".TrimStart();

    private static double Energy(Landscape landscape, int number) => landscape.Basins.First(basin => basin.Basin == number).FreeEnergy;

    /// <summary>Each direction that was crossed gives the top of the barrier; at equilibrium they agree.</summary>
    private static Saddle[] Saddles(Landscape landscape, double lift) =>
    [
        .. from path in landscape.Paths
           let start = Energy(landscape, path.From)
           let end = Energy(landscape, path.To)
           let forward = path.ForwardCount > 0 ? start + path.ForwardBarrier : null
           let backward = path.BackwardCount > 0 ? end + path.BackwardBarrier : null
           let top = new[] { forward, backward }.Average() ?? double.NaN
           where double.IsFinite(top + start + end)
           select new Saddle(path, top + lift),
    ];

    private static List<Panel> Panels(Landscape landscape, double lift, Look look, List<string> notes)
    {
        Saddle[] saddles = Saddles(landscape, lift);
        if (saddles.Length > 0)
        {
            string offset = lift > 0 ? $", plus {Words.Number(lift)}" : "";
            notes.Add($"Barriers are −ln of the switch rate in {saddles[0].Path.Unit}{offset}: only their differences have meaning.");
        }

        var gaps = landscape.Basins.SelectMany(
            basin => basin.ApparentRate.Zip(basin.CenterRate, (pooled, centre) => Math.Abs(Math.Log(pooled / centre))));
        if (gaps.Any(gap => gap > Math.Log(VisibleRatio)))
        {
            notes.Add("Basins lie at their pooled rates. Kinetic arrows end elsewhere, as a trace's prior pulls its rare rates toward its mean.");
        }

        int[] numbers = [.. landscape.Basins.Select(basin => basin.Basin)];
        List<Panel> panels = [];
        if (numbers.Length > MostWells)
        {
            var tree = new BarrierTree(numbers, saddles);
            var energies = numbers.ToDictionary(basin => basin, basin => Energy(landscape, basin));
            var branches = new Mark(MarkStyle.Line, "Easiest route", Palette.Ink, tree.Branches(energies));
            panels.Add(Profile(landscape, tree.Order, [branches with { InLegend = false, Size = 1.2 }], look));
            panels.Add(Network(landscape, tree.Order, look));
            notes.Add("Two branches meet at the highest barrier on the easiest route between their basins. A thicker path has more switches.");
        }
        else
        {
            // The basin with the most paths goes in the middle.
            int[] busiest = [.. numbers.OrderBy(basin => landscape.Paths.Count(path => path.From == basin || path.To == basin))];
            int[] order = busiest is [int a, int b, int hub] && landscape.Paths.Count == 2 ? [a, hub, b] : numbers;
            panels.Add(Profile(landscape, order, saddles.Select(saddle => Arch(landscape, saddle, order)), look));
        }

        var planes = RatePlane.Of(landscape.Basins[0].Transitions, landscape.Basins[0].Unit, look);
        Panel[] maps = [.. planes.Select(plane => Map(landscape, plane, look)).OfType<Panel>()];
        int room = MostPanels - panels.Count;
        if (maps.Length > room)
        {
            notes.Add($"Only {room} of {maps.Length} pairs of levels are drawn.");
        }

        if (maps.Take(room).Any(map => map.Marks.Any(mark => mark.Style == MarkStyle.Limits)))
        {
            notes.Add("A bar with an arrow is a limit: that rate was not seen, or is too fast to measure.");
        }

        return [.. panels, .. maps.Take(room)];
    }

    private static Mark Arch(Landscape landscape, Saddle saddle, int[] order)
    {
        int[] ends = [.. order.Where(basin => basin == saddle.Path.From || basin == saddle.Path.To)];
        (double start, double end) = (Array.IndexOf(order, ends[0]) + HalfFloor, Array.IndexOf(order, ends[1]) - HalfFloor);
        Datum At(double share)
        {
            double climbed = Math.Pow(Math.Sin(Math.PI * share), end - start > 1 ? 1 : 2);
            return new(double.Lerp(start, end, share), double.Lerp(Energy(landscape, ends[share < 0.5 ? 0 : 1]), saddle.Top, climbed),
                Label: saddle.Path.ToString());
        }

        return PathMark(saddle.Path, MarkStyle.Line, [.. Enumerable.Range(0, 41).Select(i => At(i / 40.0))]);
    }

    private static Panel Profile(Landscape landscape, int[] order, IEnumerable<Mark> barriers, Look look)
    {
        List<Mark> marks = [.. barriers];
        foreach (LandscapeBasin basin in landscape.Basins.Where(basin => double.IsFinite(basin.FreeEnergy)))
        {
            int place = Array.IndexOf(order, basin.Basin);
            Datum floor = new(place - HalfFloor, basin.FreeEnergy, place + HalfFloor, basin.FreeEnergy);
            Datum share = new(place, basin.FreeEnergy, Value: basin.Occupancy, Label: Words.Percent(basin.Occupancy));
            marks.Add(BasinMark(MarkStyle.Segments, basin, floor, look) with { Size = 5, InLegend = false });
            marks.Add(new(MarkStyle.Labels, "Occupancy", Palette.Ink, [share]) { Size = 3 });
        }

        var basins = new Scale("Basin")
        {
            Min = -0.5,
            Max = order.Length - 0.5,
            Ticks =
                [.. order.Select((basin, place) => ((double)place, Lettering.Fit(Lettering.Clean(look.StateTag(basin)), 70, Lettering.SmallSize)))],
            IsFixed = true,
        };
        return new("", basins, new("Free energy (kT)") { Padding = 0.14 }, marks);
    }

    /// <summary>The basins on a circle, with every path.</summary>
    private static Panel Network(Landscape landscape, int[] order, Look look)
    {
        Datum Place(LandscapeBasin basin)
        {
            (double sin, double cos) = double.SinCosPi(((2.0 * Array.IndexOf(order, basin.Basin)) - 1) / order.Length);
            return new(sin, cos);
        }

        var places = landscape.Basins.ToDictionary(basin => basin, Place);
        double most = landscape.Paths.Select(path => path.ForwardCount + path.BackwardCount).Append(1).Max();
        IEnumerable<Mark> paths = Links(landscape, places).Select(link => link with { Size = 0.5 + (4.5 * Math.Sqrt(link.Data[0].Value / most)) });
        return new("", Scale.Hidden(-1.35, 1.35), Scale.Hidden(-1.3, 1.3), [.. paths, .. places.SelectMany(pair => Disc(pair.Key, pair.Value, look))]);
    }

    private static Panel? Map(Landscape landscape, RatePlane plane, Look look)
    {
        // A step that was not seen is drawn at its limit. The apparent rate of one that is too fast is a lower limit already.
        static double Shown(LandscapeBasin basin, int step) => basin.IsUpperLimit.ElementAtOrDefault(step) ? basin.Upper[step] : basin.ApparentRate[step];
        var places = landscape.Basins.Select(basin => (Basin: basin, Place: new Datum(Shown(basin, plane.Up), Shown(basin, plane.Down))))
            .Where(pair => pair.Place is { X: > 0 and < double.PositiveInfinity, Y: > 0 and < double.PositiveInfinity }).ToDictionary();
        var limits = places.ToDictionary(pair => pair.Key, pair => Limits(pair.Key, pair.Value, plane));
        Mark[] marks =
        [
            .. landscape.BasinCount > MostWells ? [] : Links(landscape, places),
            .. places.SelectMany(pair => Disc(pair.Key, pair.Value, look).Where(mark => mark.Style == MarkStyle.Labels || limits[pair.Key].Length == 0)),
            .. limits.Where(pair => pair.Value.Length > 0).Select(pair =>
                new Mark(MarkStyle.Limits, $"{look.State(pair.Key.Basin, "Basin")}, limit", look.StateColor(pair.Key.Basin), pair.Value)),
        ];
        return places.Count == 0
            ? null
            : new("", plane.X with { Padding = 0.15, IsFixed = true }, plane.Y with { Padding = 0.15, IsFixed = true }, marks);
    }

    /// <summary>An arrow along each axis on which the basin's rate is only a limit.</summary>
    private static Datum[] Limits(LandscapeBasin basin, Datum place, RatePlane plane)
    {
        double? End(int step) => basin.IsUpperLimit.ElementAtOrDefault(step) ? 0 : basin.IsLowerLimit.ElementAtOrDefault(step) ? double.PositiveInfinity : null;
        Datum still = place with { X2 = place.X, Y2 = place.Y, Label = basin.ToString() };
        return [.. new[] { still with { X2 = End(plane.Up) ?? place.X }, still with { Y2 = End(plane.Down) ?? place.Y } }.Where(arrow => !arrow.Equals(still))];
    }

    private static IEnumerable<Mark> Links(Landscape landscape, Dictionary<LandscapeBasin, Datum> places) =>
        from path in landscape.Paths
        join start in places on path.From equals start.Key.Basin
        join end in places on path.To equals end.Key.Basin
        let link = start.Value with { X2 = end.Value.X, Y2 = end.Value.Y, Value = path.ForwardCount + path.BackwardCount, Label = path.ToString() }
        select PathMark(path, MarkStyle.Segments, [link]);

    private static IEnumerable<Mark> Disc(LandscapeBasin basin, Datum place, Look look)
    {
        double radius = 3 + (7 * Math.Sqrt(basin.Occupancy));
        Datum disc = place with { Value = basin.Occupancy, Label = basin.ToString() };
        yield return BasinMark(MarkStyle.Points, basin, disc, look) with { Size = radius };
        yield return new(MarkStyle.Labels, "Basin", Palette.Ink, [disc with { Label = look.StateTag(basin.Basin) }]) { Size = radius };
    }

    private static Mark BasinMark(MarkStyle style, LandscapeBasin basin, Datum datum, Look look) =>
        look.StateMark(style, basin.Basin, [datum]) with { Name = look.State(basin.Basin, "Basin") };

    private static Mark PathMark(LandscapePath path, MarkStyle style, Datum[] data) =>
        new(style, path.Reversible ? "Path" : "Path taken more one way", path.Reversible ? Palette.Grey : OxyColors.Black, data) { Dashed = !path.Reversible };
}
