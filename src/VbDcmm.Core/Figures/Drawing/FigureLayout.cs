using OxyPlot;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Drawing;

/// <summary>Sets out a figure from the top down: legend, panels, notes. Panels that do not fit across the page go under the others.</summary>
internal sealed class FigureLayout
{
    public const double Edge = 8;

    // The area within a panel's axes: the width at which panels stop sharing a row, and the least that can be read at all.
    private const double SharedWidth = 150, LeastWidth = 60, LeastHeight = 24, LeastRowHeight = 14.5;

    private readonly Figure figure;
    private readonly PanelPlot[][] natural;
    private readonly bool onlyRows;
    private PanelPlot[][] rows;
    private double left, right, inner, width, stretch = 1;

    /// <param name="figure">The figure.</param>
    /// <param name="page">The size that it must have, if any.</param>
    public FigureLayout(Figure figure, Page? page = null)
    {
        this.figure = figure;
        rows = natural = Plots(figure);
        onlyRows = Drawn.All(plot => plot.Panel.Y.IsRows);

        // The margins depend on the ticks, and those on the heights that the margins leave. A second pass settles it.
        for (int pass = 0; pass < 2; pass++)
        {
            FitWidth(page?.Width / page?.MillimetresPerUnit);
            if (page?.Height is { } height)
            {
                FitHeight(height, page);
            }
        }

        Size = new(width, page?.Height / page?.MillimetresPerUnit ?? Math.Ceiling(Walk(null)));
    }

    public OxySize Size { get; }

    private IEnumerable<PanelPlot> Drawn => natural.SelectMany(row => row).Where(plot => plot.Panel.Message is null);

    public void Draw(Canvas canvas) => Walk(canvas);

    private static PanelPlot[][] Plots(Figure figure)
    {
        Dictionary<Scale, Ruler> shared = [];
        Ruler RulerOf(Scale scale, Panel panel) => scale.Own
            ? new(scale, panel.Values(scale))
            : shared.GetValueOrDefault(scale) ?? (shared[scale] = new(scale, figure.Panels.SelectMany(other => other.Values(scale))));
        PanelPlot Plot(Panel panel) =>
            new(panel, RulerOf(panel.X, panel), RulerOf(panel.Y, panel), panel.Heat is null ? null : RulerOf(panel.Heat, panel));
        return [.. figure.Rows.Select(row => Array.ConvertAll(row, Plot))];
    }

    private static string Heading(Panel panel) => Lettering.Clean(
        !panel.Headed ? "" : panel.Subject is null ? panel.Title : panel.Title.Length == 0 ? panel.Subject : $"{panel.Subject}: {panel.Title}");

    /// <summary>Writes text in as many lines as it needs, if there is a canvas, and returns their height.</summary>
    private static double WriteLines(Canvas? canvas, IEnumerable<string> texts, OxyColor color, ScreenPoint corner, double room)
    {
        string[] lines = [.. texts.SelectMany(text => Lettering.Wrap(text, room, Lettering.SmallSize))];
        for (int line = 0; line < lines.Length; line++)
        {
            canvas?.Write(corner.X, corner.Y + ((line + 0.5) * Lettering.LineHeight), lines[line], color, Lettering.SmallSize);
        }

        return lines.Length * Lettering.LineHeight;
    }

    /// <summary>Rows of labels keep their spacing, unless the figure has nothing else to stretch.</summary>
    private double HeightOf(Panel panel) => panel.Height * (panel.Y.IsRows && !onlyRows ? 1 : stretch);

