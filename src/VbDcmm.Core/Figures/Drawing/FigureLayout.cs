using OxyPlot;

namespace VbDcmm.Figures.Drawing;

/// <summary>Sets out a figure from the top down: legend, panels, notes.</summary>
internal static class FigureLayout
{
    private const double Edge = 8, LineHeight = 16;

    public static OxySize Draw(Figure figure, Canvas canvas)
    {
        Dictionary<Scale, Ruler> shared = [];
        Ruler RulerOf(Scale scale, Panel panel) => scale.Own ? new(scale, Values(panel, scale))
            : shared.GetValueOrDefault(scale) ?? (shared[scale] = new(scale, figure.Panels.SelectMany(other => Values(other, scale))));
        PanelPlot[][] rows = [.. figure.Rows.Select(row => row.Select(p => new PanelPlot(p, RulerOf(p.X, p), RulerOf(p.Y, p), p.Heat is null ? null : RulerOf(p.Heat, p))).ToArray())];

        // One margin for all, so that stacked axes line up. Long labels and colour bars widen the figure, not narrow the plot.
        double left = rows.SelectMany(row => row).Max(plot => plot.LeftMargin), right = rows.SelectMany(row => row).Max(plot => plot.RightMargin);
        double inner = figure.ColumnWidth - 80, column = Math.Ceiling(left + inner + right), width = column * rows.Max(row => row.Length);
        double top = DrawLegend(figure, canvas, left, width);
        foreach (PanelPlot[] row in rows)
        {
            bool titled = row.Any(plot => Heading(plot.Panel).Length > 0);
            top += titled ? 26 : 8;
            for (int i = 0; i < row.Length; i++)
            {
                var area = new OxyRect((i * column) + left, top, inner, row[i].Panel.Height);
                canvas.Write(area.Left, top - 14, Lettering.Fit(Heading(row[i].Panel), inner + right - 4, Lettering.Size, true), Palette.Ink, Lettering.Size, bold: true);
                if (row[i].Panel.Message is { } message)
                {
                    WriteLines(canvas, message, area.Left, top + 4, inner);
                }
                else
                {
                    row[i].Draw(canvas, area, left);
                }
            }

            top += row.Max(plot => plot.Panel.Message is { } text ? 12 + (LineHeight * Lettering.Wrap(text, inner, Lettering.SmallSize).Count) : plot.Panel.Height + (plot.Panel.X.Bare ? 8 : 44));
        }

        foreach (string note in figure.Notes)
        {
            top = WriteLines(canvas, note, Edge, top, width - (2 * Edge));
        }

        return new(width, Math.Ceiling(top + 4));
    }

    private static string Heading(Panel panel) => Lettering.Clean(
        !panel.Headed ? "" : panel.Subject is null ? panel.Title : panel.Title.Length == 0 ? panel.Subject : $"{panel.Subject}: {panel.Title}");

    private static IEnumerable<double> Values(Panel panel, Scale scale)
    {
        bool across = panel.X == scale, up = panel.Y == scale, heat = panel.Heat == scale;
        foreach (Mark mark in across || up || heat ? panel.Marks : [])
        {
            for (int i = 0; i < mark.Data.Count && !mark.IsGuide; i++)
            {
                Datum datum = mark.Data[i];
                yield return across ? datum.X : double.NaN;
                yield return across ? datum.X2 : double.NaN;
                yield return up ? datum.Y : double.NaN;
                yield return up ? datum.Y2 : double.NaN;
                yield return heat ? datum.Value : double.NaN;
            }
        }
    }

    private static double WriteLines(Canvas canvas, string text, double left, double top, double room)
    {
        foreach (string line in Lettering.Wrap(text, room, Lettering.SmallSize))
        {
            canvas.Write(left, top + (LineHeight / 2), line, Palette.Grey, Lettering.SmallSize);
            top += LineHeight;
        }

        return top;
    }

    private static double DrawLegend(Figure figure, Canvas canvas, double left, double width)
    {
        // Numbered keys, such as the states, go together and in order, whichever was drawn first.
        Mark[] keys =
        [
            .. figure.Panels.SelectMany(panel => panel.Marks).Where(mark => mark.InLegend && mark.Style != MarkStyle.Labels && mark.Data.Count > 0).DistinctBy(mark => mark.Name)
                .GroupBy(mark => mark.Name.TrimEnd([.. "0123456789"])).SelectMany(family => family.OrderBy(mark => mark.Name.Length).ThenBy(mark => mark.Name, StringComparer.Ordinal)),
        ];
        (double x, double y) = (left, Edge + (LineHeight / 2));
        foreach (Mark key in keys)
        {
            string name = Lettering.Fit(Lettering.Clean(key.Name), width - left - 40, Lettering.SmallSize);
            double room = 23 + Lettering.Width(name, Lettering.SmallSize);
            (x, y) = x + room > width - Edge ? (left, y + LineHeight) : (x, y);
            DrawKey(canvas, key, x, y);
            canvas.Write(x + 23, y, name, Palette.Ink, Lettering.SmallSize);
            x += room + 14;
        }

        return keys.Length == 0 ? 2 : y + (LineHeight / 2);
    }

    private static void DrawKey(Canvas canvas, Mark key, double x, double y)
    {
        switch (key.Style)
        {
            case MarkStyle.Boxes:
                canvas.Fill(new(x + 4, y - 4, 14, 8), key.Color);
                break;
            case MarkStyle.Points:
                canvas.DrawMarker(new(x + 13, y), key.Marker, null, 3.5, key.Color, key.Color, key.Marker == MarkerType.Cross ? 1.6 : 0, EdgeRenderingMode.Automatic);
                break;
            case MarkStyle.Arrows:
                Overlay.DrawArrow(canvas, new(x, y), new(x + 19, y), key.Color, 1.5, key.Dashed);
                break;
            default:
                canvas.DrawLine([new(x, y), new(x + 18, y)], key.Color, Math.Clamp(key.Size, 1.3, 3), EdgeRenderingMode.Automatic, key.Dashed ? [3, 2] : null, LineJoin.Round);
                break;
        }
    }
}
