using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Search.Conditions;

/// <summary>Compares the ensembles of some conditions with that of one of them. All have the same number of states.</summary>
internal sealed class ConditionComparison : IAnalysisResult
{
    private readonly List<string> warnings = [];
    private readonly Sampling[] samplings;
    private readonly int reference;

    /// <param name="fits">One for each condition, in the user's order. Each has passed <see cref="RequireComparable"/>.</param>
    /// <param name="reference">The place of the one that the others are compared with.</param>
    public ConditionComparison(IReadOnlyList<EnsembleFit> fits, int reference)
    {
        this.reference = reference;
        samplings = [.. fits.Select(SamplingOf)];
        Matched = [.. fits.Select((fit, place) => place == reference ? fit : Match(fit, fits[reference]))];
        Rows = [.. Enumerable.Range(0, fits.Count).Where(place => place != reference).SelectMany(Compare)];
        WarnOfErrors();
    }

    public string Name => "The comparison";

    /// <summary>The fits, with their states numbered as in the reference.</summary>
    public EnsembleFit[] Matched { get; }

    public ConditionRatio[] Rows { get; }

    public ValueList<string> Warnings => new([.. warnings]);

    /// <summary>What messages call a condition.</summary>
    public static string Label(string? condition) => condition is null ? "the traces with no condition" : $"'{condition}'";

    /// <exception cref="VbDcmmException">The fit's rates cannot be set beside the reference's.</exception>
    public static void RequireComparable(EnsembleFit fit, EnsembleFit reference)
    {
        if (fit.LevelCount < 2)
        {
            throw new VbDcmmException("OneLevel", fit.Name, "Its signal stays on one level, so it has no rates to compare.", "Leave this condition out.");
        }

        if (fit.LevelCount != reference.LevelCount)
        {
            throw new VbDcmmException(
                "LevelCountsDiffer",
                fit.Name,
                Invariant($"It has {fit.LevelCount} levels, and {Label(reference.Condition)} has {reference.LevelCount}."),
                "Fit all conditions with one -LevelCount.");
        }

        if (fit.FrameTime.HasValue != reference.FrameTime.HasValue)
        {
            throw new VbDcmmException(
                "UnitsDiffer", fit.Name, $"Its rates and those of {Label(reference.Condition)} have different units.", "Give -FrameTime on every import.");
        }

        if (fit.Kinetics.Quantities.Any(quantity => double.IsNaN(quantity.Error) || (fit.TraceCount > 1 && quantity.Influences.Length == 0)))
        {
            throw new VbDcmmException("ComparisonNeedsRefit", fit.Name, "An earlier version made it, and did not keep its errors.", "Pipe in its Fits instead.");
        }
    }

    private static Sampling SamplingOf(EnsembleFit fit) =>
        new([.. fit.Fits.Select(member => (member.Filtered.Trace.Replicate, (double)member.Filtered.Trace.FrameCount - member.Filtered.MissingCount))]);

    /// <summary>A switch is compared by its mean over the levels, which every model has.</summary>
    private static IEnumerable<Quantity> Comparable(EnsembleFit fit) =>
        fit.Kinetics.Quantities.Where(quantity => quantity.Key is not { Kind: QuantityKind.Switch, Level: not null });

    /// <summary>The doubt about ln of a value. For an occupancy p, d ln p = (1 - p) d logit p.</summary>
    private static Doubt OfLogarithm(Quantity quantity, Doubt doubt) => quantity.Key.Kind == QuantityKind.Occupancy
        ? doubt with { Variance = doubt.Variance * Math.Pow(1 - quantity.Estimate.Value, 2) }
        : doubt;

    private static Bounded WithLimits(Quantity quantity, Doubt doubt) =>
        quantity.IsTooFast || quantity.IsUnseen ? quantity.Estimate : quantity.Within(doubt.Reach);

    private EnsembleFit Match(EnsembleFit fit, EnsembleFit wanted)
    {
        var match = StateMatch.Of(wanted.Kinetics, fit.Kinetics, wanted.StateCount);
        if (!match.IsClear)
        {
            warnings.Add($"The states of {Label(fit.Condition)} can be paired with those of {Label(wanted.Condition)} in another way nearly as well, "
                + "so a row may compare unlike states. Try a lower -StateCount; 1 compares the mean rates.");
        }

        return new Renumbering(match.Order).Apply(fit);
    }

    private List<ConditionRatio> Compare(int place)
    {
        (EnsembleFit fit, EnsembleFit wanted) = (Matched[place], Matched[reference]);
        List<ConditionRatio> rows = [];
        foreach (Quantity basis in Comparable(wanted))
        {
            if (fit.Kinetics.Find(basis.Key) is { } own)
            {
                rows.Add(Row(place, own, basis));
            }
        }

        if (rows.Count < Math.Max(Comparable(fit).Count(), Comparable(wanted).Count()))
        {
            warnings.Add($"Some switches are seen in only one of {Label(fit.Condition)} and {Label(wanted.Condition)}, and have no row. "
                + "To compare them, fit both with Measure-VbDcmmEnsemble -Switching Shared.");
        }

        return rows;
    }

    private ConditionRatio Row(int place, Quantity own, Quantity basis)
    {
        (Doubt ownDoubt, Doubt basisDoubt) = (samplings[place].Of(own), samplings[reference].Of(basis));
        Doubt doubt = OfLogarithm(own, ownDoubt) + OfLogarithm(basis, basisDoubt);
        double logRatio = Math.Log(own.Estimate.Value / basis.Estimate.Value);
        double reach = doubt.Reach;
        string time = Matched[place].FrameTime is null ? "frame" : "s";
        return new()
        {
            Condition = Matched[place].Condition,
            Reference = Matched[reference].Condition,
            Places = (place, reference),
            Key = own.Key,
            Own = WithLimits(own, ownDoubt),
            OfReference = WithLimits(basis, basisDoubt),
            Lower = Math.Exp(logRatio - reach),
            Upper = Math.Exp(logRatio + reach),
            PValue = doubt.PValue(logRatio),
            DegreesOfFreedom = doubt.Freedom,
            ErrorSource = (ErrorSource)Math.Min((int)samplings[place].Source, (int)samplings[reference].Source),
            Determined = own.IsDetermined && basis.IsDetermined,
            Unit = own.Key.Kind switch { QuantityKind.Occupancy => "", QuantityKind.Lifetime => time, _ => $"1/{time}" },
        };
    }

    private void WarnOfErrors()
    {
        foreach (ErrorSource source in new[] { ErrorSource.Events, ErrorSource.Molecules })
        {
            string[] lacking = [.. Matched.Where((_, place) => samplings[place].Source == source).Select(fit => Label(fit.Condition))];
            string which = lacking.Length == Matched.Length ? "every condition" : string.Join(", ", lacking);
            warnings.AddRange(lacking.Length == 0 ? [] : source == ErrorSource.Events
                ? [$"There is only one trace in {which}, so the limits allow only for its number of events, and may be too narrow."]
                : [$"There are no replicates in {which}, so the limits do not allow for changes from day to day. If you have repeats, give -Replicate on import."]);
        }

        if (Rows.Count(row => !row.Determined) is > 0 and int guesses)
        {
            warnings.Add(Invariant($"{guesses} ratio(s) rest on under four events, or on a rate too fast to measure. They are marked with ?."));
        }
    }
}
