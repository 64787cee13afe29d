using VbDcmm.Figures.Drawing;
using VbDcmm.Search.Schemes;

namespace VbDcmm.Figures.Kinds;

/// <summary>The rates of fitted schemes: a row a step.</summary>
internal static class SchemeRateFigures
{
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

    private static bool IsDrawn(SchemeRate rate) => rate.Rate > 0 && !double.IsInfinity(rate.Upper) && !rate.IsUpperLimit;
}
