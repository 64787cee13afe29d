using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Search.Schemes;

/// <summary>One trace as a fitted scheme reads it.</summary>
/// <param name="Filtered">Each frame's most probable level.</param>
/// <param name="Nodes">The most probable node of that level, from 1; 0 where the frame is missing or dark.</param>
/// <param name="Chances">The probability of that node, given the level.</param>
internal sealed record NodePath(FilteredTrace Filtered, FramePath Nodes, float[] Chances)
{
    /// <summary>The stays on the levels, in seconds or frames.</summary>
    public List<Interval> Intervals()
    {
        ReadOnlySpan<byte> levels = Filtered.LevelPath.Span;
        List<Interval> intervals = [];
        for (int frame = 0, length; frame < levels.Length; frame += length)
        {
            length = Markov.PathRuns.LengthAt(levels, frame);
            intervals.Add(new(levels[frame], length * (Filtered.Trace.FrameTime ?? 1)));
        }

        return intervals;
    }
}
