using System.Numerics;
using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>Schemes as nodes and arrows. A fitted one has its rates on the arrows, and any other their names.</summary>
internal static class SchemeFigure
{
    private const int MostSchemes = 6;

    // In pixels: a step's length, a node's radius, and how far an arrow lies beside the line between its nodes.
    private const double StepLength = 130, Radius = 17, Beside = 4;

    // The room around the nodes, in steps.
    private const double SideRoom = 0.5, TopRoom = 0.25;

    /// <param name="schemes">Schemes, or their fits.</param>
    /// <param name="look">Names and colours of the levels.</param>
    public static Figure Draw(IReadOnlyList<IAnalysisResult> schemes, Look look)
    {
        (KineticScheme Scheme, SchemeFit? Fit)[] shown =
            [.. schemes.Take(MostSchemes)
                .Select(item => item is SchemeFit fit ? (fit.Scheme, fit) : ((KineticScheme)item, (SchemeFit?)null))];
        Complex[][] layouts = Array.ConvertAll(shown, entry => SchemeLayout.Of(entry.Scheme));
        double width = Math.Max(
            2.5, layouts.Max(places => places.Max(place => place.Real) - places.Min(place => place.Real)) + (2 * SideRoom));
        Panel[] panels = [.. shown.Zip(layouts, (entry, places) => Draw(entry.Scheme, entry.Fit, places, width, look))];
        List<string> notes =
            [.. shown.Select(entry => entry.Fit?.Unit).OfType<string>().Distinct().Select(unit => $"Rates are in {unit}.")];
        if (panels.SelectMany(panel => panel.Marks).SelectMany(mark => mark.Data).Any(datum => datum.Label?.Contains('?') == true))
        {
            notes.Add("A ? is a number that the data do not determine.");
        }

        notes.AddRange(
            schemes.Count > MostSchemes ? [$"Only the first {MostSchemes} of {Words.Whole(schemes.Count)} schemes are shown."] : []);
        return new([.. panels.Chunk(width > 4 ? 1 : 2)]) { Flows = true, ColumnWidth = 80 + (width * StepLength), Notes = notes };
    }

    /// <summary>A step's rate with the fitted numbers in it: "250", "1.2e8 c" or "0.03 exp(2.2 f)".</summary>
    public static string RateText(SchemeStep step, SchemeEstimate estimate)
    {
        string Fitted(IEnumerable<LogTerm> terms, Func<double, double> number)
        {
            LogTerm[] bare = [.. terms.Select(term => term with { Powers = [], IsLogarithm = false })];
            (double offset, double[] coefficients) = (step with { Terms = bare }).At(VariableSet.Empty, estimate.Values.Length);
            Limits limits = estimate.Of(offset, coefficients);
            return double.IsInfinity(limits.Upper) ? "?" : Words.Number(number(limits.Value));
        }

        static string Power(string name, double power) => power == 1 ? name : $"{name}^{Words.Number(power)}";
        IEnumerable<string> factors = step.Terms.Where(term => term.IsLogarithm)
            .Select(term => Power(term.Powers[0].Name, term.Coefficient));
        string[] exponents =
        [
            .. step.Terms.Where(term => !term.IsLogarithm && term.Powers.Length > 0).GroupBy(term => term.Function).Select(like =>
                string.Join(' ', [Fitted(like, slope => slope), .. like.First().Powers.Select(entry => Power(entry.Name, entry.Power))])),
        ];
        string constant = Fitted(step.Terms.Where(term => term.Powers.Length == 0), Math.Exp);
        return string.Join(' ', [constant, .. factors, .. exponents.Length == 0 ? [] : new[] { $"exp({string.Join(" + ", exponents)})" }]);
    }

    private static Panel Draw(KineticScheme scheme, SchemeFit? fit, Complex[] places, double width, Look look)
    {
        List<Datum> arrows = [], rates = [];
        foreach (IGrouping<(int From, int To), SchemeStep> steps in scheme.Arrows.GroupBy(step => (step.From, step.To)))
        {
            (Complex from, Complex to) = (places[steps.Key.From], places[steps.Key.To]);
            Complex pixel = Complex.FromPolarCoordinates(1 / StepLength, (to - from).Phase), left = pixel * Complex.ImaginaryOne;
            Complex shift = scheme.Arrows.Any(step => (step.To, step.From) == steps.Key) ? left * Beside : 0;
            (Complex tail, Complex head) = (from + shift + (pixel * (Radius + 6)), to + shift - (pixel * (Radius + 6)));
            Complex middle = (tail + head) / 2, outside = middle + left;
            string text = string.Join(" + ", steps.Select(step => fit is null ? step.RateText : RateText(step, fit.Estimate)));
            arrows.Add(new(tail.Real, tail.Imaginary, head.Real, head.Imaginary,
                Label: $"{scheme.Nodes[steps.Key.From]} > {scheme.Nodes[steps.Key.To]}"));
            rates.Add(new(middle.Real, middle.Imaginary, outside.Real, outside.Imaginary, Label: Lettering.Clean(text)));
        }

        Datum[] nodes =
            [.. places.Zip(scheme.Nodes, (place, name) => new Datum(place.Real, place.Imaginary, Label: Lettering.Clean(name)))];
        IEnumerable<Mark> discs = Enumerable.Range(1, scheme.LevelCount).Select(level => new Mark(
            MarkStyle.Points,
            look.Level(level),
            OxyColor.FromAColor(90, look.OtherColor(level)),
            [.. nodes.Where((_, node) => scheme.NodeLevels[node] == level)])
        { Size = Radius, Rank = level });
        Mark[] marks =
        [
            .. discs,
            new(MarkStyle.Arrows, "Steps", Palette.Ink, arrows) { Size = 1.1, InLegend = false },
            new(MarkStyle.Text, "Nodes", Palette.Ink, nodes),
            new(MarkStyle.Text, "Rates", Palette.Ink, rates),
        ];
        double centre = (nodes.Min(node => node.X) + nodes.Max(node => node.X)) / 2;
        (double bottom, double top) = (nodes.Min(node => node.Y) - TopRoom, nodes.Max(node => node.Y) + TopRoom);
        return new(scheme.Name, Scale.Hidden(centre - (width / 2), centre + (width / 2)), Scale.Hidden(bottom, top), marks)
        {
            Height = (top - bottom) * StepLength,
            Captions = fit is { Rank: > 1 } or { Tied: true } ? [Standing(fit)] : [],
        };
    }

    private static string Standing(SchemeFit fit) => fit.Rank == 1
        ? "The best, but tied"
        : $"{Words.Number(fit.EvidenceGap)} nats behind{(fit.Tied ? ", which is a tie" : "")}";
}
