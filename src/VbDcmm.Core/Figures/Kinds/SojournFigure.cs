using VbDcmm.Figures.Drawing;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>One molecule's stays against time: its level, and under that its state. Gaps take no room.</summary>
internal static class SojournFigure
{
    // More stays than this would be one smear.
    private const int MostStays = 3000;

    public static Figure Draw(MoleculeFit molecule, FigureOptions options)
    {
        (double from, double to) = options.Times ?? (0, double.PositiveInfinity);
        Stay[] inRange = [.. Stays(molecule).Where(stay => stay.End > from && stay.Start < to)];
        if (inRange.Length == 0)
        {
            return new([[Panel.Saying($"{molecule.Name} has no dwell in that stretch of time.")]]);
        }

        Stay[] shown = inRange[..Math.Min(inRange.Length, MostStays)];
        var time = new Scale("Time (s)") { Min = Math.Max(from, shown[0].Start), Max = Math.Min(to, shown[^1].End) };
        Datum[] corners = [.. shown.SelectMany(stay => new Datum[] { new(stay.Start, stay.Level), new(stay.End, stay.Level) })];
        Mark[] bands =
        [
            .. from stay in shown
               group new Datum(stay.Start, -1.36, stay.End, -0.64) by stay.State into state
               select new Mark(MarkStyle.Boxes, options.Look.State(state.Key), options.Look.StateColor(state.Key), [.. state]) { Rank = state.Key },
        ];
        string subject = string.IsNullOrEmpty(molecule.Condition) ? molecule.Name : $"{molecule.Name} ({molecule.Condition})";
        Mark path = new(MarkStyle.Line, "Level path", Palette.Ink, corners) { Size = 0.6 };
        Panel levels = new("", time with { Bare = true }, new("Level") { WholeNumbers = true }, [path]) { Height = 90, Subject = subject, Headed = true };
        Panel states = new("", time, Scale.Rows("", ["State"]), bands) { Height = 30, Subject = subject };
        string cut = $"{molecule.Name}: only {Words.Whole(MostStays)} dwells are shown. -TimeRange chooses others.";
        return new([[levels], [states]]) { ColumnWidth = TraceFigure.Width, Notes = shown.Length < inRange.Length ? [cut] : [] };
    }

    private static IEnumerable<Stay> Stays(IMember molecule)
    {
        double time = 0;
        foreach (Sojourn stay in molecule.Sojourns().Where(stay => stay.Level > 0))
        {
            yield return new(time, time += stay.Duration, stay.Level, stay.State);
        }
    }

    private sealed record Stay(double Start, double End, int Level, int State);
}
