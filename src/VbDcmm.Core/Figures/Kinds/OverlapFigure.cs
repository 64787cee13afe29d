using VbDcmm.Figures.Drawing;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>One measurement for a heat map.</summary>
internal sealed record MapRow(string? Condition, double X, double Y, double Value);

/// <summary>A heat map of the overlap, or any other value, over two settings. Rows at one place are averaged; rows on no grid are drawn as points.</summary>
internal static class OverlapFigure
{
    private const int Shades = 32, MostSteps = 100;

    public static Figure Draw(IReadOnlyList<MapRow> rows, string xName, string yName, string valueName)
    {
        (double[] xs, double[] ys) = ([.. rows.Select(row => row.X).Distinct().Order()], [.. rows.Select(row => row.Y).Distinct().Order()]);
        bool grid = Math.Max(xs.Length, ys.Length) <= MostSteps && xs.Length * ys.Length <= 3 * rows.DistinctBy(row => (row.X, row.Y)).Count();
        (double least, double most) = (rows.Min(row => row.Value), rows.Max(row => row.Value));
        (least, most) = least >= 0 && most <= 1 ? (Math.Min(0.5, Math.Floor(10 * least) / 10), 1)
            : (least, most > least ? most : least + Math.Max(1, Math.Abs(least)));
        var heat = new Scale(valueName) { Min = least, Max = most };
        (Scale x, Scale y) = (Axis(xName, xs, grid), Axis(yName, ys, grid));
        return Figure.SideBySide([.. rows.GroupBy(row => row.Condition)], group => group.Key, (group, _) =>
        {
            Datum[] means = [.. group.GroupBy(row => (row.X, row.Y)).Select(cell => new Datum(cell.Key.X, cell.Key.Y, Value: cell.Average(row => row.Value)))];
            Datum Cell(Datum mean)
            {
                (int i, int j) = (Array.BinarySearch(xs, mean.X), Array.BinarySearch(ys, mean.Y));
                return new(Edge(xs, i, x.Log), Edge(ys, j, y.Log), Edge(xs, i + 1, x.Log), Edge(ys, j + 1, y.Log), mean.Value);
            }

            Mark[] marks = grid
                ? [new(MarkStyle.Boxes, valueName, Palette.Ink, [.. means.Select(Cell)]) { InLegend = false, Unthinned = means }]
                : [.. means.GroupBy(mean => Math.Round(Shades * (mean.Value - least) / (most - least)))
                    .Select(shade => new Mark(MarkStyle.Points, valueName, Palette.Heat(shade.Key / Shades), [.. shade]) { InLegend = false, Size = 3.5 })];
            return [new("", x, y, marks) { Heat = heat }];
        }).Squared();
    }

    /// <summary>A log axis for steps that are nearer to equal ratios than to equal differences.</summary>
    private static Scale Axis(string name, double[] steps, bool grid)
    {
        double middle = steps[steps.Length / 2] + steps[(steps.Length - 1) / 2], ends = steps[0] + steps[^1];
        bool log = steps[0] > 0 && steps[^1] >= (grid ? 4 : 100) * steps[0] && middle < (ends / 2) + Math.Sqrt(steps[0] * steps[^1]);
        return grid
            ? new(name)
            {
                Log = log,
                Min = Edge(steps, 0, log),
                Max = Edge(steps, steps.Length, log),
                Ticks = [.. steps.Select(step => (step, Words.Number(step, 4)))]
            }
            : new(name) { Log = log };
    }

    /// <summary>The border below a step: halfway to its neighbour, or as far beyond the ends.</summary>
    private static double Edge(double[] steps, int index, bool log)
    {
        if (steps.Length == 1)
        {
            return steps[0] + ((index - 0.5) * Math.Max(1, Math.Abs(steps[0])));
        }

        int above = Math.Clamp(index, 1, steps.Length - 1);
        double share = index - above + 0.5;
        return log ? steps[above - 1] * Math.Pow(steps[above] / steps[above - 1], share) : double.Lerp(steps[above - 1], steps[above], share);
    }
}
