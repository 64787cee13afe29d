using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;

namespace VbDcmm.Search.Conditions;

/// <summary>What can be compared of an ensemble without its states: the overall rates, and the share of the time on each level.</summary>
internal static class OverallQuantities
{
    /// <summary>Stands for the state in their keys.</summary>
    public const int AllStates = -1;

    /// <summary>Null for a fit with several states that an earlier version made.</summary>
    public static KineticTable? RatesOf(EnsembleFit fit) => fit.Overall ?? (fit.StateCount == 1 ? fit.Kinetics : null);

    public static KineticTable Of(EnsembleFit fit) => new(
    [
        .. (RatesOf(fit)?.Quantities ?? []).Select(rate => rate with { Key = rate.Key with { State = AllStates } }),
        .. Enumerable.Range(0, fit.LevelCount)
            .Select(level => fit is { Resolution: null, Overall: { } rates } ? AtEquilibrium(level, fit.LevelCount, rates) : TimeOn(level, fit))
            .Where(time => time.Estimate.Value is > 0 and < 1),
    ]);

    /// <summary>For levels that blur, where a path favours the commoner one. The rates' errors are taken as independent.</summary>
    private static Quantity AtEquilibrium(int level, int levelCount, KineticTable rates)
    {
        const double Step = 1e-5;
        double LogOdds(Quantity? raised) => Quantity.Unbounded(QuantityKind.Occupancy, new KineticTable(
            [.. rates.Quantities.Select(rate => rate == raised ? rate with { Estimate = rate.Estimate * Math.Exp(Step) } : rate)])
            .LevelShares(0, levelCount)[level]);
        double centre = LogOdds(null);
        (Quantity Rate, double Slope)[] terms = [.. rates.Quantities.Select(rate => (rate, (LogOdds(rate) - centre) / Step))];
        double error = Math.Sqrt(terms.Sum(term => Math.Pow(term.Slope * term.Rate.Error, 2)));
        float[] influences = [.. terms[0].Rate.Influences.Select((_, molecule) => (float)terms.Sum(term => term.Slope * term.Rate.Influences[molecule]))];
        return Quantity.WithError(new(QuantityKind.Occupancy, AllStates, level), centre, error) with { Influences = influences };
    }

    /// <summary>Counted on the decoded paths, since the rates give it only at equilibrium.</summary>
    private static Quantity TimeOn(int level, EnsembleFit fit)
    {
        Tally[] molecules = [.. fit.Members.Select(member => Tally.Of(member.Sojourns(), level + 1))];
        double time = molecules.Sum(molecule => molecule.Time);
        double share = molecules.Sum(molecule => molecule.OnLevel) / time;

        // The log odds are those of two sums of exponential dwells, and each has a relative variance of one over their number.
        double visits = molecules.Sum(molecule => molecule.Crossings) / 2;
        double error = Math.Sqrt(2 / (visits + RateInterval.NeutralWeight));
        float Influence(Tally molecule) => (float)((molecule.OnLevel - (share * molecule.Time)) / (time * share * (1 - share)));
        var key = new QuantityKey(QuantityKind.Occupancy, AllStates, level);
        return Quantity.WithError(key, Quantity.Unbounded(key.Kind, share), error) with { Influences = Array.ConvertAll(molecules, Influence) };
    }

    private readonly record struct Tally(double Time, double OnLevel, double Crossings)
    {
        public static Tally Of(List<Sojourn> path, int level) => new(
            path.Where(stay => stay.Level > 0).Sum(stay => stay.Duration),
            path.Where(stay => stay.Level == level).Sum(stay => stay.Duration),
            path.Zip(path.Skip(1), (from, to) => from.Level > 0 && to.Level > 0 && (from.Level == level) != (to.Level == level) ? 1 : 0).Sum());
    }
}
