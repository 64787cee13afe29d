using VbDcmm.Evidence;
using VbDcmm.Kinetics;
using VbDcmm.Markov;
using VbDcmm.Traces;

namespace VbDcmm.Ensemble;

internal static class TraceFits
{
    /// <summary>A decoded trace as a fit, with old state order[x] as state x + 1. It has no evidence yet.</summary>
    /// <param name="decoded">Its states are renumbered in place.</param>
    /// <param name="prior">In the old order.</param>
    /// <param name="order">The states' new order.</param>
    /// <param name="settings">What made it.</param>
    public static DcmmFit Of(DecodedTrace decoded, ChainTable prior, int[] order, EvidenceSettings settings)
    {
        byte[] states = decoded.States, numbers = [0, .. order.Select((_, old) => (byte)(Array.IndexOf(order, old) + 1))];
        foreach (ref byte state in states.AsSpan())
        {
            state = numbers[state];
        }

        ChainTable posterior = prior.Plus(decoded.Counts.Values).Reordered(order), chances = posterior.Normalized();
        bool[] visited = Visited(states, order.Length), seen = StateMetrics.LevelsSeen(decoded.Filtered.LevelPath.Span, prior.LevelCount);
        int stateCount = visited.AsSpan().Count(true);
        (double? dConf, double? dInt) = StateMetrics.Separation(chances.Reordered(StateMetrics.SlowestFirst(chances, visited, seen)), stateCount, seen);
        return new(decoded.Filtered, prior.Reordered(order), posterior, new(states))
        {
            Settings = settings,
            StateCount = stateCount,
            SwitchCount = StateMetrics.SwitchCount(states),
            Occupancy = new(StateMetrics.Occupancy(states, order.Length)),
            StateProbability = decoded.Probability,
            DConf = dConf,
            DInt = dInt,
            Overlap = decoded.Filtered.Trace.TrueStatePath is FramePath truth ? Overlap.Of(states, truth.Span) : null,
        };
    }

    public static bool[] Visited(byte[] states, int stateCount) => [.. Enumerable.Range(1, stateCount).Select(state => states.AsSpan().Contains((byte)state))];
}
