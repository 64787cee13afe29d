using VbDcmm.Kinetics;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;

namespace VbDcmm.Paper.Landscapes;

/// <summary>An ensemble's landscape: each state is a basin, and two are joined where some trace switches between them.</summary>
internal static class EnsembleLandscape
{
    public static Landscape Of(EnsembleFit fit)
    {
        if (fit.LevelCount < 2)
        {
            return new(fit.Condition) { TraceCount = fit.TraceCount, Warnings = new([$"There is no clear landscape. {fit.Summary}"]) };
        }

        int k = fit.StateCount;
        PathEvents events = fit.Members.Events;
        (int From, int To)[] pairs = [.. StateKinetics.Pairs(fit.LevelCount)];
        QuantityKey[] switches = [.. Enumerable.Range(0, k * k).Select(cell => QuantityKey.Switch(cell / k, cell % k))];
        var network = new BasinNetwork(
            fit.Condition,
            fit.FrameTime,
            new([.. pairs.Select(pair => $"{pair.From + 1}>{pair.To + 1}")]),
            [.. Enumerable.Range(0, k).Select(state => Basin(fit, state, pairs))],
            Array.ConvertAll(switches, events.Count))
        {
            MoleculeSwitches = events.EachCount(switches),
            SwitchRates = Array.ConvertAll(switches, key => fit.Kinetics.Find(key)?.Estimate.Value ?? 0),
        };
        return network.ToLandscape(fit.TraceCount, fit.Verdict switch
        {
            DisorderVerdict.Static when k > 1 =>
                ["Molecules do not clearly switch, so the occupancies count molecules, and FreeEnergy is not an equilibrium free energy."],
            DisorderVerdict.Flicker or DisorderVerdict.Undecided when k > 1 => [$"The basins may not be slow states of the molecule. {fit.Summary}"],
            _ => [],
        });
    }

    private static BasinNetwork.Node Basin(EnsembleFit fit, int state, (int From, int To)[] pairs)
    {
        double frameTime = fit.FrameTime ?? 1;
        double time = fit.Members.Events.SeenTimes.Sum();
        Quantity?[] own = Array.ConvertAll(pairs, pair => fit.Kinetics.Find(QuantityKey.Transition(state, pair.From, pair.To)));
        return new(
            Array.ConvertAll(own, rate => (rate?.Probability ?? double.NaN) / frameTime),
            Array.ConvertAll(own, rate => rate?.Estimate.Value ?? double.NaN),
            fit.Occupancy[state] * time,
            fit.Members.Events.VisitorsOf(state))
        {
            Occupancy = fit.Kinetics.Find(QuantityKey.Occupancy(state))?.Estimate,
            Lifetime = fit.Kinetics.Find(QuantityKey.Lifetime(state))?.Estimate,
            LifetimeIsLimit = fit.Kinetics.Find(QuantityKey.Lifetime(state)) is { IsUnseen: true },
            Known = Array.ConvertAll(own, rate => rate is null
                ? (double.NaN, double.NaN, false, false)
                : (rate.Estimate.Lower, rate.Estimate.Upper, rate.IsUnseen, rate.IsTooFast)),
        };
    }
}
