using OxyPlot;

namespace VbDcmm.Figures.Drawing;

/// <summary>Draws one page as PDF operators, in pixels from the top left.</summary>
internal sealed class PdfCanvas(PdfLetters letters) : Canvas
{
    /// <summary>The opacities used, which the page must declare.</summary>
    public SortedSet<byte> Opacities { get; } = [];

    public string Content(double height) => $"0.75 0 0 -0.75 0 {Format(0.75 * height)} cm 1 j\n{Body}";

    public override void DrawEllipse(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        // A line of no length with round caps is a disc.
        string centre = $"{Format(rect.Center.X)} {Format(rect.Center.Y)}";
        Body.Append("q ").Append(Paint(fill, "RG")).Append(Format(rect.Width)).Append(" w 1 J ").Append(centre).Append(" m ").Append(centre).Append(" l S Q\n");
    }

    protected override void Trace(IList<ScreenPoint> points, bool closed, OxyColor? fill, OxyColor? stroke, double thickness, double[]? dashes)
    {
        Body.Append("q ").Append(Paint(fill, "rg")).Append(Paint(stroke, "RG")).Append(Format(thickness)).Append(" w ");
        Body.Append(dashes is null ? "" : $"[{string.Join(' ', dashes.Select(dash => Format(dash * thickness)))}] 0 d ");
        for (int i = 0; i < points.Count; i++)
        {
            Body.Append(Format(points[i].X)).Append(' ').Append(Format(points[i].Y)).Append(i == 0 ? " m\n" : " l\n");
        }

        Body.Append(closed ? "h " : "").Append(fill is null ? 'S' : stroke is null ? 'f' : 'B').Append(" Q\n");
    }

    protected override void Letter(ScreenPoint anchor, string text, OxyColor color, double size, bool bold, double rotate, HorizontalAlignment align)
    {
        double back = Lettering.Width(text, size, bold) * align switch { HorizontalAlignment.Center => 0.5, HorizontalAlignment.Right => 1, _ => 0 };
        (double sin, double cos) = Math.SinCos(rotate * Math.PI / 180);
        double[] matrix = [size * cos, size * sin, size * sin, -size * cos, anchor.X - (back * cos), anchor.Y - (back * sin)];
        Body.Append("q ").Append(Paint(color, "rg")).Append("BT ").AppendJoin(' ', matrix.Select(Format)).Append(" Tm ").Append(letters.Show(text, bold)).Append("ET Q\n");
    }

    protected override void SetClip(OxyRect clippingRectangle) => Body.Append("q ")
        .AppendJoin(' ', Format(clippingRectangle.Left), Format(clippingRectangle.Top), Format(clippingRectangle.Width), Format(clippingRectangle.Height)).Append(" re W n\n");

    protected override void ResetClip() => Body.Append("Q\n");

    private string Paint(OxyColor? paint, string setter) => paint is not { } color ? "" : FormattableString.Invariant(
        $"{(color.A == 255 ? "" : Opacity(color.A))}{color.R / 255.0:0.###} {color.G / 255.0:0.###} {color.B / 255.0:0.###} {setter} ");

    private string Opacity(byte opacity)
    {
        Opacities.Add(opacity);
        return $"/A{opacity} gs ";
    }
}
