using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>Rate constants with their 95% intervals, a row for each kind of step. One that is not seen, or too fast, is drawn as a limit.</summary>
internal static class RatesFigure
{
    public const string LimitName = "Upper limit (no event)";
    public const string OwnStatesNote = "Each condition numbers its own states, so one number need not mean one state.";

    // More bars than this in a row cannot be told apart, and only make the file large.
    private const int MostBars = 600;

    /// <param name="models">The rates of ensembles, whose states mean the same in all their traces.</param>
    /// <param name="others">Any other rates.</param>
    /// <param name="look">Names and colours.</param>
    public static Figure Draw(IReadOnlyList<KineticRate> models, IReadOnlyList<KineticRate> others, Look look)
    {
        Step[] steps = [.. Steps(models, look), .. Steps(others, look)];
        if (steps.Length == 0)
        {
            return new([[Panel.Saying("There are no rates: no trace changes level.")]]);
        }

        string[] rows = [.. steps.Select(step => step.Row).Distinct()];
        Scale names = Scale.Rows("", rows);
        double height = Math.Max(70, rows.Length * (steps.Any(step => step.Pooled) ? 60 : 20));
        var conditions = models.Concat(others).Select(rate => rate.Condition).Distinct().ToArray();
        return Figure.SideBySide(conditions, condition => condition, (condition, notes) =>
        {
            Step[] own = [.. steps.Where(step => step.Rate.Condition == condition)];
            notes.AddRange(Notes(own));
            if (conditions.Length > 1 && own.Any(step => !step.Pooled && step.Rate.State > 1))
            {
                notes.Add(OwnStatesNote);
            }

            return own.GroupBy(step => step.Rate.Unit).Select(alike =>
            {
                Mark[] marks = [.. alike.Where(step => step.Shown > 0).GroupBy(step => step.Row)
                    .SelectMany(row => Row([.. row], -1 - Array.IndexOf(rows, row.Key), look))];
                return marks.Length > 0
                    ? new Panel("", Scale.Rate("Rate", alike.Key) with { Padding = 0.1 }, names, marks) { Height = height }
                    : Panel.Saying("No rate is above zero and has a value: the frames may be too slow.");
            });
        });
    }

    public static string LabelOf(KineticRate rate) => LabelOf(rate, Look.Plain);

    private static string LabelOf(KineticRate rate, Look look) => rate.Kind != RateKind.Switch
        ? $"{(rate.Kind == RateKind.Overall ? "Overall" : look.State(rate.State ?? 1))}, {LevelStep(rate, look, "level")}"
        : $"Switch {look.StateTag(rate.From)}→{look.StateTag(rate.To)}{(rate.Level is int level ? $" on {look.Level(level, "level")}" : "")}";

    private static string LevelStep(KineticRate rate, Look look, string noun) =>
        $"{(look.LevelNames.Count == 0 ? $"{noun} " : "")}{look.Step(rate.From, rate.To)}";

    /// <summary>Separate fits number their own states, so where a condition has several, their rates share a row whatever the state.</summary>
    private static IEnumerable<Step> Steps(IReadOnlyList<KineticRate> rates, Look look)
    {
        bool pooled = rates.GroupBy(rate => rate.Condition).Any(
            group => group.DistinctBy(rate => rate.Name).Count() > 1 || group.DistinctBy(LabelOf).Count() < group.Count());
        string RowOf(KineticRate rate) => !pooled ? LabelOf(rate, look) : rate.Kind == RateKind.Switch ? "Switches" : LevelStep(rate, look, "Level");
        return rates.OrderBy(rate => (rate.Kind, pooled ? null : rate.State, rate.From, rate.To, rate.Level))
            .Select(rate => new Step(rate, RowOf(rate), pooled));
    }

