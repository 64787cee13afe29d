using VbDcmm.Fitting.Filtering;
using VbDcmm.Fitting.Frames;
using VbDcmm.Instruments.Frames;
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
    public static NodePath[] Decode(FrameFit fit, IEnumerable<TimeTrace> traces, Workers workers)
    {
        Node[] nodes = [.. fit.Fit.Model.Kinetics.Nodes];
        bool levelsTell = nodes.Length == fit.LevelCount;
        SamplePosteriors[] samples = fit.Decode([.. nodes.Select((_, node) => levelsTell ? 0 : node)], workers).Samples;
        var byTrace = new Dictionary<TimeTrace, NodePath>(ReferenceEqualityComparer.Instance);
        foreach (NodePath path in workers.Map(samples.Length, recording => Of(fit, recording, samples[recording], nodes)))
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

    private static NodePath Of(FrameFit fit, int recording, SamplePosteriors samples, Node[] nodes)
    {
        FrameSet set = fit.Set;
        FrameRecord record = set.Records[recording];
        byte[] levels = new byte[record.Seen.Length], path = new byte[levels.Length];
        float[] chances = new float[levels.Length];
        for (int frame = record.First; frame < record.End; frame++)
        {
            // The frames of a thinned signal take the nearest sample's path.
            int sample = Math.Min((frame - record.First + (set.Stride / 2)) / set.Stride, samples.Levels.Length - 1);
            if (record.Seen[frame] && !samples.Blinking[sample])
            {
                (int node, chances[frame]) = MostProbable(samples, sample, nodes);
                (levels[frame], path[frame]) = ((byte)(samples.Levels[sample] + 1), (byte)(node + 1));
            }
        }

        double[] values = fit.ValuesOf(recording);
        double[] means = [.. fit.LevelsOf(values).Select(level => set.Origin + (set.Unit * level))];
        double[] widths = [.. fit.WidthsOf(values).Select(width => set.Unit * width)];
        var filtered = new FilteredTrace(record.Trace, means, widths, levels)
        {
            Exposure = fit.Setup.Averaged ? Exposure.Averaged : Exposure.Instant,
        };
        return new(filtered, new(path), chances);
    }

    /// <summary>A frame's node is judged at both its ends, since it may have changed level between them.</summary>
    private static (int Node, float Chance) MostProbable(SamplePosteriors samples, int sample, Node[] nodes)
    {
        int count = nodes.Length, level = samples.Levels[sample], best = -1;
        ReadOnlySpan<float> pairs = samples.Switches.Length == 0 ? [] : samples.Switches.AsSpan(sample * count * count, count * count);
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
