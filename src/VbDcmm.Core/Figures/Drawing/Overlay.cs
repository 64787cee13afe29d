using OxyPlot;

namespace VbDcmm.Figures.Drawing;

/// <summary>Arrows and labels, which are placed in pixels so that they keep clear of each other.</summary>
internal static class Overlay
{
    // Directions from a label's point, the best first.
    private static readonly ScreenVector[] Sides = [new(0, -1), new(0, 1), new(1, 0), new(-1, 0), new(1, -1), new(-1, -1), new(1, 1), new(-1, 1)];

    public static void Draw(Canvas canvas, OxyRect area, IReadOnlyList<Mark> marks, Func<double, double, ScreenPoint> locate)
    {
        OxyRect inside = area.Inflate(1, 1);
        List<ScreenPoint> inked = [];
        canvas.PushClip(area);
        foreach (Mark mark in marks.Where(mark => mark.Style is MarkStyle.Arrows or MarkStyle.Limits))
        {
            foreach (Datum arrow in mark.Data.Where(arrow => !double.IsNaN(arrow.X + arrow.Y)))
            {
                (ScreenPoint from, ScreenPoint to) = (locate(arrow.X, arrow.Y), locate(arrow.X2, arrow.Y2));
                if (mark.Style == MarkStyle.Limits)
                {
                    DrawLimit(canvas, from, new(Math.Sign(to.X - from.X), Math.Sign(to.Y - from.Y)), mark.Color, mark.Size);
                }
                else
                {
                    DrawArrow(canvas, from, to, mark.Color, mark.Size, mark.Dashed);
                    inked.AddRange(mark.InLegend ? Along(from, to) : []);
                }
            }
        }

        canvas.PopClip();
        foreach (Mark mark in marks.Where(mark => mark.Style == MarkStyle.Text))
        {
            foreach (Datum text in mark.Data.Where(text => inside.Contains(locate(text.X, text.Y))))
            {
                DrawText(canvas, text.Label!, mark.Color, locate(text.X, text.Y), double.IsNaN(text.X2) ? null : locate(text.X2, text.Y2));
            }
        }

        Mark[] labels = [.. marks.Where(mark => mark.Style == MarkStyle.Labels)];
        if (labels.Length == 0)
        {
            return;
        }

        foreach (Mark mark in marks.Where(mark => mark.Style is MarkStyle.Line or MarkStyle.Segments && mark.Data.Count < 1000))
        {
            var pieces = mark.Style == MarkStyle.Line ? mark.Data.Zip(mark.Data.Skip(1), (a, b) => a with { X2 = b.X, Y2 = b.Y }) : mark.Data;
            inked.AddRange(pieces.SelectMany(piece => Along(locate(piece.X, piece.Y), locate(piece.X2, piece.Y2))));
        }

        foreach (Mark mark in marks.Where(mark => mark.Style == MarkStyle.Points && mark.Data.Count < 100))
        {
            inked.AddRange(mark.Data.SelectMany(point => Sides.Select(side => locate(point.X, point.Y) + (side * mark.Size))));
        }

        inked.RemoveAll(point => !inside.Contains(point));
        List<OxyRect> taken = [];
        foreach (Mark mark in labels)
        {
            foreach (Datum label in mark.Data.Where(label => inside.Contains(locate(label.X, label.Y))))
            {
                if (Place(locate(label.X, label.Y), Lettering.Width(label.Label!, Lettering.SmallSize) + 4, mark.Size + 2, area, taken, inked) is { } box)
                {
                    taken.Add(box);
                    canvas.Write(box.Center.X, box.Center.Y, label.Label!, mark.Color, Lettering.SmallSize, HorizontalAlignment.Center);
                }
            }
        }
    }

    public static void DrawArrow(Canvas canvas, ScreenPoint from, ScreenPoint to, OxyColor color, double thickness, bool dashed)
    {
        double length = (to - from).Length, head = Math.Min(4 + (2.5 * thickness), length);
        if (length > 0)
        {
            ScreenVector along = (to - from) * (head / length), across = new(-0.4 * along.Y, 0.4 * along.X);
            canvas.DrawLine([from, to - (along * 0.9)], color, thickness, EdgeRenderingMode.Automatic, dashed ? [2.5, 1.5] : null, LineJoin.Round);
            canvas.DrawPolygon(
                [to, to - along + across, to - along - across], color, OxyColors.Undefined, 0, EdgeRenderingMode.Automatic, null, LineJoin.Round);
        }
    }

    /// <summary>A bar at a limit, and an arrow from it in a direction.</summary>
    public static void DrawLimit(Canvas canvas, ScreenPoint limit, ScreenVector toward, OxyColor color, double thickness)
    {
        toward.Normalize();
        ScreenVector across = new ScreenVector(-toward.Y, toward.X) * (3 * thickness);
        canvas.DrawLine([limit - across, limit + across], color, thickness, EdgeRenderingMode.Automatic, null, LineJoin.Round);
        DrawArrow(canvas, limit, limit + (toward * (6 + (7 * thickness))), color, thickness, dashed: false);
    }

    private static void DrawText(Canvas canvas, string text, OxyColor color, ScreenPoint at, ScreenPoint? toward)
    {
        if (toward - at is { Length: > 0 } side)
        {
            // The text's box just clears a line that runs across that direction.
            side.Normalize();
            at += side * (3 + (((Math.Abs(side.X) * Lettering.Width(text, Lettering.SmallSize)) + (Math.Abs(side.Y) * Lettering.SmallSize)) / 2));
        }

        canvas.Write(at.X, at.Y, text, color, Lettering.SmallSize, HorizontalAlignment.Center);
    }

    private static IEnumerable<ScreenPoint> Along(ScreenPoint from, ScreenPoint to)
    {
        double length = (to - from).Length;
        for (double gone = 0; gone < length; gone += 3)
        {
            yield return from + ((to - from) * (gone / length));
        }
    }

    /// <summary>The free spot near a point that crosses least ink; null if other labels have taken all.</summary>
    private static OxyRect? Place(ScreenPoint point, double width, double gap, OxyRect area, List<OxyRect> taken, List<ScreenPoint> inked)
    {
        const double Height = 13;
        (OxyRect? best, double least) = (null, double.PositiveInfinity);
        for (int i = 0; i < 3 * Sides.Length && least > i; i++)
        {
            (ScreenVector side, double reach) = (Sides[i % Sides.Length], gap + (7 * (i / Sides.Length)));
            var box = new OxyRect(
                point.X + (side.X * (reach + (width / 2))) - (width / 2), point.Y + (side.Y * (reach + (Height / 2))) - (Height / 2), width, Height);
            bool free = box.Left >= area.Left && box.Right <= area.Right + 12 && box.Top >= area.Top - 4 && box.Bottom <= area.Bottom
                && !taken.Any(other => other.Left < box.Right && box.Left < other.Right && other.Top < box.Bottom && box.Top < other.Bottom);
            double cost = free ? i + (12.0 * inked.Count(box.Contains)) : double.PositiveInfinity;
            (best, least) = cost < least ? (box, cost) : (best, least);
        }

        return best;
    }
}
