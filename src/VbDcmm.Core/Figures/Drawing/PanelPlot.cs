using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace VbDcmm.Figures.Drawing;

/// <summary>Draws one panel's axes and marks with OxyPlot.</summary>
internal sealed class PanelPlot(Panel panel, Ruler x, Ruler y, Ruler? heat)
{
    // Beyond this many, points that would hide each other are drawn once.
    private const int MostPoints = 3000;

    public Panel Panel => panel;

    /// <summary>The room that the upright axis needs for its labels and title.</summary>
    public double LeftMargin => 33 + Widest(y, panel.Height);

    public double RightMargin => heat is null ? 20 : 56 + Widest(heat, panel.Height);

    public void Draw(Canvas canvas, OxyRect area, double leftMargin)
    {
        var model = new PlotModel
        {
            Padding = new(0),
            TitlePadding = 0,
            PlotMargins = new(leftMargin, 10, 20, 45),
            PlotAreaBorderThickness = new(0),
            TextColor = Palette.Ink,
            Axes = { new RulerAxis(x, AxisPosition.Bottom, area.Width), new RulerAxis(y, AxisPosition.Left, area.Height) },
        };
        foreach (Mark mark in panel.Marks.Where(mark => mark.Style is not (MarkStyle.Labels or MarkStyle.Arrows)))
        {
            model.Series.Add(mark.Style switch { MarkStyle.Points => Points(mark, area), MarkStyle.Boxes => Boxes(mark), _ => Line(mark) });
        }

        ((IPlotModel)model).Update(true);
        ((IPlotModel)model).Render(canvas, area.Inflate(model.PlotMargins));
        if (model.GetLastPlotException() is { } fault)
        {
            throw new InvalidOperationException(fault.Message, fault);
        }

        Overlay.Draw(canvas, area, panel.Marks, (a, b) => new(area.Left + (area.Width * Math.Clamp(x.Share(a), 0, 1)), area.Bottom - (area.Height * Math.Clamp(y.Share(b), 0, 1))));
        canvas.Write(area.Left - leftMargin + 13, area.Center.Y, Lettering.Fit(y.Scale.Title, area.Height + 20, Lettering.Size), Palette.Ink, Lettering.Size, HorizontalAlignment.Center, rotate: -90);
        if (heat is not null)
        {
            DrawColorBar(canvas, new(area.Right + 14, area.Top, 10, area.Height), heat);
        }
    }

    private static double Widest(Ruler ruler, double length) => ruler.Ticks(length, false).Select(tick => Lettering.Width(tick.Label, Lettering.SmallSize)).DefaultIfEmpty().Max();

    private static void DrawColorBar(Canvas canvas, OxyRect bar, Ruler ruler)
    {
        const int Shades = 48;
        for (int shade = 0; shade < Shades; shade++)
        {
            canvas.Fill(new(bar.Left, bar.Bottom - (bar.Height * (shade + 1) / Shades), bar.Width, bar.Height / Shades), Palette.Heat((shade + 0.5) / Shades));
        }

        foreach ((double place, string label) in ruler.Ticks(bar.Height, false))
        {
            double level = bar.Bottom - (bar.Height * (place - ruler.Min) / (ruler.Max - ruler.Min));
            canvas.Fill(new(bar.Right, level - 0.1, 3, 0.2), Palette.Ink);
            canvas.Write(bar.Right + 6, level, label, Palette.Ink, Lettering.SmallSize);
        }

        canvas.Write(bar.Right + 18 + Widest(ruler, bar.Height), bar.Center.Y, Lettering.Fit(ruler.Scale.Title, bar.Height, Lettering.Size), Palette.Ink, Lettering.Size, HorizontalAlignment.Center, rotate: -90);
    }

    private LineSeries Line(Mark mark)
    {
        var line = new LineSeries { Color = mark.Color, StrokeThickness = mark.Size, LineStyle = mark.Dashed ? LineStyle.Dash : LineStyle.Solid, MinimumSegmentLength = 0.2 };
        foreach (Datum datum in mark.Data)
        {
            line.Points.Add(new(x.Near(datum.X), y.Near(datum.Y)));
            if (mark.Style == MarkStyle.Segments)
            {
                line.Points.Add(new(x.Near(datum.X2), y.Near(datum.Y2)));
                line.Points.Add(DataPoint.Undefined);
            }
        }

        return line;
    }

    private ScatterSeries Points(Mark mark, OxyRect area)
    {
        bool open = mark.Marker is MarkerType.Cross or MarkerType.Plus;
        var points = new ScatterSeries { MarkerType = mark.Marker, MarkerSize = mark.Size, MarkerFill = mark.Color, MarkerStroke = mark.Color, MarkerStrokeThickness = open ? 1.6 : 0 };
        HashSet<long>? taken = mark.Data.Count > MostPoints ? [] : null;
        foreach (Datum datum in mark.Data)
        {
            if (double.IsFinite(x.Place(datum.X) + y.Place(datum.Y))
                && taken?.Add(((long)(x.Share(datum.X) * area.Width / mark.Size) << 32) + (long)(y.Share(datum.Y) * area.Height / mark.Size)) != false)
            {
                points.Points.Add(new(x.Place(datum.X), y.Place(datum.Y)));
            }
        }

        return points;
    }

    private RectangleBarSeries Boxes(Mark mark)
    {
        var boxes = new RectangleBarSeries { FillColor = mark.Color, StrokeThickness = 0, LabelFormatString = null };
        foreach (Datum box in mark.Data)
        {
            boxes.Items.Add(new(x.Near(box.X), y.Near(box.Y), x.Near(box.X2), y.Near(box.Y2)) { Color = heat is null || double.IsNaN(box.Value) ? mark.Color : Palette.Heat(heat.Share(box.Value)) });
        }

        return boxes;
    }

    /// <summary>An axis with a ruler's range and ticks.</summary>
    private sealed class RulerAxis : LinearAxis
    {
        private readonly double[] major, minor;

        public RulerAxis(Ruler ruler, AxisPosition position, double length)
        {
            bool horizontal = position == AxisPosition.Bottom;
            (double Place, string Label)[] ticks = ruler.Ticks(length, horizontal);
            (major, minor) = ([.. ticks.Select(tick => tick.Place)], ruler.MinorTicks());
            (Position, Minimum, Maximum) = (position, ruler.Min, ruler.Max);
            (FontSize, TitleFontSize, AxisTitleDistance, AxisTickToLabelDistance, MajorTickSize, MinorTickSize) = (Lettering.SmallSize, Lettering.Size, 4, 3, 4, 2);
            (AxislineStyle, AxislineColor, TicklineColor, ClipTitle) = (LineStyle.Solid, Palette.Ink, Palette.Ink, false);
            Title = horizontal && !ruler.Scale.Bare ? Lettering.Shield(Lettering.Fit(ruler.Scale.Title, length + 30, Lettering.Size)) : null;
            LabelFormatter = place => ruler.Scale.Bare ? "" : Lettering.Shield(ticks[Array.IndexOf(major, place)].Label);
        }

        public override void GetTickValues(out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues) =>
            (majorLabelValues, majorTickValues, minorTickValues) = (major, major, minor);
    }
}
