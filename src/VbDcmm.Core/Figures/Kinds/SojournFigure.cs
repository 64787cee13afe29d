using VbDcmm.Figures.Drawing;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>One molecule's stays against time: its level or its open probability, and under that its state. Gaps take no room.</summary>
internal static class SojournFigure
{
    // More stays than this would be one smear. They are then drawn in at most so many runs, of at least so many stays each.
    private const int MostStays = 600, MostRuns = 1000, ShortestRun = 20;

    public static Figure Draw(MoleculeFit molecule, FigureOptions options)
    {
        (double from, double to) = options.Times ?? (0, double.PositiveInfinity);
        Stay[] shown = [.. Stays(molecule).Where(stay => stay.End > from && stay.Start < to)];
        if (shown.Length == 0)
        {
            return new([[Panel.Saying($"{molecule.Name} has no dwell in that stretch of time.")]]);
        }

        var time = new Scale("Time (s)") { Min = Math.Max(from, shown[0].Start), Max = Math.Min(to, shown[^1].End) };
        Mark[] bands =
        [
            .. from visit in Visits(shown)
               group new Datum(visit.Start, -1.36, visit.End, -0.64) by visit.State into state
               select new Mark(MarkStyle.Boxes, options.Look.State(state.Key), options.Look.StateColor(state.Key), [.. state]) { Rank = state.Key },
        ];
        string subject = string.IsNullOrEmpty(molecule.Condition) ? molecule.Name : $"{molecule.Name} ({molecule.Condition})";
        Panel signal = shown.Length <= MostStays ? Levels(shown, time) : Shares(shown, time, molecule.Recording is DwellList);
        Panel states = new("", time, Scale.Rows("", ["State"]), bands) { Height = 30, Subject = subject, Headed = false };
        return new([[signal with { Subject = subject }], [states]]) { ColumnWidth = TraceFigure.Width };
    }

    private static Panel Levels(Stay[] stays, Scale time)
    {
        Datum[] corners = [.. stays.SelectMany(stay => new Datum[] { new(stay.Start, stay.Level), new(stay.End, stay.Level) })];
        Mark path = new(MarkStyle.Line, "Level path", Palette.Ink, corners) { Size = 0.6 };
        return new("", time with { Bare = true }, new("Level") { WholeNumbers = true }, [path]) { Height = 90 };
    }

    /// <summary>A patch clamper's stability plot.</summary>
    private static Panel Shares(Stay[] stays, Scale time, bool isChannel)
    {
        int length = Math.Max(ShortestRun, 2 * (stays.Length / MostRuns / 2));
        Datum[] corners =
        [
            .. from run in stays.Chunk(length)
               let share = run.Where(stay => stay.Level > 1).Sum(stay => stay.End - stay.Start) / (run[^1].End - run[0].Start)
               from end in new[] { run[0].Start, run[^1].End }
               select new Datum(end, share),
        ];
        Mark line = new(MarkStyle.Line, $"Runs of {Words.Count(length, "dwell")}", Palette.Ink, corners) { Size = 0.8 };
        Scale shares = new(isChannel ? "Open probability" : "Time above level 1") { Min = -0.05, Max = 1.05 };
        return new("", time with { Bare = true }, shares, [line]) { Height = 130 };
    }

    private static IEnumerable<Stay> Stays(IMember molecule)
    {
        double time = 0;
        foreach (Sojourn stay in molecule.Sojourns().Where(stay => stay.Level > 0))
        {
            yield return new(time, time += stay.Duration, stay.Level, stay.State);
        }
    }

    private static List<Stay> Visits(Stay[] stays)
    {
        List<Stay> visits = [];
        foreach (Stay stay in stays)
        {
            if (visits is [.., var last] && last.State == stay.State)
            {
                visits[^1] = last with { End = stay.End };
            }
            else
            {
                visits.Add(stay);
            }
        }

        return visits;
    }

    private sealed record Stay(double Start, double End, int Level, int State);
}
