using OxyPlot;

namespace VbDcmm.Figures.Drawing;

/// <summary>How a mark's data are drawn. The last three run from (X, Y) to (X2, Y2).</summary>
internal enum MarkStyle
{
    Line,
    Points,
    Labels,
    Boxes,
    Segments,
    Arrows,
}

/// <summary>One point, box or arrow, in the axes' units. NaN breaks a line; an infinite end runs to the panel's edge.</summary>
internal readonly record struct Datum(double X, double Y, double X2 = double.NaN, double Y2 = double.NaN, double Value = double.NaN, string? Label = null);

/// <summary>One series of a panel, as plain numbers, so that what is drawn and what is exported cannot differ.</summary>
internal sealed record Mark(MarkStyle Style, string Name, OxyColor Color, IReadOnlyList<Datum> Data)
{
    /// <summary>A line's thickness or a point's radius, in pixels.</summary>
    public double Size { get; init; } = Style == MarkStyle.Points ? 2.8 : 1.5;

    public MarkerType Marker { get; init; } = MarkerType.Circle;

    public bool Dashed { get; init; }

    public bool InLegend { get; init; } = true;

    /// <summary>A guide or a fitted curve, which does not stretch the axes.</summary>
    public bool IsGuide { get; init; }

    /// <summary>Every number, where <see cref="Data"/> was thinned for drawing.</summary>
    public IEnumerable<Datum>? Unthinned { get; init; }

    public static Mark Guide(string name, params Datum[] points) => new(MarkStyle.Line, name, Palette.Grey, points) { Size = 1, Dashed = true, IsGuide = true };
}
