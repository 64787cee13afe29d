using OfficeIMO.Drawing;
using OxyPlot;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Drawing;

/// <summary>Draws as pixels, with OfficeIMO's rasteriser.</summary>
internal sealed class PngCanvas : Canvas
{
    // An A4 page at 600 to the inch has 35 million.
    private const double MostPixels = 50e6;

    // The rasteriser is slow on a long line that zigzags, and then refuses it. So lines go in pieces, and thin ones with no joins.
    private const double MostUnjoined = 0.9;
    private const int PieceLength = 8;

    private readonly OfficeRasterCanvas raster;
    private readonly double scale;
    private readonly ISet<string> lost;
    private IDisposable? clip;

    private PngCanvas(OfficeRasterImage image, double scale, ISet<string> lost) =>
        (raster, this.scale, this.lost) = (new(image, Typeface.Of(bold: false).Outlines), scale, lost);

    /// <param name="figure">The figure.</param>
    /// <param name="page">Its size and resolution.</param>
    /// <param name="lost">Collects the letters that the font lacks.</param>
    public static byte[] Render(Figure figure, Page page, ISet<string> lost)
    {
        var layout = new FigureLayout(figure, page);
        (double width, double height) = (Math.Round(layout.Size.Width * page.PixelsPerUnit), Math.Round(layout.Size.Height * page.PixelsPerUnit));
        if (width * height > MostPixels)
        {
            throw new VbDcmmException(
                "InvalidSetting",
                "-Resolution",
                $"The picture would have {Words.Whole((long)width)} by {Words.Whole((long)height)} pixels, which is too many.",
                "Give a lower -Resolution, or name a .pdf.");
        }

        var image = new OfficeRasterImage((int)width, (int)height, OfficeColor.FromRgb(255, 255, 255));
        layout.Draw(new PngCanvas(image, page.PixelsPerUnit, lost));
        return OfficePngWriter.Encode(image, new OfficePngEncodeOptions { DpiX = page.Resolution, DpiY = page.Resolution });
    }

    public override void DrawEllipse(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        raster.FillEllipse(scale * rect.Left, scale * rect.Top, scale * rect.Width, scale * rect.Height, Color(fill));

    public override void FillRings(IReadOnlyList<ScreenPoint[]> rings, OxyColor color) =>
        raster.FillPolygonsEvenOdd([.. rings.Select(Points)], Color(color));

    protected override void Trace(IList<ScreenPoint> points, bool closed, OxyColor? fill, OxyColor? stroke, double thickness, double[]? dashes)
    {
        if (fill is { } inside)
        {
            raster.FillPolygon(Points(points), Color(inside));
        }

        if (stroke is not { } ink)
        {
            return;
        }

        OfficePoint[] line = Points(closed ? [.. points, points[0]] : points);
        if (dashes is not null)
        {
            // Its dashes have round caps, which take a line's width from each gap.
            double[] pattern = [.. dashes.Select((dash, i) => (i % 2 == 0 ? dash - 1 : dash + 1) * scale * thickness)];
            raster.DrawPatternedPolyline(line, Color(ink), scale * thickness, pattern);
        }
        else if (thickness > MostUnjoined)
        {
            for (int first = 0; first < line.Length - 1; first += PieceLength)
            {
                raster.DrawPolyline(line[first..Math.Min(line.Length, first + PieceLength + 1)], Color(ink), scale * thickness);
            }
        }
        else
        {
            for (int i = 1; i < line.Length; i++)
            {
                Stroke(line[i - 1], line[i], Color(ink), scale * thickness / 2);
            }
        }
    }

    protected override void Letter(ScreenPoint anchor, string text, OxyColor color, double size, bool bold, double rotate, HorizontalAlignment align)
    {
        OfficeTrueTypeFont font = Typeface.Of(bold).Outlines;
        text = Typeface.Of(bold).Spell(text, lost);
        (double sin, double cos) = Math.SinCos(rotate * Math.PI / 180);
        OfficePoint Turned(OfficePoint point) =>
            new((scale * anchor.X) + (cos * point.X) - (sin * point.Y), (scale * anchor.Y) + (sin * point.X) + (cos * point.Y));
        OfficePoint[][] outlines;
        lock (font)
        {
            (double left, double top) = (-font.Measure(text, scale * size) * ShareBefore(align), -font.BaselineOffset(scale * size));
            outlines = [.. font.GetTextContours(text, left, top, scale * size).Select(outline => outline.Select(Turned).ToArray())];
        }

        raster.FillPolygonsNonZero(outlines, Color(color));
    }

    protected override void SetClip(OxyRect clippingRectangle) => clip = raster.PushClipRectangle(
        scale * clippingRectangle.Left, scale * clippingRectangle.Top, scale * clippingRectangle.Width, scale * clippingRectangle.Height);

    protected override void ResetClip() => clip?.Dispose();

    private static OfficeColor Color(OxyColor color) => OfficeColor.FromRgba(color.R, color.G, color.B, color.A);

    private void Stroke(OfficePoint from, OfficePoint to, OfficeColor color, double halfWidth)
    {
        double length = double.Hypot(to.X - from.X, to.Y - from.Y);
        (double x, double y) = ((from.Y - to.Y) * halfWidth / length, (to.X - from.X) * halfWidth / length);
        if (length > 0)
        {
            OfficePoint[] corners = [new(from.X + x, from.Y + y), new(to.X + x, to.Y + y), new(to.X - x, to.Y - y), new(from.X - x, from.Y - y)];
            raster.FillPolygon(corners, color);
        }
    }

    private OfficePoint[] Points(IList<ScreenPoint> points) => [.. points.Select(point => new OfficePoint(scale * point.X, scale * point.Y))];
}
