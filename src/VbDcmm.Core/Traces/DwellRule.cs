using static System.FormattableString;

namespace VbDcmm.Traces;

/// <summary>One interval of an idealised record.</summary>
/// <param name="Level">From 1, which is shut; 0 for a gap in the record.</param>
/// <param name="Duration">In seconds. A gap's is the jump of the clock, which may be backwards.</param>
/// <param name="Unusable">Whether its duration is not to be trusted.</param>
/// <param name="Amplitude">Tells apart the sublevels of one level.</param>
internal readonly record struct Interval(int Level, double Duration, bool Unusable = false, double Amplitude = 0)
{
    /// <summary>Whether a gap before it hides its start.</summary>
    public bool StartsCut { get; init; }

    /// <summary>Whether a gap after it hides its end.</summary>
    public bool EndsCut { get; init; }
}

/// <summary>Turns intervals into dwells and groups, by the rules of Colquhoun and Sigworth (1995).</summary>
/// <param name="DeadTime">In seconds.</param>
/// <param name="CriticalTime">In seconds.</param>
/// <param name="Burst">Whether the groups are bursts.</param>
internal sealed record DwellRule(double DeadTime, double? CriticalTime = null, bool Burst = false)
{
    /// <summary>The least critical time, in dead times: the bound of Colquhoun, Hawkes and Srodzinski (1996).</summary>
    private const double LeastCriticalTime = 3;

    public static void Check(double? deadTime, double? criticalTime, bool burst)
    {
        Setting.Require(deadTime is null || (deadTime > 0 && double.IsFinite(deadTime.Value)), "DeadTime", "a time in seconds above 0, such as 30e-6");
        Setting.Require(
            criticalTime is null || (criticalTime > 0 && criticalTime >= LeastCriticalTime * (deadTime ?? 0) && double.IsFinite(criticalTime.Value)),
            "CriticalTime",
            "a time in seconds that is at least three dead times");
        if (burst && criticalTime is null)
        {
            throw new VbDcmmException("InvalidSetting", "-Burst", "Bursts are told apart by a critical time.", "Give -CriticalTime too, in seconds.");
        }
    }

    /// <summary>A dwell of n whole samples lasted n - 1/2 to n + 1/2 of them, so a dead time lies between two whole numbers.</summary>
    public static double BetweenSamples(double deadTime, double frameTime) =>
        (Math.Max(1, Math.Ceiling((deadTime / frameTime) - 0.01)) - 0.5) * frameTime;

    /// <param name="name">The list's name.</param>
    /// <param name="intervals">The record. A gap parts its segments.</param>
    /// <param name="cutAtEnds">Whether every segment starts and ends within a dwell, as a recording of fixed length does.</param>
    public DwellList Apply(string name, IReadOnlyList<Interval> intervals, bool cutAtEnds)
    {
        Check(DeadTime, CriticalTime, Burst);
        List<Interval> dwells = [];
        List<double> openTimes = [];
        List<DwellSegment> segments = [];
        List<DwellGroup> groups = [];
        int resolved = 0;
        double clock = 0;
        for (int start = 0, end; start < intervals.Count; start = end + 1)
        {
            for (end = start; end < intervals.Count && intervals[end].Level > 0; end++)
            {
                clock += intervals[end].Duration;
            }

            int first = dwells.Count;
            resolved += Resolve(intervals, start, end, dwells, openTimes);
            if (dwells.Count > first)
            {
                double time = clock - dwells.Skip(first).Sum(dwell => dwell.Duration);
                segments.Add(new(first, dwells.Count - first, time, cutAtEnds || intervals[start].StartsCut, cutAtEnds || intervals[end - 1].EndsCut));
                Group(dwells, segments[^1].StartsCut ? first + 1 : first, segments[^1].EndsCut, groups);
            }

            clock += end < intervals.Count ? intervals[end].Duration : 0;
        }

        var list = new DwellList(name)
        {
            DeadTime = DeadTime,
            CriticalTime = CriticalTime,
            Burst = Burst,
            IntervalCount = intervals.Count(interval => interval.Level > 0),
            ResolvedCount = resolved,
            Durations = new([.. dwells.Select(dwell => dwell.Duration)], "durations"),
            Levels = new([.. dwells.Select(dwell => dwell.Level)], "levels"),
            OpenTimes = [.. openTimes],
            Unusable = [.. Enumerable.Range(0, dwells.Count).Where(dwell => dwells[dwell].Unusable)],
            Segments = [.. segments],
            Groups = [.. groups],
        };
        return list with { Omissions = new([.. Omissions(list, intervals.Count(interval => interval.Level > 0 && !IsSeen(interval)))]) };
    }

