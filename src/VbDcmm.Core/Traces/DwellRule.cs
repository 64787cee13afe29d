namespace VbDcmm.Traces;

/// <summary>One interval of an idealised record.</summary>
/// <param name="Level">From 1, which is shut; 0 for a gap in the record.</param>
/// <param name="Duration">In seconds.</param>
/// <param name="Unusable">Whether its duration is not to be trusted.</param>
/// <param name="Amplitude">Tells apart the sublevels of one level.</param>
internal readonly record struct Interval(int Level, double Duration, bool Unusable = false, double Amplitude = 0);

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

    /// <param name="name">The list's name.</param>
    /// <param name="intervals">The record. A gap parts its segments.</param>
    /// <param name="cutAtEnds">Whether each segment starts and ends within a dwell, as a recording of fixed length does.</param>
    public DwellList Apply(string name, IReadOnlyList<Interval> intervals, bool cutAtEnds)
    {
        Check(DeadTime, CriticalTime, Burst);
        List<Interval> dwells = [];
        List<DwellGroup> groups = [];
        int resolved = 0;
        for (int start = 0, end; start < intervals.Count; start = end + 1)
        {
            end = start;
            while (end < intervals.Count && intervals[end].Level > 0)
            {
                end++;
            }

            int first = dwells.Count;
            resolved += Resolve(intervals, start, end, dwells);
            Group(dwells, cutAtEnds ? first + 1 : first, cutAtEnds, groups);
        }

        return new(name)
        {
            DeadTime = DeadTime,
            CriticalTime = CriticalTime,
            Burst = Burst,
            IntervalCount = intervals.Count(interval => interval.Level > 0),
            ResolvedCount = resolved,
            Durations = new([.. dwells.Select(dwell => dwell.Duration)], "durations"),
            Levels = new([.. dwells.Select(dwell => dwell.Level)], "levels"),
            Groups = [.. groups],
        };
    }

    /// <summary>Adds one segment's dwells, and returns their number with sublevels counted apart.</summary>
    private int Resolve(IReadOnlyList<Interval> intervals, int start, int end, List<Interval> dwells)
    {
        int count = 0;
        double? amplitude = null;
        for (int i = start; i < end; i++)
        {
            Interval next = intervals[i];
            bool seen = next.Duration >= DeadTime || (next.Unusable && next.Duration == 0);
            if (seen && (count == 0 || next.Level != dwells[^1].Level))
            {
                dwells.Add(next);
                count++;
            }
            else if (count > 0)
            {
                dwells[^1] = dwells[^1] with { Duration = dwells[^1].Duration + next.Duration, Unusable = dwells[^1].Unusable || next.Unusable };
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