    private static IEnumerable<string> Notes(Step[] steps)
    {
        yield return "Bars are 95% intervals, and may run off the axis.";
        if (steps.Any(step => step.Pooled))
        {
            yield return "A row holds every state of every trace, in order of rate, since traces fitted one by one number their own states.";
        }

        if (steps.GroupBy(step => (step.Row, step.IsLimit)).Any(row => row.Count() >= MostBars))
        {
            yield return "In the fullest rows, an even sample of the bars is drawn.";
        }

        if (steps.Count(step => !(step.Shown > 0)) is > 0 and int lacking)
        {
            yield return $"A log axis has no place for {Words.Count(lacking, "rate")} of zero or with no value or limit.";
        }
    }

    private static IEnumerable<Mark> Row(Step[] steps, int row, Look look)
    {
        (KineticRate first, string name, bool pooled) = steps[0];
        var placed = steps.OrderBy(step => (!step.IsLimit, step.Shown))
            .Select((step, i) => (step.Rate, step.IsLimit, Y: row + (0.84 * (((i + 0.5) / steps.Length) - 0.5)))).ToArray();
        var values = placed.Where(one => !one.IsLimit).ToArray();
        OxyColor color = pooled || first.Kind == RateKind.Overall ? look.OtherColor(1) : look.StateColor(first.State ?? first.From);
        string key = pooled || first.Kind == RateKind.Overall ? name : look.State(first.State ?? first.From);
        bool crowded = steps.Length > 12;
        Datum[] bars = [.. values.Select(one => new Datum(one.Rate.Lower, one.Y, one.Rate.Upper, one.Y, Label: one.Rate.Name))];
        yield return new(MarkStyle.Segments, $"{name}, 95% interval", crowded ? OxyColor.FromAColor(70, color) : color, Thinned(bars))
        {
            Unthinned = bars,
            Key = key,
            InLegend = false,
            Overlaid = true,
            Size = crowded ? 0.5 : pooled ? 0.9 : 1.5,

            // Among hundreds, one rate that is hardly known would set the axis for all.
            IsGuide = crowded,
        };
        yield return new(MarkStyle.Points, name, color, [.. values.Select(one => new Datum(one.Rate.Rate, one.Y, Label: one.Rate.Name))])
        {
            Key = key,
            InLegend = false,
            Overlaid = true,
            Size = crowded ? 1.1 : pooled ? 2 : 3.2,
            Marker = first.Kind == RateKind.Switch ? MarkerType.Square : MarkerType.Circle,
        };
        Datum[] limits = [.. placed.Where(one => one.Rate.IsUpperLimit).Select(one => new Datum(one.Rate.Upper, one.Y, 0, one.Y, Label: one.Rate.Name))];
        yield return new(MarkStyle.Limits, $"{name}, upper limit", Palette.Grey, Thinned(limits))
        {
            Unthinned = limits,
            Key = LimitName,
            Overlaid = true,
            Size = crowded ? 0.4 : 1.2,
        };
        Datum[] floors =
        [
            .. placed.Where(one => one.Rate.IsLowerLimit)
                .Select(one => new Datum(one.Rate.Lower, one.Y, double.PositiveInfinity, one.Y, Label: one.Rate.Name)),
        ];
        if (floors.Length > 0)
        {
            yield return new(MarkStyle.Limits, $"{name}, lower limit", Palette.Ink, floors) { Key = "Lower limit (too fast)", Overlaid = true, Size = 1.2 };
        }
    }

    private static Datum[] Thinned(Datum[] bars) => [.. bars.Where((_, i) => i % (1 + (bars.Length / MostBars)) == 0)];

    private sealed record Step(KineticRate Rate, string Row, bool Pooled)
    {
        public bool IsLimit => Rate.IsUpperLimit || Rate.IsLowerLimit;

        /// <summary>Where it is drawn; not above zero if it cannot be.</summary>
        public double Shown =>
            (Rate.IsUpperLimit ? Rate.Upper : Rate.IsLowerLimit ? Rate.Lower : Rate.Rate) is double value && double.IsFinite(value) ? value : 0;
    }
}
