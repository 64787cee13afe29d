using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Results;
using VbDcmm.Search.Schemes;
using static VbDcmm.Traces.Words;

namespace VbDcmm.Figures.Kinds;

/// <summary>A fitted scheme against one variable: its curves, and what each condition measures by itself. A temperature gives an Eyring plot.</summary>
internal sealed class DependenceFigure(SchemeFit fit, VariableSweep sweep, Look look, List<string> notes)
{
    private const int CurvePoints = 41;

    private readonly bool isEyring = LawConstants.IsTemperature(sweep);

    private bool IsLogarithmic => !isEyring && fit.Scheme.Arrows.Any(sweep.IsFactorIn);

    // A rate that is proportional to the variable is 0 where that is, which a log axis cannot show.
    private double[] Measured => IsLogarithmic ? Array.FindAll(sweep.Values, value => value > 0) : sweep.Values;

    private Scale Across => isEyring ? new($"1000 / {sweep.Variable} (1/K)") : new(sweep.Variable) { Log = IsLogarithmic };

    /// <summary>Panels for each variable that differs between the conditions.</summary>
    public static Figure Draw(SchemeFit fit, Look look)
    {
        VariableSweep[] varied = [.. fit.Scheme.Variables.Select(name => new VariableSweep(fit, name)).Where(sweep => sweep.Values.Length > 1)];
        if (varied.Length == 0)
        {
            return new([[Panel.Saying("No rate depends on a variable that differs between the conditions.")]]);
        }

        List<string> notes = ["Curves are the fitted scheme's, with 95% bands on the rates."];
        notes.AddRange(fit.Points.Length == 0 ? [] : ["Points are what each condition measures without the law, with 95% intervals."]);
        notes.AddRange(varied.Where(sweep => !sweep.Held.IsEmpty).Select(sweep => $"Against {sweep.Variable}, the conditions have {sweep.Held}."));
        Panel[] panels = [.. varied.SelectMany(sweep => new DependenceFigure(fit, sweep, look, notes).Panels())];
        return Figure.Flowing(panels, across: 2) with { Notes = notes };
    }

    private static string Caption(SchemeParameter constant)
    {
        // A small concentration has its power of ten once, after the limits.
        int power = constant.Value is > 0 and < 1e-3 ? 3 * (int)Math.Floor(Math.Log10(constant.Value) / 3) : 0;
        string Scaled(double value) => Number(value / Math.Pow(10, power));
        return $"{constant.Name}: {Scaled(constant.Value)} ({Scaled(constant.Lower)} to {Scaled(constant.Upper)})"
            + (power == 0 ? "" : $" × {PowerOfTen(1, power)}");
    }

    private Panel[] Panels()
    {
        Panel rates = Rates();
        return isEyring || !fit.Scheme.IsConnected || rates.Message is not null ? [rates] : [rates, Shares()];
    }

    private Panel Rates()
    {
        List<Mark> marks = [];
        int number = 0;
        foreach (IGrouping<(int From, int To), SchemeStep> steps in fit.Scheme.Arrows.GroupBy(step => (step.From, step.To)))
        {
            string label = $"{fit.Scheme.Nodes[steps.Key.From]}→{fit.Scheme.Nodes[steps.Key.To]}";
            (double At, Bounded Value)[] points = PointsOf(steps.Key.From, steps.Key.To);
            if (points.Length == 0 && !steps.Any(sweep.IsIn))
            {
                continue;
            }

            (double At, Limits Rate)[] curve = [.. Grid().Select(value => (value, fit.Estimate.OfRate(steps, sweep.At(value))))];
            if (curve.Any(point => double.IsPositiveInfinity(point.Rate.Upper) || point.Rate.IsUpperLimit))
            {
                notes.Add($"The data do not determine {label}.");
                continue;
            }

            OxyColor color = look.OtherColor(++number);
            Datum[] band =
            [
                .. curve.Select(point => Place(point.At, Math.Exp(point.Rate.Lower))),
                .. Enumerable.Reverse(curve).Select(point => Place(point.At, Math.Exp(point.Rate.Upper))),
            ];
            marks.Add(new(MarkStyle.Area, $"{label}, 95% band", OxyColor.FromAColor(50, color), band) { Key = label, InLegend = false });
            marks.Add(new(MarkStyle.Line, label, color, [.. curve.Select(point => Place(point.At, Math.Exp(point.Rate.Value)))]));
            marks.AddRange(WithBars(label, color, points));
        }

        Scale up = isEyring ? Scale.Rate($"Rate / {sweep.Variable}", $"{fit.Unit}/K") : Scale.Rate("Rate", fit.Unit);
        return marks.Count == 0
            ? Panel.Saying($"The data determine no rate that depends on {sweep.Variable}.")
            : new("", Across, up, marks) { Captions = [.. LawConstants.Of(fit, sweep.Variable).Where(constant => constant.Determined).Select(Caption)] };
    }

    /// <summary>The binding curve, or its like for a force or a voltage. The lowest level has the rest of the time.</summary>
    private Panel Shares()
    {
        List<Mark> marks = [];
        for (int level = 1; level < fit.Scheme.LevelCount; level++)
        {
            double Share(double value) => fit.Scheme.LevelShares(fit.Scheme.Generator(sweep.At(value), fit.Estimate.Values))[level];
            (string label, OxyColor color) = (look.Level(level + 1), look.StateColor(level + 1));
            marks.Add(new(MarkStyle.Line, label, color, [.. Grid().Select(value => Place(value, Share(value)))]));
            marks.AddRange(WithBars(label, color, PointsOf(level, to: null)));
        }

        return new("", Across, new("Share of the time") { Min = 0, Max = 1 }, marks);
    }

    private IEnumerable<double> Grid()
    {
        (double least, double most) = (Measured[0], Measured[^1]);
        return Enumerable.Range(0, CurvePoints).Select(point => point / (CurvePoints - 1.0))
            .Select(share => IsLogarithmic ? least * Math.Pow(most / least, share) : double.Lerp(least, most, share));
    }

    private Datum Place(double value, double height) => isEyring ? new(1000 / value, height / value) : new(value, height);

    private (double At, Bounded Value)[] PointsOf(int from, int? to) =>
    [
        .. fit.Points.Where(point => (point.From, point.To) == (from, to) && sweep.PassesThrough(point.Variables))
            .Select(point => (At: point.Variables[sweep.Variable], point.Estimate))
            .Where(point => point.At >= Measured[0])
            .OrderBy(point => point.At),
    ];

    private Mark[] WithBars(string label, OxyColor color, (double At, Bounded Value)[] points)
    {
        Datum Bar((double At, Bounded Value) point)
        {
            Datum top = Place(point.At, point.Value.Upper);
            return Place(point.At, point.Value.Lower) with { X2 = top.X, Y2 = top.Y };
        }

        Datum[] dots = Array.ConvertAll(points, point => Place(point.At, point.Value.Value));
        return points.Length == 0 ? [] :
        [
            new(MarkStyle.Segments, $"{label}, measured, 95% interval", color, Array.ConvertAll(points, Bar)) { Key = label, InLegend = false },
            new(MarkStyle.Points, $"{label}, measured", color, dots) { Key = label, InLegend = false },
        ];
    }
}
