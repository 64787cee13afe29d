using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Kinetics;

namespace VbDcmm.Figures.Kinds;

/// <summary>Rate constants with their 95% intervals, a row for each kind of step. Several traces share a row.</summary>
internal static class RatesFigure
{
    // With more rates than this in a row, the bars would hide the points.
    private const int MostBars = 12;

    public static Figure Draw(IReadOnlyList<KineticRate> rates)
    {
        string[] rows = [.. rates.OrderBy(rate => (rate.Kind, rate.State, rate.From, rate.To, rate.Level)).Select(LabelOf).Distinct()];
        Scale steps = Scale.Rows("", rows);
        return rates.Count == 0 ? new([[Panel.Saying("There are no rates: no trace changes level.")]]) : Figure.SideBySide([.. rates.GroupBy(rate => rate.Condition)], group => group.Key, (group, notes) =>
        {
            if (group.Count(rate => !(rate.Rate > 0)) is > 0 and int lacking)
            {
                notes.Add($"A log axis has no place for {Words.Count(lacking, "rate")} of zero or with no value (NaN).");
            }

            notes.AddRange(group.Any(rate => rate.Name != group.First().Name) ? ["A point is a trace. Fitted one by one, traces number their own states."] : []);
            return group.GroupBy(rate => rate.Unit).Select(alike => alike.Any(rate => rate.Rate > 0)
                ? new Panel("", Scale.Rate("Rate", alike.Key), steps, [.. alike.GroupBy(LabelOf).SelectMany(row => Row([.. row], -1 - Array.IndexOf(rows, row.Key), notes))]) { Height = Math.Max(70, 22 * rows.Length) }
                : Panel.Saying("No rate is above zero and has a value: the frames may be too slow."));
        });
    }

    public static string LabelOf(KineticRate rate) => rate.Kind == RateKind.Transition
        ? $"State {rate.State}, level {rate.From}→{rate.To}"
        : $"Switch {rate.From}→{rate.To}{(rate.Level is null ? "" : $" on level {rate.Level}")}";

    private static IEnumerable<Mark> Row(KineticRate[] rates, int row, List<string> notes)
    {
        double Place(int i) => row + (0.7 * (0.5 - ((i + 0.5) / rates.Length)));
        (string name, OxyColor color) = (LabelOf(rates[0]), Palette.State(rates[0].State ?? rates[0].From));
        Datum[] bars = [.. rates.Select((rate, i) => new Datum(rate.Lower, Place(i), rate.Upper, Place(i), Label: rate.Name))];
        notes.Add(rates.Length > MostBars ? $"Rows of more than {MostBars} rates are drawn without their intervals." : "Bars are 95% intervals; one that reaches the edge has no limit there.");
        yield return new(MarkStyle.Segments, $"{name}, 95% interval", color, rates.Length > MostBars ? [] : bars) { InLegend = false, Size = rates.Length > 1 ? 0.8 : 1.5, Unthinned = bars };
        yield return new(MarkStyle.Points, name, rates.Length > MostBars ? Palette.Faint(color) : color, [.. rates.Select((rate, i) => new Datum(rate.Rate, Place(i), Label: rate.Name))])
        {
            InLegend = false,
            Size = rates.Length > 1 ? 2 : 3.5,
            Marker = rates[0].Kind == RateKind.Switch ? MarkerType.Square : MarkerType.Circle,
        };
    }
}
