using OxyPlot;
using PdfSharp.Drawing;
using HorizontalAlignment = OxyPlot.HorizontalAlignment;

namespace VbDcmm.Figures.Drawing;

/// <summary>Draws one page of a PDF with PDFsharp.</summary>
/// <param name="page">The page, scaled to the layout's units.</param>
/// <param name="lost">Collects the letters that the font lacks.</param>
internal sealed class PdfCanvas(XGraphics page, ISet<string> lost) : Canvas
{
    public override void DrawEllipse(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        page.DrawEllipse(Brush(fill), Box(rect));

    public override void FillRings(IReadOnlyList<ScreenPoint[]> rings, OxyColor color)
    {
        var path = new XGraphicsPath { FillMode = XFillMode.Alternate };
        foreach (ScreenPoint[] ring in rings)
        {
            path.AddPolygon(Points(ring));
        }

        page.DrawPath(Brush(color), path);
    }

    protected override void Trace(IList<ScreenPoint> points, bool closed, OxyColor? fill, OxyColor? stroke, double thickness, double[]? dashes)
    {
        if (fill is { } inside)
        {
            page.DrawPolygon(Brush(inside), Points(points), XFillMode.Winding);
        }

        if (stroke is { } ink)
        {
            var pen = new XPen(Color(ink), thickness) { LineJoin = XLineJoin.Round };
            if (dashes is not null)
            {
                pen.DashPattern = dashes;
            }

            page.DrawLines(pen, Points(closed ? [.. points, points[0]] : points));
        }
    }

    protected override void Letter(ScreenPoint anchor, string text, OxyColor color, double size, bool bold, double rotate, HorizontalAlignment align)
    {
        var font = new XFont(Typeface.Family, size, bold ? XFontStyleEx.Bold : XFontStyleEx.Regular, new(PdfSharp.Pdf.PdfFontEncoding.Unicode));
        text = Typeface.Of(bold).Spell(text, lost);
        page.Save();
        page.TranslateTransform(anchor.X, anchor.Y);
        page.RotateTransform(rotate);
        page.DrawString(text, font, Brush(color), -page.MeasureString(text, font).Width * ShareBefore(align), 0);
        page.Restore();
    }

    protected override void SetClip(OxyRect clippingRectangle)
    {
        page.Save();
        page.IntersectClip(Box(clippingRectangle));
    }

    protected override void ResetClip() => page.Restore();

    private static XColor Color(OxyColor color) => XColor.FromArgb(color.A, color.R, color.G, color.B);

    private static XSolidBrush Brush(OxyColor color) => new(Color(color));

    private static XRect Box(OxyRect rect) => new(rect.Left, rect.Top, rect.Width, rect.Height);

    private static XPoint[] Points(IList<ScreenPoint> points) => [.. points.Select(point => new XPoint(point.X, point.Y))];
}
