using VbDcmm.Fitting;
using VbDcmm.Fitting.Filtering;
using VbDcmm.Fitting.Levels;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Search.Schemes;

/// <summary>One trace as a fitted scheme reads it.</summary>
/// <param name="Filtered">Each frame's most probable level.</param>
/// <param name="Nodes">The most probable node of that level, from 1; 0 where the frame is missing or dark.</param>
/// <param name="Chances">The probability of that node, given the level.</param>
internal sealed record NodePath(FilteredTrace Filtered, FramePath Nodes, float[] Chances)
{
    public static NodePath[] Decode(SignalModel model, Fit fit, IEnumerable<TimeTrace> traces, Workers workers)
    {
        Node[] nodes = [.. fit.Model.Kinetics.Nodes];
        bool levelsTell = nodes.Length == model.Signal.LevelCount;
        DecodedFrames[] decoded = model.Decode(fit, [.. nodes.Select((_, node) => levelsTell ? 0 : node)], workers);
        var byTrace = new Dictionary<TimeTrace, NodePath>(ReferenceEqualityComparer.Instance);
        foreach (NodePath path in workers.Map(decoded.Length, recording => Of(decoded[recording], nodes)))
        {
            byTrace[path.Filtered.Trace] = path;
        }

        return [.. traces.Select(trace => byTrace[trace])];
    }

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

    private static NodePath Of(DecodedFrames decoded, Node[] nodes)
    {
        byte[] levels = decoded.Levels.Path;
        byte[] path = new byte[levels.Length];
        float[] chances = new float[levels.Length];
        for (int frame = 0; frame < levels.Length; frame++)
        {
            if (levels[frame] > 0)
            {
                (int node, chances[frame]) = MostProbable(decoded, decoded.StepAt(frame), levels[frame] - 1, nodes);
                path[frame] = (byte)(node + 1);
            }
        }

        return new(FilteredTrace.Of(decoded.Levels), new(path), chances);
    }

    /// <summary>A step's node is judged at both its ends, since it may have changed level between them.</summary>
    private static (int Node, float Chance) MostProbable(DecodedFrames decoded, int step, int level, Node[] nodes)
    {
        int count = nodes.Length, best = -1;
        ReadOnlySpan<float> pairs = decoded.Pairs.Length == 0 ? [] : decoded.Pairs.AsSpan(step * count * count, count * count);
        float most = -1, total = 0;
        for (int node = 0; node < count; node++)
        {
            if (nodes[node].Level == level)
            {
                float weight = float.Epsilon;
                for (int other = 0; other < count && !pairs.IsEmpty; other++)
                {
                    weight += pairs[(node * count) + other] + pairs[(other * count) + node];
                }

                total += weight;
                (best, most) = weight > most ? (node, weight) : (best, most);
            }
        }

        return (best, most / total);
    }
}
