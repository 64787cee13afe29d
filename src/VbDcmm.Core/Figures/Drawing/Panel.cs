namespace VbDcmm.Figures.Drawing;

/// <summary>What an axis measures. Panels of one figure whose scales are equal get the same range, unless it is <see cref="Own"/>.</summary>
internal sealed record Scale(string Title)
{
    public bool Log { get; init; }

    /// <summary>Even near zero and logarithmic far from it, on both sides.</summary>
    public bool SignedLog { get; init; }

    /// <summary>Keeps its limits and title whatever a user asks: an axis of names, or one beside the figure's main axis.</summary>
    public bool IsFixed { get; init; }

    /// <summary>Made by <see cref="Rows"/>.</summary>
    public bool IsRows { get; private init; }

    /// <summary>Not drawn at all, for a diagram.</summary>
    public bool IsHidden { get; private init; }

    /// <summary>For a colour bar: the number of its shades.</summary>
    public int Shades { get; init; } = 48;

    public bool Own { get; init; }

    public bool WholeNumbers { get; init; }

    /// <summary>Leaves out the tick labels, for a panel that sits on another with the same axis.</summary>
    public bool Bare { get; init; }

    public double? Min { get; init; }

    public double? Max { get; init; }

    /// <summary>The room left beyond the data, as a share of their range.</summary>
    public double Padding { get; init; } = 0.06;

    /// <summary>Ticks to use in place of round numbers.</summary>
    public IReadOnlyList<(double Value, string Label)>? Ticks { get; init; }

    public static Scale Counts(string title) => new(title) { Min = 0, Own = true, WholeNumbers = true };

    public static Scale Rate(string title, string unit) => new($"{title} ({unit})") { Log = true };

    /// <summary>A row for each label: the first at the top, at -1, the next at -2.</summary>
    public static Scale Rows(string title, IReadOnlyList<string> labels) => new(title)
    {
        Min = -labels.Count - 0.6,
        Max = -0.4,
        Ticks = [.. labels.Select((label, row) => (-1.0 - row, Lettering.Fit(Lettering.Clean(label), 170, Lettering.SmallSize)))],
        IsRows = true,
        IsFixed = true,
    };

    /// <summary>A range with no line, ticks or title, for a diagram.</summary>
    public static Scale Hidden(double min, double max) => new("") { Min = min, Max = max, Ticks = [], Bare = true, IsHidden = true, IsFixed = true };
}

/// <summary>One pair of axes and what is drawn in it.</summary>
internal sealed record Panel(string Title, Scale X, Scale Y, IReadOnlyList<Mark> Marks)
{
    /// <summary>Colours the data that have a Value, and adds a colour bar.</summary>
    public Scale? Heat { get; init; }

    /// <summary>The height of the area within the axes, in pixels.</summary>
    public double Height { get; init; } = 220;

    /// <summary>The condition or trace that the panel shows.</summary>
    public string? Subject { get; init; }

    /// <summary>Lines under the heading, with the size of the sample and fitted values. Overlaid conditions keep the first.</summary>
    public IReadOnlyList<string> Captions { get; init; } = [];

    /// <summary>False for a panel under another of the same subject.</summary>
    public bool Headed { get; init; } = true;

    /// <summary>Why there is nothing to draw. It takes the place of the axes.</summary>
    public string? Message { get; init; }

    public static Panel Saying(string message, string title = "") => new(title, new(""), new(""), []) { Message = message };

    /// <summary>The values that a scale must take in. Some are NaN.</summary>
    public IEnumerable<double> Values(Scale scale)
    {
        bool across = X == scale, up = Y == scale, heat = Heat == scale;
        foreach (Mark mark in across || up || heat ? Marks : [])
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
}
