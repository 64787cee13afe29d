using OxyPlot;

namespace VbDcmm.Figures.Drawing;

/// <summary>
/// What OxyPlot draws on. Its own PDF writer holds only ASCII, clips wrongly and stamps the time, and its SVG measures
/// text at another size than it draws it; so SVG, PDF and PNG share this base, and with it one layout.
/// </summary>
internal abstract class Canvas : ClippingRenderContext
{
    protected Canvas() => RendersToScreen = false;

    public sealed override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(Lettering.Width(text, fontSize, fontWeight > 500), 1.15 * fontSize);

    public sealed override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight,
            double rotate, HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize)
    {
        if (!string.IsNullOrEmpty(text))
        {
            double drop = fontSize * valign switch { VerticalAlignment.Top => 0.92, VerticalAlignment.Middle => 0.35, _ => -0.23 };
            (double sin, double cos) = Math.SinCos(rotate * Math.PI / 180);
            Letter(new(p.X - (drop * sin), p.Y + (drop * cos)), Lettering.Clean(text), fill, fontSize, fontWeight > 500, rotate, halign);
        }
    }

    /// <summary>Writes one line, centred on <paramref name="y"/>.</summary>
    public void Write(double x, double y, string text, OxyColor color, double size,
        HorizontalAlignment align = HorizontalAlignment.Left, bool bold = false, double rotate = 0) =>
        DrawText(new(x, y), text, color, "", size, bold ? 700 : 400, rotate, align, VerticalAlignment.Middle, null);

    public sealed override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray, LineJoin lineJoin) =>
        Outline(points, false, OxyColors.Undefined, stroke, thickness, dashArray);

    public sealed override void DrawPolygon(IList<ScreenPoint> points, OxyColor fill, OxyColor stroke,
        double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray, LineJoin lineJoin) =>
        Outline(points, true, fill, stroke, thickness, dashArray);

    public sealed override void DrawRectangle(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        // Cells overlap a little, or viewers show seams between them; it also keeps the thinnest band in sight.
        rect = fill.A == 255 ? rect.Inflate(0.3, 0.3) : rect;
        Outline([rect.TopLeft, rect.TopRight, rect.BottomRight, rect.BottomLeft], true, fill, stroke, thickness, null);
    }

    public void Fill(OxyRect rect, OxyColor color) => DrawRectangle(rect, color, OxyColors.Undefined, 0, EdgeRenderingMode.Automatic);

    /// <summary>Fills what an odd number of these rings enclose.</summary>
    public abstract void FillRings(IReadOnlyList<ScreenPoint[]> rings, OxyColor color);

    /// <summary>The share of a text's width that lies before its anchor.</summary>
    protected static double ShareBefore(HorizontalAlignment align) =>
        align switch { HorizontalAlignment.Center => 0.5, HorizontalAlignment.Right => 1, _ => 0 };

    /// <summary>Writes text whose baseline passes through <paramref name="anchor"/>.</summary>
    protected abstract void Letter(ScreenPoint anchor, string text, OxyColor color, double size, bool bold, double rotate, HorizontalAlignment align);

    protected abstract void Trace(IList<ScreenPoint> points, bool closed, OxyColor? fill, OxyColor? stroke, double thickness, double[]? dashes);

    private void Outline(IList<ScreenPoint> points, bool closed, OxyColor fill, OxyColor stroke, double thickness, double[]? dashes)
    {
        bool stroked = stroke.IsVisible() && thickness > 0;
        if (points.Count > 1 && (stroked || fill.IsVisible()))
        {
            Trace(points, closed, fill.IsVisible() ? fill : null, stroked ? stroke : null, thickness, dashes);
        }
    }
}
