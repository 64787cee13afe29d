using System.Globalization;
using System.Security;
using System.Text;
using OxyPlot;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Drawing;

/// <summary>Draws as SVG, with text left as text for editing.</summary>
/// <param name="id">Keeps this figure's ids apart from those of others in one page.</param>
internal sealed class SvgCanvas(string id) : Canvas
{
    private readonly Dictionary<OxyRect, string> clips = [];

    private StringBuilder Body { get; } = new();

    /// <summary>The figure for a web page, sized in pixels, or with a <paramref name="page"/> for paper.</summary>
    public static string Render(Figure figure, string id = "f", Page? page = null)
    {
        var canvas = new SvgCanvas(id);
        var layout = new FigureLayout(figure, page);
        layout.Draw(canvas);
        string width = Format(layout.Size.Width), height = Format(layout.Size.Height);
        string Length(double units) => page is null ? Format(units) : $"{Format(units * page.MillimetresPerUnit)}mm";
        string size = $"width=\"{Length(layout.Size.Width)}\" height=\"{Length(layout.Size.Height)}\" viewBox=\"0 0 {width} {height}\"";
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" {size} font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" fill="none" stroke-linejoin="round">
            <rect width="{width}" height="{height}" fill="#fff"/>
            {canvas.Body}</svg>

            """;
    }

    public override void DrawEllipse(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        Body.Append("<circle cx=\"").Append(Format(rect.Center.X)).Append("\" cy=\"").Append(Format(rect.Center.Y))
            .Append("\" r=\"").Append(Format(rect.Width / 2)).Append('"');
        Paint("fill", fill);
        Body.Append("/>\n");
    }

    public override void FillRings(IReadOnlyList<ScreenPoint[]> rings, OxyColor color)
    {
        Body.Append("<path fill-rule=\"evenodd\" d=\"");
        foreach (ScreenPoint[] ring in rings)
        {
            AppendPoints(ring);
            Body.Append('z');
        }

        Body.Append('"');
        Paint("fill", color);
        Body.Append("/>\n");
    }

    protected override void Trace(IList<ScreenPoint> points, bool closed, OxyColor? fill, OxyColor? stroke, double thickness, double[]? dashes)
    {
        Body.Append("<path d=\"");
        AppendPoints(points);
        Body.Append(closed ? "z\"" : "\"");
        Paint("fill", fill);
        Paint("stroke", stroke);
        Body.Append(stroke is null ? "" : $" stroke-width=\"{Format(thickness)}\"");
        Body.Append(dashes is null ? "" : $" stroke-dasharray=\"{string.Join(' ', dashes.Select(dash => Format(dash * thickness)))}\"").Append("/>\n");
    }

    protected override void Letter(ScreenPoint anchor, string text, OxyColor color, double size, bool bold, double rotate, HorizontalAlignment align)
    {
        string x = Format(anchor.X), y = Format(anchor.Y);
        Body.Append("<text x=\"").Append(x).Append("\" y=\"").Append(y).Append("\" font-size=\"").Append(Format(size)).Append('"');
        Paint("fill", color);
        Body.Append(align switch { HorizontalAlignment.Center => " text-anchor=\"middle\"", HorizontalAlignment.Right => " text-anchor=\"end\"", _ => "" })
            .Append(bold ? " font-weight=\"bold\"" : "")
            .Append(rotate == 0 ? "" : $" transform=\"rotate({Format(rotate)} {x} {y})\"")
            .Append('>').Append(Markup(text, size)).Append("</text>\n");
    }

    protected override void SetClip(OxyRect clippingRectangle)
    {
        OxyRect area = clippingRectangle;
        if (!clips.TryGetValue(area, out string? name))
        {
            clips[area] = name = $"{id}-{clips.Count}";
            Body.Append("<clipPath id=\"").Append(name).Append("\"><rect x=\"").Append(Format(area.Left)).Append("\" y=\"").Append(Format(area.Top))
                .Append("\" width=\"").Append(Format(area.Width)).Append("\" height=\"").Append(Format(area.Height)).Append("\"/></clipPath>\n");
        }

        Body.Append("<g clip-path=\"url(#").Append(name).Append(")\">\n");
    }

    protected override void ResetClip() => Body.Append("</g>\n");

    private static string Format(double value) => (Math.Round(value, 2) + 0.0).ToString(CultureInfo.InvariantCulture);

    /// <summary>Arial has only three of the raised digits, so a power of ten is raised by hand.</summary>
    private static string Markup(string text, double size) => Words.SplitPower(text) is var (start, power)
        ? $"{start}<tspan dy=\"{Format(-0.35 * size)}\" font-size=\"{Format(0.7 * size)}\">{power}</tspan>"
        : SecurityElement.Escape(text);

    private void AppendPoints(IList<ScreenPoint> points)
    {
        for (int i = 0; i < points.Count; i++)
        {
            Body.Append(i == 0 ? 'M' : ' ').Append(Format(points[i].X)).Append(',').Append(Format(points[i].Y));
        }
    }

    private void Paint(string attribute, OxyColor? paint)
    {
        if (paint is { } color)
        {
            Body.Append(' ').Append(attribute).Append("=\"").Append(Palette.Hex(color)).Append('"');
            Body.Append(color.A == 255 ? "" : $" {attribute}-opacity=\"{Format(color.A / 255.0)}\"");
        }
    }
}
