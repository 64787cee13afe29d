using VbDcmm.Paper.Evidence;
using VbDcmm.Results;

namespace VbDcmm.Paper.Landscapes;

/// <summary>The landscape of one trace. It needs no clusters: its states are the basins, with the fit's own rates.</summary>
internal static class FitLandscape
{
    /// <summary>Null unless the clustering is of exactly one fit, and that switches.</summary>
    public static Landscape? Of(ArrowClustering clustering)
    {
        if (clustering is not { Stills: [], Incomparable.Count: 0, Pool: [{ Posterior: { } posterior } first, ..] }
            || clustering.Pool.Any(arrow => arrow.Posterior != posterior))
        {
            return null;
        }

        IReadOnlyList<KineticRate> rates = new FitRates(posterior, first.Name, first.Condition, first.FrameTime).Rows;
        KineticRate?[] switches = [.. from a in posterior.States from b in posterior.States select Find(null, a + 1, b + 1)];
        int[] counts = Array.ConvertAll(switches, rate => rate?.EventCount ?? 0);
        (Bounded[] occupancies, Bounded[]? lifetimes) = (posterior.Occupancies(), posterior.Lifetimes());
        var network = new BasinNetwork(first.Condition, first.FrameTime, first.Transitions, Array.ConvertAll(posterior.States, Basin), counts)
        {
            SwitchRates = Array.ConvertAll(switches, rate => rate?.Rate ?? 0),
        };
        return network.ToLandscape(traceCount: 1, "It rests on one trace, whose states are the basins.") with { Clustering = clustering };

        KineticRate? Find(int? state, int from, int to) => rates.FirstOrDefault(rate => (rate.State, rate.From, rate.To) == (state, from, to));

        BasinNetwork.Node Basin(int state)
        {
            KineticRate?[] own = [.. from a in first.LevelNumbers from b in first.LevelNumbers where a != b select Find(state + 1, a, b)];
            return new(
                Array.ConvertAll(own, rate => rate?.ApparentRate ?? double.NaN),
                Array.ConvertAll(own, rate => rate?.Rate ?? double.NaN),
                posterior.Counts.StateFrames[state] * (first.FrameTime ?? 1),
                TraceCount: 1)
            {
                Occupancy = occupancies[Array.IndexOf(posterior.States, state)],
                Lifetime = lifetimes?[Array.IndexOf(posterior.States, state)] * (first.FrameTime ?? 1),
            };
        }
    }
}
