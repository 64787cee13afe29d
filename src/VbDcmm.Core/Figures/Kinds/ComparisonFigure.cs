using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Results;
using VbDcmm.Search.Conditions;

namespace VbDcmm.Figures.Kinds;

/// <summary>Each compared quantity against the condition. A state keeps its colour from condition to condition.</summary>
internal static class ComparisonFigure
{
    // States lie this far apart within a condition, so that their bars do not cover each other.
    private const double Dodge = 0.05;

    public static Figure Draw(IReadOnlyList<ConditionRatio> rows, Look look)
    {
        // Lifetimes stand for the switches, of which there are many more, unless only switches were asked for.
        ConditionRatio[] drawn =
            rows.All(row => row.Key.Kind == QuantityKind.Switch) ? [.. rows] : [.. rows.Where(row => row.Key.Kind != QuantityKind.Switch)];
        if (rows.DistinctBy(row => row.Reference).Count() > 1 || rows.DistinctBy(row => (row.Condition, row.Key)).Count() < rows.Count)
        {
            return new([[Panel.Saying("These rows come from several comparisons, and each numbers its own states. Draw one at a time.")]]);
        }

        string?[] conditions =
        [
            .. rows.Select(row => (Place: row.Places.Own, row.Condition)).Append((Place: rows[0].Places.Reference, Condition: rows[0].Reference))
                .OrderBy(each => each.Place).Select(each => each.Condition).Distinct(),
        ];
        Scale across = new("Condition")
        {
            Min = -0.5,
            Max = conditions.Length - 0.5,
            Ticks =
                [.. conditions.Select((condition, place) => ((double)place, Lettering.Fit(Lettering.Clean(condition ?? "None"), 90, Lettering.SmallSize)))],
            IsFixed = true,
        };
        Panel[] panels =
            [.. drawn.GroupBy(row => (row.IsOverall, row.Key.Kind, row.Key.Level, row.Key.To)).Select(alike => Draw([.. alike], conditions, across, look))];
        string source = rows.Min(row => row.ErrorSource) switch
        {
            ErrorSource.Replicates => "the scatter between replicates",
            ErrorSource.Molecules => "the scatter between molecules",
            _ => "the number of events",
        };
        return Figure.Flowing(panels) with { Notes = [$"Bars are 95% intervals from {source}, and may run off the axis."] };
    }

    private static Panel Draw(ConditionRatio[] rows, string?[] conditions, Scale across, Look look)
    {
        ConditionRatio first = rows[0];
        IGrouping<int, ConditionRatio>[] states = [.. rows.GroupBy(row => row.Key.State + 1).OrderBy(state => state.Key)];
        List<Mark> marks = [];
        foreach (IGrouping<int, ConditionRatio> state in states)
        {
            double shift = Dodge * (Array.IndexOf(states, state) - ((states.Length - 1) / 2.0));
            (double X, Bounded Value, string? Condition)[] points =
            [
                .. state.Select(row => (row.Condition, Value: row.Own)).Append((Condition: first.Reference, Value: state.First().OfReference))
                    .Select(point => (X: Array.IndexOf(conditions, point.Condition) + shift, point.Value, point.Condition))
                    .OrderBy(point => point.X),
            ];
            Datum[] values = Array.ConvertAll(points, point => new Datum(point.X, point.Value.Value, Label: point.Condition));
            Datum[] bars = Array.ConvertAll(points, point => new Datum(point.X, point.Value.Lower, point.X, point.Value.Upper, Label: point.Condition));
            Mark mark = first.IsOverall
                ? new(MarkStyle.Points, "Overall", look.OtherColor(1), values) { Size = 3.2, InLegend = false }
                : look.StateMark(MarkStyle.Points, state.Key, values) with { Size = 3.2 };
            Mark plain = mark with { Key = mark.Name, InLegend = false };

            // One value that is hardly known would set the axis for all.
            bool known = state.All(row => row.Determined);
            marks.Add(plain with { Style = MarkStyle.Line, Color = OxyColor.FromAColor(110, mark.Color), Size = 1, Unthinned = [] });
            marks.Add(plain with { Style = MarkStyle.Segments, Name = $"{mark.Name}, 95% interval", Data = bars, Size = 1.4, IsGuide = !known });
            marks.Add(mark);
        }

        string level = look.LevelNames.Count == 0 ? "Level " : "";
        (string title, Scale up) = first.Key.Kind switch
        {
            QuantityKind.Transition =>
                ($"{level}{look.Step(first.From!.Value, first.To!.Value)}", Scale.Rate(first.IsOverall ? "Overall rate" : "Rate", first.Unit)),
            QuantityKind.Switch => ($"Switch to {look.State(first.To!.Value, "state")}", Scale.Rate("Switch rate", first.Unit)),
            QuantityKind.Lifetime => ("Lifetime of a state", Scale.Rate("Lifetime", first.Unit)),
            _ => (first.IsOverall ? look.Level(first.From!.Value) : "Occupancy of a state", new Scale("Share of the time") { Min = 0, Max = 1 }),
        };
        return new(title, across, up, marks) { Height = 190 };
    }
}
