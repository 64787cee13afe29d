using OxyPlot;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Drawing;

/// <summary>A user's changes that suit any kind of figure, made after it is drawn up.</summary>
internal sealed record Finish
{
    public (double From, double To)? XRange { get; init; }

    public (double From, double To)? YRange { get; init; }

    public string? XLabel { get; init; }

    public string? YLabel { get; init; }

    /// <summary>Colours by the names in the legend.</summary>
    public IReadOnlyDictionary<string, OxyColor> SeriesColors { get; init; } = new Dictionary<string, OxyColor>();

    public bool NoNotes { get; init; }

    public bool NoLegend { get; init; }

    public bool NoTitle { get; init; }

    public Figure Apply(Figure figure) => figure with
    {
        Rows = [.. figure.Rows.Select(row => Array.ConvertAll(row, Apply))],
        Notes = NoNotes ? [] : figure.Notes,
    };

    private static Scale Limit(Scale scale, (double From, double To)? range, string? title, string parameter)
    {
        if (scale.IsFixed)
        {
            return scale;
        }

        if (scale.Log && range?.From <= 0)
        {
            throw new VbDcmmException("InvalidSetting", parameter, $"The axis '{scale.Title}' is logarithmic.", "Give two limits above zero.");
        }

        return scale with { Title = title ?? scale.Title, Min = range?.From ?? scale.Min, Max = range?.To ?? scale.Max };
    }

    private Panel Apply(Panel panel) => panel with
    {
        X = Limit(panel.X, XRange, XLabel, "-XRange"),
        Y = Limit(panel.Y, YRange, YLabel, "-YRange"),
        Marks = [.. panel.Marks.Select(Apply)],
        Headed = panel.Headed && !NoTitle,
        Captions = NoTitle ? [] : panel.Captions,
    };

    private Mark Apply(Mark mark) => mark with
    {
        Color = SeriesColors.TryGetValue(mark.Key, out OxyColor color) ? OxyColor.FromAColor(mark.Color.A, color) : mark.Color,
        InLegend = mark.InLegend && !NoLegend,
    };
}
