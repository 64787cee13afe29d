using MathNet.Numerics.Statistics;
using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>The rates of fitted schemes: a row a step, or against a variable.</summary>
internal static class SchemeRateFigures
{
    private const int CurvePoints = 41;

    public static Figure Rates(IReadOnlyList<SchemeRate> rates, Look look)
    {
        bool several = rates.DistinctBy(rate => rate.Name).Count() > 1;
        string RowOf(SchemeRate rate) => $"{(several ? $"{rate.Name}: " : "")}{rate.From}→{rate.To}";
        string[] rows = [.. rates.Select(RowOf).Distinct()];
        Scale names = Scale.Rows("", rows);
        double height = Math.Max(70, rows.Length * 20);
        return Figure.SideBySide([.. rates.GroupBy(rate => rate.Condition)], condition => condition.Key, (condition, notes) =>
        {
            notes.Add("Bars are 95% intervals.");
            notes.AddRange(condition.All(IsDrawn) ? [] : ["A row is empty if its rate is zero or not determined."]);
            return condition.GroupBy(rate => rate.Unit).Select(alike =>
            {
                (SchemeRate Rate, double Y)[] placed =
                    [.. alike.Where(IsDrawn).Select(rate => (rate, -1.0 - Array.IndexOf(rows, RowOf(rate))))];
                Datum[] bars = Array.ConvertAll(
                    placed, one => new Datum(one.Rate.Lower, one.Y, one.Rate.Upper, one.Y, Label: RowOf(one.Rate)));
                Datum[] points = Array.ConvertAll(placed, one => new Datum(one.Rate.Rate, one.Y, Label: RowOf(one.Rate)));
                Mark[] marks =
                [
                    new(MarkStyle.Segments, "Rate, 95% interval", look.OtherColor(1), bars)
                    {
                        Key = "Rate",
                        InLegend = false,
                        Overlaid = true,
                    },
                    new(MarkStyle.Points, "Rate", look.OtherColor(1), points) { InLegend = false, Overlaid = true, Size = 3.2 },
                ];
                return placed.Length == 0
                    ? Panel.Saying("The data determine no rate.")
                    : new("", Scale.Rate("Rate", alike.Key) with { Padding = 0.1 }, names, marks) { Height = height };
            });
        });
    }

    /// <summary>A panel for each variable that differs between the conditions. The others are held at their medians.</summary>
    public static Figure Dependence(SchemeFit fit, Look look)
    {
        double[] ValuesOf(string name) => [.. fit.Conditions.Select(condition => condition.Variables[name]).Distinct().Order()];
        string[] varied = [.. fit.Scheme.Variables.Where(name => ValuesOf(name).Length > 1)];
        if (varied.Length == 0)
        {
            return new([[Panel.Saying("No rate depends on a variable that differs between the conditions.")]]);
        }

        var medians = SchemeDraft.Table(fit.Scheme.Variables, fit.Scheme.Variables.Select(name => ValuesOf(name).Median()));
        List<string> notes = ["Curves are the fitted scheme's, with 95% bands. Dots mark the conditions that were measured."];
        notes.AddRange(medians.Names.Count > 1 ? [$"Other variables are held at {medians}."] : []);
        return Figure.Flowing(
            Array.ConvertAll(varied, name => Against(fit, name, ValuesOf(name), medians, look, notes))) with
        { Notes = notes };
    }

    private static bool IsDrawn(SchemeRate rate) => rate.Rate > 0 && !double.IsInfinity(rate.Upper) && !rate.IsUpperLimit;

    private static Panel Against(SchemeFit fit, string variable, double[] measured, VariableSet medians, Look look, List<string> notes)
    {
        bool IsIt(string name) => name.Equals(variable, StringComparison.OrdinalIgnoreCase);
        bool Holds(LogTerm term) => term.Powers.Any(entry => IsIt(entry.Name));

        // A rate that is proportional to the variable is 0 where that is, which a log axis cannot show.
        bool logarithmic = fit.Scheme.Arrows.SelectMany(step => step.Terms).Any(term => term.IsLogarithm && Holds(term));
        measured = logarithmic && measured[0] == 0 ? measured[1..] : measured;
        double Between(double share) =>
            logarithmic ? measured[0] * Math.Pow(measured[^1] / measured[0], share) : double.Lerp(measured[0], measured[^1], share);
        List<Mark> marks = [];
        int number = 0;
        foreach (var steps in fit.Scheme.Arrows.GroupBy(step => (step.From, step.To))
            .Where(steps => steps.Any(step => step.Terms.Any(Holds))))
        {
            (double X, Limits Rate) At(double x) =>
                (x, fit.Estimate.OfRate(
                    steps, SchemeDraft.Table(medians.Names, medians.Names.Select(name => IsIt(name) ? x : medians[name]))));
            string label = $"{fit.Scheme.Nodes[steps.Key.From]}→{fit.Scheme.Nodes[steps.Key.To]}";
            (double X, Limits Rate)[] curve =
                [.. Enumerable.Range(0, CurvePoints).Select(point => At(Between(point / (CurvePoints - 1.0))))];
            if (curve.Any(point => double.IsPositiveInfinity(point.Rate.Upper) || point.Rate.IsUpperLimit))
            {
                notes.Add($"The data do not determine {label}.");
                continue;
            }

            OxyColor color = look.OtherColor(++number);
            Datum[] band =
            [
                .. curve.Select(point => new Datum(point.X, Math.Exp(point.Rate.Lower))),
                .. Enumerable.Reverse(curve).Select(point => new Datum(point.X, Math.Exp(point.Rate.Upper))),
            ];
            Datum[] dots = Array.ConvertAll(measured, x => new Datum(x, Math.Exp(At(x).Rate.Value)));
            marks.Add(new(MarkStyle.Area, $"{label}, 95% band", OxyColor.FromAColor(50, color), band) { Key = label, InLegend = false });
            marks.Add(new(MarkStyle.Line, label, color, [.. curve.Select(point => new Datum(point.X, Math.Exp(point.Rate.Value)))]));
            marks.Add(new(MarkStyle.Points, $"{label}, conditions", color, dots) { Key = label, InLegend = false });
        }

        return marks.Count == 0
            ? Panel.Saying($"The data determine no rate that depends on {variable}.")
            : new("", new(variable) { Log = logarithmic }, Scale.Rate("Rate", fit.Unit), marks);
    }
}
