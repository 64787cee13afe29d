using VbDcmm.Markov;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Results;

/// <summary>One stay in one level.</summary>
public sealed record DwellTime
{
    private DwellTime(string name, string? condition, string unit) => (Name, Condition, Unit) = (name, condition, unit);

    /// <summary>The trace's name.</summary>
    public string Name { get; }

    /// <summary>The trace's condition.</summary>
    public string? Condition { get; }

    /// <summary>The level.</summary>
    public int Level { get; internal init; }

    /// <summary>The level that follows; null where the dwell's end was not seen.</summary>
    public int? NextLevel { get; internal init; }

    /// <summary>The state that holds most of its frames; null for a trace with no fit.</summary>
    public int? State { get; internal init; }

    /// <summary>The time of its first frame.</summary>
    public double Start { get; private init; }

    /// <summary>How long it was seen to last.</summary>
    public double Duration { get; private init; }

    /// <summary>Whether its start or its end was not seen, so that it may have been longer than Duration.</summary>
    public bool Censored { get; internal init; }

    /// <summary>Whether the state switches inside it.</summary>
    public bool Switched { get; internal init; }

    /// <summary>The number of its first frame in the original recording; 0 for a dwell list that is not in whole samples.</summary>
    public int StartFrame { get; internal init; }

    /// <summary>Its length in frames; 0 for a dwell list that is not in whole samples.</summary>
    public int FrameCount { get; internal init; }

    /// <summary>"s", or "frame" for a trace with no frame time.</summary>
    public string Unit { get; }

    /// <summary>The chances to leave that were watched: every frame, but for a last one whose next is not there.</summary>
    internal int Steps { get; init; }

    /// <summary>Whether its start was seen.</summary>
    internal bool Entered { get; private init; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"Level {Level}: {Duration:G4} {Unit}");

    internal static string UnitOf(double? frameTime) => frameTime is null ? "frame" : "s";

    /// <summary>A trace's dwells in order.</summary>
    /// <param name="filtered">The level path.</param>
    /// <param name="states">The state path, if there is one.</param>
    /// <param name="cut">Whether a switch ends a dwell, which censors the pieces on both sides of it.</param>
    internal static List<DwellTime> List(FilteredTrace filtered, FramePath? states = null, bool cut = false)
    {
        ReadOnlySpan<byte> levels = filtered.LevelPath.Span;
        var dwells = new List<DwellTime>();
        for (int t = 0, levelEnd = 0, stateEnd = 0, end; t < levels.Length; t = end)
        {
            levelEnd = t < levelEnd ? levelEnd : t + PathRuns.LengthAt(levels, t);
            stateEnd = t < stateEnd ? stateEnd : states is null ? levels.Length : t + PathRuns.LengthAt(states.Span, t);
            end = cut ? Math.Min(levelEnd, stateEnd) : levelEnd;
            int level = levels[t], before = t > 0 ? levels[t - 1] : 0, after = end < levels.Length ? levels[end] : 0;
            if (level == 0)
            {
                continue;
            }

            bool entered = before != 0 && before != level, left = after != 0 && after != level;
            dwells.Add(new(filtered.Name, filtered.Condition, UnitOf(filtered.Trace.FrameTime))
            {
                Level = level,
                NextLevel = left ? after : null,
                State = stateEnd < end ? Commonest(states!.Span[t..end]) : states?[t],
                Censored = !entered || !left,
                Entered = entered,
                Switched = stateEnd < end,
                StartFrame = filtered.Trace.FirstFrame + t,
                FrameCount = end - t,
                Start = (filtered.Trace.FirstFrame + t) * (filtered.Trace.FrameTime ?? 1),
                Duration = (end - t) * (filtered.Trace.FrameTime ?? 1),
                Steps = end - t - (after == 0 ? 1 : 0),
            });
        }

        return dwells;
    }

    /// <summary>A list's dwells in order, but for those that are marked as unusable.</summary>
    internal static List<DwellTime> List(DwellList list)
    {
        List<DwellTime> dwells = [];
        int Frames(double time) => (int)Math.Round((time / list.FrameTime) ?? 0);
        foreach (DwellSegment segment in list.Segments)
        {
            double time = segment.Time;
            for (int dwell = segment.Start, last = dwell + segment.Length - 1; dwell <= last; time += list.Durations[dwell++])
            {
                bool entered = dwell > segment.Start || !segment.StartsCut, left = dwell < last || !segment.EndsCut;
                int level = list.Levels[dwell];
                if (list.IsUsable(dwell))
                {
                    // A list of whole events does not say what follows its last: an opening is taken to shut, and a shut time to open.
                    dwells.Add(new(list.Name, list.Condition, "s")
                    {
                        Level = level,
                        NextLevel = dwell < last ? list.Levels[dwell + 1] : !left ? null : level > 1 ? 1 : 2,
                        Censored = !entered || !left,
                        Entered = entered,
                        Start = time,
                        Duration = list.Durations[dwell],
                        StartFrame = Frames(time),
                        FrameCount = Frames(list.Durations[dwell]),
                    });
                }
            }
        }

        return dwells;
    }

    /// <summary>The same with the state that each begins in.</summary>
    internal static IEnumerable<DwellTime> List(MoleculeFit fit) =>
        List((DwellList)fit.Recording).Zip(fit.States.Where(state => state > 0), (dwell, state) => dwell with { State = state });

    private static int Commonest(ReadOnlySpan<byte> states) => states.ToArray().GroupBy(state => state).MaxBy(frames => frames.Count())!.Key;
}