    private static IEnumerable<string> Omissions(DwellList list, int missed)
    {
        int[] cutStarts = [.. list.Segments.Where(segment => segment.StartsCut).Select(segment => segment.Start).Where(list.IsUsable)];
        int between = list.DwellCount - list.GroupedDwellCount - cutStarts.Length - list.Unusable.Length;
        (int Count, string Reason)[] kinds =
        [
            (missed, "interval(s) under the dead time count as missed."),
            (cutStarts.Length, "dwell(s) began before their segment did, and are not fitted."),
            (list.Groups.Count(group => group.End == GroupEnd.CutOff), "dwell(s) outlast their segment, and count as at least so long."),
            (list.Unusable.Length, "dwell(s) are marked as unusable, and are not fitted."),
            (between, "shut time(s) lie between the groups that the critical time makes."),
        ];
        return kinds.Where(kind => kind.Count > 0).Select(kind => Invariant($"{kind.Count} {kind.Reason}"));
    }

    private bool IsSeen(Interval interval) => interval.Duration >= DeadTime || (interval.Unusable && interval.Duration == 0);

    /// <summary>Adds one segment's dwells, and returns their number with sublevels counted apart.</summary>
    private int Resolve(IReadOnlyList<Interval> intervals, int start, int end, List<Interval> dwells, List<double> openTimes)
    {
        int count = 0;
        double? amplitude = null;
        for (int i = start; i < end; i++)
        {
            Interval next = intervals[i];
            bool seen = IsSeen(next);
            double open = next.Level > 1 ? next.Duration : 0;
            if (seen && (count == 0 || next.Level != dwells[^1].Level))
            {
                dwells.Add(next);
                openTimes.Add(open);
                count++;
            }
            else if (count > 0)
            {
                dwells[^1] = dwells[^1] with { Duration = dwells[^1].Duration + next.Duration, Unusable = dwells[^1].Unusable || next.Unusable };
                openTimes[^1] += open;
                count += seen && next.Amplitude != 0 && next.Amplitude != amplitude ? 1 : 0;
            }

            // A missed interval of another amplitude changes the mean amplitude of the one that takes it up.
            amplitude = seen || next.Amplitude == amplitude ? next.Amplitude : null;
        }

        return count;
    }

    private void Group(List<Interval> dwells, int first, bool lastIsCut, List<DwellGroup> groups)
    {
        for (int start = first, end; start < dwells.Count; start = end + 1)
        {
            end = start;
            while (end < dwells.Count && !dwells[end].Unusable && !(dwells[end].Level == 1 && dwells[end].Duration >= CriticalTime))
            {
                end++;
            }

            bool cut = lastIsCut && end == dwells.Count;
            (int from, int to) = (start, end);
            if (CriticalTime is not null && from < to)
            {
                // Only between openings is it sure that one channel is watched.
                from += dwells[from].Level == 1 ? 1 : 0;
                cut &= dwells[to - 1].Level != 1;
                to -= dwells[to - 1].Level == 1 ? 1 : 0;
            }

            if (from < to)
            {
                groups.Add(new(from, to - from, cut ? GroupEnd.CutOff : Burst ? GroupEnd.Burst : GroupEnd.Whole));
            }
        }
    }
}
