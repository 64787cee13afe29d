using VbDcmm.Results;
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
        Tally[] molecules = [.. fit.Fits.Select(member => Tally.Of(member.Filtered.LevelPath.Span, level + 1))];
        double frames = molecules.Sum(molecule => molecule.Frames);
        double share = molecules.Sum(molecule => molecule.OnLevel) / frames;

        // The log odds are those of two sums of exponential dwells, and each has a relative variance of one over their number.
        double visits = molecules.Sum(molecule => molecule.Crossings) / 2;
        double error = Math.Sqrt(2 / (visits + RateInterval.NeutralWeight));
        float Influence(Tally molecule) => (float)((molecule.OnLevel - (share * molecule.Frames)) / (frames * share * (1 - share)));
        var key = new QuantityKey(QuantityKind.Occupancy, AllStates, level);
        return Quantity.WithError(key, Quantity.Unbounded(key.Kind, share), error) with { Influences = Array.ConvertAll(molecules, Influence) };
    }

    private readonly record struct Tally(double Frames, double OnLevel, double Crossings)
    {
        /// <summary>On a path, levels count from 1, and 0 is a missing frame.</summary>
        public static Tally Of(ReadOnlySpan<byte> path, int level)
        {
            int crossings = 0;
            for (int t = 1; t < path.Length; t++)
            {
                crossings += path[t - 1] > 0 && path[t] > 0 && (path[t - 1] == level) != (path[t] == level) ? 1 : 0;
            }

            return new(path.Length - path.Count((byte)0), path.Count((byte)level), crossings);
        }
    }
}
