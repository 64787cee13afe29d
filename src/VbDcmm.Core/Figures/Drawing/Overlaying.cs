using OxyPlot;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Drawing;

/// <summary>Lays the conditions of a figure over each other, a colour each. Only the marks that are <see cref="Mark.Overlaid"/> are kept.</summary>
internal static class Overlaying
{
    public static Figure Apply(Figure figure, Look look)
    {
        Panel[] panels = [.. figure.Panels.Where(panel => panel.Marks.Any(mark => mark.Overlaid))];
        if (panels.Length == 0)
        {
            throw new VbDcmmException(
                "InvalidSetting", "-Overlay", "This kind of figure cannot be overlaid.", "Leave it out, to draw the conditions side by side.");
        }

        List<string?> conditions = [.. figure.Panels.Where(panel => panel.Message != "").Select(panel => panel.Subject).Distinct()];
        Panel[] merged =
            [.. panels.GroupBy(panel => (panel.Title, panel.X.Title, panel.Y.Title)).Select(alike => Merge([.. alike], conditions, look))];
        var lacking = figure.Panels.Where(panel => panel.Message is { Length: > 0 }).Select(panel => $"{panel.Subject}: {panel.Message}");
        return Figure.Flowing(merged) with { Notes = [.. figure.Notes, .. lacking] };
    }

    private static Panel Merge(Panel[] alike, List<string?> conditions, Look look)
    {
        List<Mark> marks = alike[0].Y.IsRows ? [Stripes(alike[0])] : [];
        foreach (Panel panel in alike)
        {
            int rank = conditions.IndexOf(panel.Subject);
            foreach (Mark mark in panel.Marks.Where(mark => mark.Overlaid))
            {
                Mark drawn = mark.Style == MarkStyle.Boxes ? Outline(mark) : panel.Y.IsRows ? Dodge(mark, rank, conditions.Count) : mark;
                bool keyed = mark.Style is MarkStyle.Boxes or MarkStyle.Line or MarkStyle.Points && !mark.IsGuide;
                marks.Add(drawn with
                {
                    Name = panel.Subject is null ? mark.Name : $"{panel.Subject}: {mark.Name}",
                    Key = panel.Subject ?? "No condition",
                    Rank = rank,
                    InLegend = keyed && panel.Subject is not null,
                    Color = OxyColor.FromAColor(mark.Color.A, look.OtherColor(rank + 1)),
                });
            }
        }

        // Limits have their condition's colour, so their key is a mark of its own.
        marks.AddRange(alike.SelectMany(panel => panel.Marks).Where(mark => mark is { Style: MarkStyle.Limits, Data.Count: > 0 }).Take(1)
            .Select(limit => limit with { Data = [new(double.NaN, double.NaN)], Unthinned = [] }));
        return alike[0] with
        {
            Subject = null,
            Marks = [.. marks, .. alike[0].Marks.Where(mark => mark.IsCommon)],
            Captions =
                [.. alike.SelectMany(panel => panel.Captions.Take(1).Select(text => panel.Subject is null ? text : $"{panel.Subject}: {text}"))],
            Height = alike[0].Height * (alike[0].Y.IsRows ? Math.Max(1, 0.6 * conditions.Count) : 1),
        };
    }

    /// <summary>Shades every other row, to show which points belong together.</summary>
    private static Mark Stripes(Panel panel)
    {
        double start = panel.X.Log ? 0 : double.NegativeInfinity;
        Datum[] stripes = [.. panel.Y.Ticks!.Where((_, row) => row % 2 == 0)
            .Select(row => new Datum(start, row.Value - 0.5, double.PositiveInfinity, row.Value + 0.5))];
        return new(MarkStyle.Boxes, "Stripes", OxyColor.FromAColor(45, Palette.Pale), stripes) { InLegend = false, IsGuide = true, Unthinned = [] };
    }

    /// <summary>Bars would cover each other, so their tops are drawn.</summary>
    private static Mark Outline(Mark bars) => bars with
    {
        Style = MarkStyle.Line,
        Data = [.. bars.Data.SelectMany(bar => new Datum[] { new(bar.X, bar.Y2), new(bar.X2, bar.Y2) })],
        Unthinned = bars.Unthinned ?? bars.Data,
    };

    /// <summary>Gives each condition its own strip of every row.</summary>
    private static Mark Dodge(Mark mark, int rank, int count)
    {
        double Move(double y) => Math.Round(y) + (0.85 * (0.5 + ((y - Math.Round(y) - rank - 0.5) / count)));
        return mark with { Data = [.. mark.Data.Select(datum => datum with { Y = Move(datum.Y), Y2 = Move(datum.Y2) })] };
    }
}
