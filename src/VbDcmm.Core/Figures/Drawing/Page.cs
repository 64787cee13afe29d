namespace VbDcmm.Figures.Drawing;

/// <summary>The size of a figure on paper. Figures are laid out in units of a twelfth of the font's size.</summary>
internal sealed record Page
{
    public const double DefaultFontSize = 8;
    public const int DefaultResolution = 300;

    private const double PointsPerInch = 72, MillimetresPerInch = 25.4;

    /// <summary>In millimetres; null to suit the panels.</summary>
    public double? Width { get; init; }

    /// <summary>In millimetres; null to suit the panels.</summary>
    public double? Height { get; init; }

    /// <summary>In points.</summary>
    public double FontSize { get; init; } = DefaultFontSize;

    /// <summary>A PNG's pixels to the inch.</summary>
    public int Resolution { get; init; } = DefaultResolution;

    public double PointsPerUnit => FontSize / Lettering.Size;

    public double MillimetresPerUnit => PointsPerUnit / PointsPerInch * MillimetresPerInch;

    public double PixelsPerUnit => PointsPerUnit / PointsPerInch * Resolution;
}