    private void FitWidth(double? wanted)
    {
        // One margin for all, so that stacked axes line up.
        left = Drawn.Select(plot => plot.LeftMargin(HeightOf(plot.Panel))).Append(left).Max();
        right = Drawn.Select(plot => plot.RightMargin(HeightOf(plot.Panel))).Append(right).Max();
        double usual = figure.ColumnWidth - 80;
        int across = natural.Max(row => row.Length);
        if (wanted is null)
        {
            // Long labels and colour bars widen the figure, not narrow the plot.
            (inner, width) = (usual, across * Math.Ceiling(left + usual + right));
            return;
        }

        int most = Math.Clamp((int)(wanted.Value / (left + SharedWidth + right)), 1, across);
        across = (int)Math.Ceiling(across / Math.Ceiling((double)across / most));
        rows = figure.Flows ? [.. natural.SelectMany(row => row).Chunk(across)] : [.. natural.SelectMany(row => row.Chunk(across))];
        (inner, width) = ((wanted.Value / across) - left - right, wanted.Value);
        stretch = figure.IsSquare ? inner / usual : onlyRows ? 1 : Math.Clamp(inner / usual, 0.75, 1.25);
        if (inner < LeastWidth)
        {
            throw new VbDcmmException(
                "InvalidSetting", "-Width", "The labels leave no room for the axes.", "Give a larger -Width or a smaller -FontSize.");
        }
    }

    private void FitHeight(double millimetres, Page page)
    {
        double wanted = millimetres / page.MillimetresPerUnit;
        double low = Drawn.Select(plot => plot.Panel).Where(panel => panel.Y.IsRows == onlyRows)
            .Select(panel => (onlyRows ? LeastRowHeight * panel.Y.Ticks!.Count : LeastHeight) / panel.Height).DefaultIfEmpty(1).Max();
        double high = wanted;
        stretch = low;
        if (Walk(null) is double least && least > wanted)
        {
            throw new VbDcmmException(
                "InvalidSetting",
                "-Height",
                $"The panels and their text need at least {Math.Ceiling(least * page.MillimetresPerUnit)} mm.",
                "Give a larger -Height or a smaller -FontSize, or add -NoNotes.");
        }

        while (high - low > 1e-4)
        {
            stretch = (low + high) / 2;
            (low, high) = Walk(null) > wanted ? (low, stretch) : (stretch, high);
        }

        stretch = low;
    }

    /// <summary>Goes down the page, drawing if there is a canvas, and returns the height that it used.</summary>
    private double Walk(Canvas? canvas)
    {
        var legend = new Legend(figure, left, width);
        if (canvas is not null)
        {
            legend.Draw(canvas);
        }

        double top = rows.Aggregate(legend.Height, (above, row) => WalkRow(canvas, row, above));
        return top + WriteLines(canvas, figure.Notes, Palette.Grey, new(Edge, top), width - (2 * Edge)) + 4;
    }

    private double WalkRow(Canvas? canvas, PanelPlot[] row, double top)
    {
        double room = inner + right - 4;
        double captionTop = top + (row.Any(plot => Heading(plot.Panel).Length > 0) ? 20 : 2);
        double axesTop = captionTop + 6 + row.Max(plot => WriteLines(null, plot.Panel.Captions, Palette.Ink, default, room));
        double bottom = axesTop;
        for (int i = 0; i < row.Length; i++)
        {
            Panel panel = row[i].Panel;
            var area = new OxyRect((i * (left + inner + right)) + left, axesTop, inner, HeightOf(panel));
            canvas?.Write(
                area.Left, top + 12, Lettering.Fit(Heading(panel), room, Lettering.Size, bold: true), Palette.Ink, Lettering.Size, bold: true);
            WriteLines(canvas, panel.Captions, Palette.Ink, new(area.Left, captionTop), room);
            if (panel.Message is { } message)
            {
                bottom = Math.Max(bottom, axesTop + 12 + WriteLines(canvas, [message], Palette.Grey, new(area.Left, axesTop + 4), inner));
                continue;
            }

            if (canvas is not null)
            {
                row[i].Draw(canvas, area, left);
            }

            bottom = Math.Max(bottom, area.Bottom + row[i].BottomMargin(inner));
        }

        return bottom;
    }
}
