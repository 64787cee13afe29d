using OxyPlot;
using VbDcmm.Checks;
using VbDcmm.Figures.Drawing;

namespace VbDcmm.Figures.Kinds;

/// <summary>The curves of the model checks: the data as points, over the copies that were simulated from the fit.</summary>
internal static class CheckFigure
{
    public const string MeasuredName = "Measured", FailedName = "Measured, failed", ModelName = "Model";

    public static Figure Draw(IReadOnlyList<ModelCheck> checks, string? signalName)
    {
        IGrouping<(string Name, string? Condition), ModelCheck>[] fits = [.. checks.GroupBy(check => (check.Name, check.Condition))];
        string? Subject(string name, string? condition) =>
            fits.Length == 1 ? null : fits.DistinctBy(fit => fit.Key.Condition).Count() == fits.Length ? condition
            : condition is null || name.EndsWith(condition, StringComparison.Ordinal) ? name : $"{name}, {condition}";
        return Figure.SideBySide(fits, fit => Subject(fit.Key.Name, fit.Key.Condition), (fit, notes) =>
        {
            notes.Add("Bands hold 95% of the simulated copies. A check fails only if the misfit is both significant and large.");
            notes.AddRange(fit.Where(check => check is { Passed: false, Curve: null }).Select(check => $"{check.Check} failed too; it has no curve."));
            return fit.Where(check => check.Curve?.X.Length > 0).Select(check => Draw(check, signalName))
                .DefaultIfEmpty(Panel.Saying("None of these checks has a curve."));
        });
    }

    private static Panel Draw(ModelCheck check, string? signalName)
    {
        CheckCurve curve = check.Curve!;
        bool Shows(double value) => !curve.LogY || value > 0;
        Datum[] Points(double[] values) => [.. curve.X.Zip(values, (x, y) => new Datum(x, y)).Where(point => Shows(point.Y))];
        Datum[] measured = Points(curve.Measured), expected = Points(curve.Expected);

        // On a log axis, a band that reaches down to 0 is cut off under the lowest value that is drawn.
        double floor = curve.LogY ? measured.Concat(expected).Select(point => point.Y).DefaultIfEmpty(1).Min() : double.NegativeInfinity;
        Datum[] limits = [.. curve.X.Select((x, i) => new Datum(x, curve.Lower[i], x, curve.Upper[i])).Where(limit => Shows(limit.Y2))];
        Datum[] band =
        [
            .. limits.Select(limit => new Datum(limit.X, Math.Max(floor, limit.Y2))),
            .. limits.Reverse().Select(limit => new Datum(limit.X, Math.Max(floor, limit.Y))),
        ];
        Mark[] marks =
        [
            new(MarkStyle.Area, $"{ModelName}, 95% of copies", OxyColor.FromAColor(55, Palette.Accent), band)
            {
                Key = ModelName,
                InLegend = false,
                Unthinned = limits,
            },
            new(MarkStyle.Line, ModelName, Palette.Accent, expected),
            check.Passed
                ? new(MarkStyle.Points, MeasuredName, Palette.Ink, measured) { Size = 2.2 }
                : new(MarkStyle.Points, FailedName, Palette.State(2), measured) { Size = 2.4, Marker = MarkerType.Square },
        ];
        string across = curve.XTitle == CheckCurve.Signal ? signalName ?? curve.XTitle : curve.XTitle;
        Scale up = new(curve.YTitle) { Log = curve.LogY, Own = true };

        // An axis that spans the tolerance keeps a small misfit from looking large.
        bool correlation = curve.YTitle == CheckCurve.Correlation;
        up = correlation ? up with { Min = Math.Min(-check.Tolerance, Lowest(curve) - 0.03), Max = Math.Max(check.Tolerance, Highest(curve) + 0.05) } : up;
        return new($"{check.Check}: {(check.Passed ? "passed" : "failed")}", new(across) { Log = curve.LogX, Own = true }, up, marks) { Height = 160 };
    }

    private static double Lowest(CheckCurve curve) => curve.Measured.Concat(curve.Lower).Min();

    private static double Highest(CheckCurve curve) => curve.Measured.Concat(curve.Upper).Max();
}
