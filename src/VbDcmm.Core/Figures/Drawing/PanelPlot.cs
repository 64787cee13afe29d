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
    public double LeftMargin(double height) =>
        Widest(y, height) + (y.Scale.Title.Length == 0 ? 14 : 18 + (Lettering.LineHeight * UprightTitle(y, height).Count));

    public double RightMargin(double height) =>
        heat is null ? 20 : 41 + Widest(heat, height) + (Lettering.LineHeight * UprightTitle(heat, height).Count);

    public double BottomMargin(double width) => x.Scale.Bare ? 8 : 29 + (Lettering.LineHeight * LevelTitle(width).Count);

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
        DrawAreas(canvas, area);
        foreach (Mark mark in panel.Marks.Where(mark => mark.Style is MarkStyle.Line or MarkStyle.Points or MarkStyle.Boxes or MarkStyle.Segments))
        {
            model.Series.Add(mark.Style switch { MarkStyle.Points => Points(mark, area), MarkStyle.Boxes => Boxes(mark), _ => Line(mark) });
        }

        ((IPlotModel)model).Update(true);
        ((IPlotModel)model).Render(canvas, area.Inflate(model.PlotMargins));
        if (model.GetLastPlotException() is { } fault)
        {
            throw new InvalidOperationException(fault.Message, fault);
        }

        Overlay.Draw(canvas, area, panel.Marks, (a, b) => Locate(area, a, b));
        WriteUpright(canvas, UprightTitle(y, area.Height), area.Left - leftMargin + 13, area.Center.Y);
        List<string> title = x.Scale.Bare ? [] : LevelTitle(area.Width);
        for (int line = 0; line < title.Count; line++)
        {
            canvas.Write(area.Center.X, area.Bottom + 30 + (line * Lettering.LineHeight), title[line], Palette.Ink, Lettering.Size,
                HorizontalAlignment.Center);
        }

        if (heat is not null)
        {
            DrawColorBar(canvas, new(area.Right + 14, area.Top, 10, area.Height), heat);
        }
    }

    private static double Widest(Ruler ruler, double length) =>
        ruler.Ticks(length, horizontal: false).Select(tick => Lettering.Width(tick.Label, Lettering.SmallSize)).DefaultIfEmpty().Max();

    private static List<string> UprightTitle(Ruler ruler, double height) => Lettering.Title(ruler.Scale.Title, height + 16);

    private static void WriteUpright(Canvas canvas, List<string> lines, double left, double middle)
    {
        for (int line = 0; line < lines.Count; line++)
        {
            canvas.Write(
                left + (line * Lettering.LineHeight), middle, lines[line], Palette.Ink, Lettering.Size, HorizontalAlignment.Center, rotate: -90);
        }
    }

    private static void DrawColorBar(Canvas canvas, OxyRect bar, Ruler ruler)
    {
        int shades = ruler.Scale.Shades;
        for (int shade = 0; shade < shades; shade++)
        {
            double top = bar.Bottom - (bar.Height * (shade + 1) / shades);
            canvas.Fill(new(bar.Left, top, bar.Width, bar.Height / shades), Palette.Heat((shade + 0.5) / shades));
        }

        foreach ((double place, string label) in ruler.Ticks(bar.Height, false))
        {
            double level = bar.Bottom - (bar.Height * (place - ruler.Min) / (ruler.Max - ruler.Min));
            canvas.Fill(new(bar.Right, level - 0.1, 3, 0.2), Palette.Ink);
            canvas.Write(bar.Right + 6, level, label, Palette.Ink, Lettering.SmallSize);
        }

        WriteUpright(canvas, UprightTitle(ruler, bar.Height), bar.Right + 18 + Widest(ruler, bar.Height), bar.Center.Y);
    }

    private List<string> LevelTitle(double width) => Lettering.Title(x.Scale.Title, width + 30);

    private ScreenPoint Locate(OxyRect area, double across, double up) =>
        new(area.Left + (area.Width * x.Share(across)), area.Bottom - (area.Height * y.Share(up)));

    private void DrawAreas(Canvas canvas, OxyRect area)
    {
        foreach (Mark mark in panel.Marks.Where(mark => mark.Style == MarkStyle.Area))
        {
            List<List<ScreenPoint>> rings = [[]];
            foreach (Datum corner in mark.Data)
            {
                if (double.IsNaN(corner.X + corner.Y))
                {
                    rings.Add([]);
                }
                else
                {
                    rings[^1].Add(Locate(area, corner.X, corner.Y));
                }
            }

            if (rings.Where(ring => ring.Count > 2).Select(ring => ring.ToArray()).ToArray() is [_, ..] closed)
            {
                canvas.PushClip(area);
                canvas.FillRings(closed, mark.Color);
                canvas.PopClip();
            }
        }
    }

    private WholeLine Line(Mark mark)
    {
        var line = new WholeLine
        {
            Color = mark.Color,
            StrokeThickness = mark.Size,
            Dashes = mark.Dashed ? [4, 2.5] : null,
            MinimumSegmentLength = 0.2,
        };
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
        var points = new ScatterSeries
        {
            MarkerType = mark.Marker,
            MarkerSize = mark.Size,
            MarkerFill = mark.Color,
            MarkerStroke = mark.Color,
            MarkerStrokeThickness = open ? 1.6 : 0
        };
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

    private WholeBoxes Boxes(Mark mark)
    {
        var boxes = new WholeBoxes { FillColor = mark.Color, StrokeThickness = 0, LabelFormatString = null };
        foreach (Datum box in mark.Data)
        {
            boxes.Items.Add(new(x.Near(box.X), y.Near(box.Y), x.Near(box.X2),
                y.Near(box.Y2))
            { Color = heat is null || double.IsNaN(box.Value) ? mark.Color : Palette.Heat(heat.Share(box.Value)) });
        }

        return boxes;
    }

    /// <summary>Where X never falls, OxyPlot skips what it takes to be out of sight, and with it pieces that begin beyond the edge.</summary>
    private sealed class WholeLine : LineSeries
    {
        public override void Render(IRenderContext rc)
        {
            IsXMonotonic = false;
            base.Render(rc);
        }
    }

    /// <inheritdoc cref="WholeLine"/>
    private sealed class WholeBoxes : RectangleBarSeries
    {
        public override void Render(IRenderContext rc)
        {
            IsXMonotonic = false;
            base.Render(rc);
        }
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
            (Position, Minimum, Maximum, Layer) = (position, ruler.Min, ruler.Max, AxisLayer.AboveSeries);
            (FontSize, AxisTickToLabelDistance, MajorTickSize, MinorTickSize) = (Lettering.SmallSize, 3, 4, 2);
            (AxislineStyle, AxislineColor, TicklineColor) = (ruler.Scale.IsHidden ? LineStyle.None : LineStyle.Solid, Palette.Ink, Palette.Ink);
            LabelFormatter = place => ruler.Scale.Bare ? "" : Lettering.Shield(ticks[Array.IndexOf(major, place)].Label);
        }

        public override void GetTickValues(out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues) =>
            (majorLabelValues, majorTickValues, minorTickValues) = (major, major, minor);
    }
}
