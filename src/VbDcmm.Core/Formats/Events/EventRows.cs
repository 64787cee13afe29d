using VbDcmm.Traces;

namespace VbDcmm.Formats.Events;

/// <summary>Lays a file's events end to end: finds the gaps, and which dwells they cut short.</summary>
/// <param name="Levels">Shut is 1. A row with 0 is left out.</param>
/// <param name="Durations">In seconds; NaN for a row that only ends the one before.</param>
/// <param name="Opens">Whether each row starts a sweep or a recording.</param>
internal sealed record EventRows(int[] Levels, double[] Durations, bool[] Opens)
{
    public EventClock? Clock { get; init; }

    /// <summary>Whether a row is a change of level, so that the time to the next is a whole dwell.</summary>
    public bool AreTransitions { get; init; }

    /// <summary>Where the file says which dwells are cut short.</summary>
    public bool[]? Censored { get; init; }

    public bool[]? Unusable { get; init; }

    /// <summary>Why a row may have level 0.</summary>
    public string Exclusion { get; init; } = "event(s) lie on the far side of the shut level, and are left out. If shut is another level, give -ShutLevel.";

    public EventRecord Record(IEnumerable<int> rows)
    {
        int[] events = [.. rows.Where(row => !double.IsNaN(Durations[row]))];
        List<List<int>> sweeps = [];
        foreach (int row in events.Where(row => !IsRepeat(row)))
        {
            bool restarts = sweeps.Count == 0 || Opens[row] || (Clock is not null && Clock[row] < Clock[row - 1] - Clock.Error(row));
            sweeps.AddRange(restarts ? [[]] : []);
            sweeps[^1].Add(row);
        }

        bool equallyLong = Clock is not null && sweeps.Count > 1
            && sweeps.TrueForAll(sweep => Math.Abs(Length(sweep) - Length(sweeps[0])) <= 2 * Clock.Error(sweep[^1]));
        List<Interval> intervals = [];
        double now = 0;
        int joined = 0;
        foreach (List<int> sweep in sweeps)
        {
            // A recording of set length starts and ends within a dwell. A search for events lists only whole ones.
            bool isCut = Clock is null || equallyLong || Clock[sweep[0]] == 0;
            foreach (int row in sweep)
            {
                bool first = row == sweep[0], last = row == sweep[^1], afterGap = first || Clock?.Jumps(row, Durations) == true;
                if (afterGap)
                {
                    intervals.Add(new(0, (Clock?[row] ?? 0) - now));
                    now = Clock?[row] ?? 0;
                }

                now += Durations[row];
                var next = new Interval(Levels[row], Durations[row], Unusable?[row] == true)
                {
                    StartsCut = IsCut(row, first && isCut),
                    EndsCut = IsCut(row, last && isCut),
                };
                if (next.Level > 0 && next.Level == intervals[^1].Level)
                {
                    Interval before = intervals[^1];
                    intervals[^1] =
                        before with { Duration = before.Duration + next.Duration, Unusable = before.Unusable || next.Unusable, EndsCut = next.EndsCut };
                    joined++;
                }
                else
                {
                    intervals.Add(next);
                }
            }
        }

        return new(intervals)
        {
            LeftOut =
            [
                (sweeps.Sum(sweep => sweep.Count(row => Levels[row] == 0)), Exclusion),
                (events.Count(IsRepeat), "row(s) repeat the event before, and are left out."),
                (joined, "row(s) are on the level of the row before, and were joined to it."),
            ],
        };
    }

    private bool IsRepeat(int row) =>
        Clock is not null && !Opens[row] && (Clock[row], Levels[row], Durations[row]) == (Clock[row - 1], Levels[row - 1], Durations[row - 1]);

    private double Length(List<int> sweep) => Clock![sweep[^1]] + Durations[sweep[^1]] - Clock[sweep[0]];

    /// <summary>For a row beside a gap. Events are sought from one opening to another, so a shut time there was broken off.</summary>
    private bool IsCut(int row, bool atCutEnd) => Censored?[row] ?? (atCutEnd || Clock is null || (Levels[row] == 1 && !AreTransitions));
}
