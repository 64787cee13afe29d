using OxyPlot;

namespace VbDcmm.Figures.Drawing;

/// <summary>How a mark's data are drawn. The last four run from (X, Y) to (X2, Y2).</summary>
internal enum MarkStyle
{
    Line,
    Points,
    Labels,

    /// <summary>Text at a fixed place: centred on (X, Y), or beside it on the side of (X2, Y2).</summary>
    Text,

    /// <summary>Filled rings, parted by NaN, under all the other marks.</summary>
    Area,
    Boxes,
    Segments,
    Arrows,

    /// <summary>A bar at a limit, with a short arrow toward the values that it allows.</summary>
    Limits,
}

/// <summary>One point, box or arrow, in the axes' units. NaN breaks a line; an infinite end runs to the panel's edge.</summary>
internal readonly record struct Datum(double X, double Y, double X2 = double.NaN, double Y2 = double.NaN, double Value = double.NaN, string? Label = null);

/// <summary>One series of a panel, as plain numbers, so that what is drawn and what is exported cannot differ.</summary>
internal sealed record Mark(MarkStyle Style, string Name, OxyColor Color, IReadOnlyList<Datum> Data)
{
    private readonly string? key;

    /// <summary>A line's thickness or a point's radius, in pixels.</summary>
    public double Size { get; init; } = Style == MarkStyle.Points ? 2.8 : 1.5;

    public MarkerType Marker { get; init; } = MarkerType.Circle;

    public bool Dashed { get; init; }

    public bool InLegend { get; init; } = true;

    /// <summary>Its text in the legend, by which a user can recolour it. Error bars have the key of their points.</summary>
    public string Key { get => key ?? Name; init => key = value; }

    /// <summary>Its place in the legend among numbered things, such as states.</summary>
    public int? Rank { get; init; }

    /// <summary>Whether it stands for its condition when conditions are overlaid.</summary>
    public bool Overlaid { get; init; }

    /// <summary>The same in every condition, and so drawn once when they are overlaid.</summary>
    public bool IsCommon { get; init; }

    /// <summary>A guide or a fitted curve, which does not stretch the axes.</summary>
    public bool IsGuide { get; init; }

    /// <summary>Every number, where <see cref="Data"/> was thinned for drawing.</summary>
    public IEnumerable<Datum>? Unthinned { get; init; }

    public static Mark Guide(string name, params Datum[] points) => new(MarkStyle.Line, name, Palette.Grey, points) { Size = 1, Dashed = true, IsGuide = true };
}
