using VbDcmm.Fitting.Filtering;
using VbDcmm.Markov;
using VbDcmm.Traces;

namespace VbDcmm.Results;

/// <summary>One stay in one level.</summary>
public sealed record DwellTime
{
    private readonly TimeTrace trace;

    private DwellTime(TimeTrace trace) => this.trace = trace;

    /// <summary>The trace's name.</summary>
    public string Name => trace.Name;

    /// <summary>The trace's condition.</summary>
    public string? Condition => trace.Condition;

    /// <summary>The level.</summary>
    public int Level { get; internal init; }

    /// <summary>The level that follows; null where the dwell's end was not seen.</summary>
    public int? NextLevel { get; internal init; }

    /// <summary>The state that holds most of its frames; null for a trace with no fit.</summary>
    public int? State { get; internal init; }

    /// <summary>The time of its first frame.</summary>
    public double Start => StartFrame * (trace.FrameTime ?? 1);

    /// <summary>How long it was seen to last.</summary>
    public double Duration => FrameCount * (trace.FrameTime ?? 1);

    /// <summary>Whether its start or its end was not seen, so that it may have been longer than Duration.</summary>
    public bool Censored { get; internal init; }

    /// <summary>Whether the state switches inside it.</summary>
    public bool Switched { get; internal init; }

    /// <summary>The number of its first frame in the original recording.</summary>
    public int StartFrame { get; internal init; }

    /// <summary>Its length in frames.</summary>
    public int FrameCount { get; internal init; }

    /// <summary>"s", or "frame" for a trace with no frame time.</summary>
    public string Unit => UnitOf(trace.FrameTime);

    /// <summary>The chances to leave that were watched: every frame, but for a last one whose next is not there.</summary>
    internal int Steps { get; private init; }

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
            dwells.Add(new(filtered.Trace)
            {
                Level = level,
                NextLevel = left ? after : null,
                State = stateEnd < end ? Commonest(states!.Span[t..end]) : states?[t],
                Censored = !entered || !left,
                Entered = entered,
                Switched = stateEnd < end,
                StartFrame = filtered.Trace.FirstFrame + t,
                FrameCount = end - t,
                Steps = end - t - (after == 0 ? 1 : 0),
            });
        }

        return dwells;
    }

    private static int Commonest(ReadOnlySpan<byte> states) => states.ToArray().GroupBy(state => state).MaxBy(frames => frames.Count())!.Key;
}
