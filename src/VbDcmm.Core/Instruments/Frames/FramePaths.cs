using System.Runtime.CompilerServices;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;

namespace VbDcmm.Instruments.Frames;

/// <summary>One molecule as a fit sees it. States count from 1; 0 is a missing frame.</summary>
/// <param name="Filtered">Each frame's most probable level.</param>
/// <param name="States">Each frame's state.</param>
/// <param name="Probability">The probability of that state.</param>
internal sealed record DecodedTrace(FilteredTrace Filtered, byte[] States, float[] Probability);

/// <summary>Each frame's state or node, from a fit of any kinetics. The traces come in the order of the instrument's recordings.</summary>
internal static class FramePaths
{
    public static DecodedTrace[] OfStates(SignalModel model, StateReading reading, StateDecoder decoder, Workers workers)
    {
        DecodedFrames[] decoded = model.Decode(reading.Fit, reading.StateOfNode, workers);
        return workers.Map(decoded.Length, recording => States(decoded[recording], reading.Order.Length, decoder));
    }

    public static NodePath[] OfNodes(SignalModel model, Fit fit, Workers workers)
    {
        Node[] nodes = [.. fit.Model.Kinetics.Nodes];
        bool levelsTell = nodes.Length == model.Signal.LevelCount;
        DecodedFrames[] decoded = model.Decode(fit, [.. nodes.Select((_, node) => levelsTell ? 0 : node)], workers);
        return workers.Map(decoded.Length, recording => Nodes(decoded[recording], nodes));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static DecodedTrace States(DecodedFrames decoded, int k, StateDecoder decoder)
    {
        byte[] path = k > 1 ? PairViterbi.Path(decoded.Pairs, k) : [];
        path = k > 1 && decoder == StateDecoder.Posterior ? PairViterbi.MostProbable(decoded.Pairs, k, path) : path;
        byte[] levels = decoded.Levels.Path;
        byte[] states = new byte[levels.Length];
        float[] chances = new float[levels.Length];
        for (int frame = 0; frame < levels.Length; frame++)
        {
            (states[frame], chances[frame]) = levels[frame] == 0 ? ((byte)0, float.NaN) : ((byte)1, 1);
            if (levels[frame] > 0 && k > 1)
            {
                int step = decoded.StepAt(frame);
                (states[frame], chances[frame]) = ((byte)(path[step] + 1), PairViterbi.Chance(decoded.Pairs, k, step, path[step]));
            }
        }

        return new(decoded.Levels.ToFiltered(), states, chances);
    }

    private static NodePath Nodes(DecodedFrames decoded, Node[] nodes)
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

        return new(decoded.Levels.ToFiltered(), new(path), chances);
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
