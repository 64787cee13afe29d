using OxyPlot;

namespace VbDcmm.Figures.Drawing;

/// <summary>The keys to all of a figure's marks, in lines above its panels.</summary>
internal sealed class Legend
{
    private const double KeyWidth = 23, Gap = 14, MostIndent = 70;

    private readonly List<(Mark Key, string Text, double X, double Y)> entries = [];

    public Legend(Figure figure, double left, double width)
    {
        left = Math.Min(left, MostIndent);
        (double x, double y) = (left, FigureLayout.Edge + (Lettering.LineHeight / 2));
        foreach (Mark key in Keys(figure))
        {
            string text = Lettering.Fit(Lettering.Clean(key.Key), width - left - KeyWidth - FigureLayout.Edge, Lettering.SmallSize);
            double room = KeyWidth + Lettering.Width(text, Lettering.SmallSize);
            (x, y) = x > left && x + room > width - FigureLayout.Edge ? (left, y + Lettering.LineHeight) : (x, y);
            entries.Add((key, text, x, y));
            x += room + Gap;
        }

        Height = entries.Count == 0 ? 2 : y + (Lettering.LineHeight / 2);
    }

    public double Height { get; }

    public void Draw(Canvas canvas)
    {
        foreach ((Mark key, string text, double x, double y) in entries)
        {
            DrawKey(canvas, key, x, y);
            canvas.Write(x + KeyWidth, y, text, Palette.Ink, Lettering.SmallSize);
        }
    }

    /// <summary>Ranked keys, such as the states, go together and in order, whichever was drawn first.</summary>
    private static IEnumerable<Mark> Keys(Figure figure) => figure.Panels.SelectMany(panel => panel.Marks)
        .Where(mark => mark.InLegend && mark.Style is not (MarkStyle.Labels or MarkStyle.Text) && mark.Data.Count > 0)
        .DistinctBy(mark => mark.Key)
        .GroupBy(mark => mark.Rank is null ? mark.Key : null)
        .SelectMany(family => family.OrderBy(mark => mark.Rank));

    private static void DrawKey(Canvas canvas, Mark key, double x, double y)
    {
        switch (key.Style)
        {
            case MarkStyle.Boxes or MarkStyle.Area:
                canvas.Fill(new(x + 4, y - 4, 14, 8), key.Color);
                break;
            case MarkStyle.Points:
                double outline = key.Marker is MarkerType.Cross or MarkerType.Plus ? 1.6 : 0;
                canvas.DrawMarker(new(x + 13, y), key.Marker, null, 3.5, key.Color, key.Color, outline, EdgeRenderingMode.Automatic);
                break;
            case MarkStyle.Arrows:
                Overlay.DrawArrow(canvas, new(x, y), new(x + 19, y), key.Color, 1.5, key.Dashed);
                break;
            case MarkStyle.Limits:
                Overlay.DrawLimit(canvas, new(x + 18, y), new(-1, 0), key.Color, 1.2);
                break;
            default:
                double[]? dashes = key.Dashed ? [3, 2] : null;
                canvas.DrawLine(
                    [new(x, y), new(x + 18, y)], key.Color, Math.Clamp(key.Size, 1.3, 3), EdgeRenderingMode.Automatic, dashes, LineJoin.Round);
                break;
        }
    }
}
