using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Search.Conditions;

/// <summary>Compares the ensembles of some conditions with that of one of them.</summary>
internal sealed class ConditionComparison : IAnalysisResult
{
    // Bins whose lengths differ by less than this factor count as alike.
    private const double LikeResolution = 1.2;

    private readonly List<string> warnings = [];
    private readonly Sampling[] samplings;
    private readonly KineticTable[] overall;
    private readonly int reference;

    /// <param name="fits">One for each condition, in the user's order. Each has passed <see cref="RequireComparable"/>.</param>
    /// <param name="reference">The place of the one that the others are compared with.</param>
    public ConditionComparison(IReadOnlyList<EnsembleFit> fits, int reference)
    {
        this.reference = reference;
        samplings = [.. fits.Select(SamplingOf)];
        overall = [.. fits.Select(OverallQuantities.Of)];
        Matched = [.. fits];
        Rows = [.. Enumerable.Range(0, fits.Count).Where(place => place != reference).SelectMany(Compare)];
        WarnOfErrors();
        WarnOfResolutions();
    }

    public string Name => "The comparison";

    /// <summary>The fits, with their states numbered as in the reference where they are as many.</summary>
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
            throw new VbDcmmException(
                "ComparisonNeedsRefit", fit.Name, "An earlier version made it, and did not keep its errors.", "Pipe in its Fits instead.");
        }
    }

    private static Sampling SamplingOf(EnsembleFit fit) =>
        new([.. fit.Members.Zip(fit.Members.Events.SeenTimes, (member, time) => (member.Recording.Replicate, time))]);

    /// <summary>A switch is compared by its mean over the levels, which every model has.</summary>
    private static IEnumerable<Quantity> Comparable(KineticTable table) =>
        table.Quantities.Where(quantity => quantity.Key is not { Kind: QuantityKind.Switch, Level: not null });

    private static string LevelsOf(EnsembleFit fit) => string.Join(", ", fit.Levels.Select(level => Invariant($"{level:G3}")));

    private static bool IsLimit(Quantity quantity) => quantity.IsTooFast || quantity.IsUnseen;

    /// <summary>The doubt about ln of a value. For an occupancy p, d ln p = (1 - p) d logit p.</summary>
    private static Doubt OfLogarithm(Quantity quantity, Doubt doubt) => quantity.Key.Kind == QuantityKind.Occupancy
        ? doubt with { Variance = doubt.Variance * Math.Pow(1 - quantity.Estimate.Value, 2) }
        : doubt;

    private static Bounded WithLimits(Quantity quantity, Doubt doubt) => IsLimit(quantity) ? quantity.Estimate : quantity.Within(doubt.Reach);

    private List<ConditionRatio> Compare(int place)
    {
        (EnsembleFit fit, EnsembleFit wanted) = (Matched[place], Matched[reference]);
        var levels = new LevelMatch(wanted.Levels, fit.Levels, isBorrowed: fit.Settings.Levels?.SequenceEqual(wanted.Levels) == true);
        WarnOfLevels(fit, levels);
        List<ConditionRatio> rows = [.. OverallRows(place, levels), .. levels.IsWhole ? StateRows(place) : []];
        if (rows.RemoveAll(row => !(row.Lower > 0 || double.IsFinite(row.Upper))) is > 0 and int open)
        {
            warnings.Add(Invariant($"The data set no limit on {open} ratio(s) of {Label(fit.Condition)}, so these have no row."));
        }

        return rows;
    }

    private void WarnOfLevels(EnsembleFit fit, LevelMatch levels)
    {
        EnsembleFit wanted = Matched[reference];
        string both = $"{Label(fit.Condition)} has {LevelsOf(fit)}, and {Label(wanted.Condition)} has {LevelsOf(wanted)}";
        if (!levels.IsWhole)
        {
            warnings.Add($"The levels differ: {both}. Steps between unlike levels get no ratio. "
                + "For each condition's own rates, give -PassThru, and pipe the ensembles to Get-KineticRate -Overall.");
        }
        else if (levels.HasMoved)
        {
            warnings.Add($"The levels have moved: {both}. They are compared as the same levels.");
        }
    }

    private IEnumerable<ConditionRatio> OverallRows(int place, LevelMatch levels)
    {
        foreach (Quantity basis in overall[reference].Quantities)
        {
            int? from = levels.Partner(basis.Key.Level!.Value);
            int? to = basis.Key.To is int entered ? levels.Partner(entered) : null;
            if (overall[place].Find(basis.Key with { Level = from, To = to }) is { } own)
            {
                yield return Row(place, own, basis);
            }
        }
    }

    /// <summary>None unless the states pair clearly. Where they are as many, the fit also takes the reference's numbers for them.</summary>
    private List<ConditionRatio> StateRows(int place)
    {
        (EnsembleFit fit, EnsembleFit wanted) = (Matched[place], Matched[reference]);
        (string name, string basisName) = (Label(fit.Condition), Label(wanted.Condition));
        if (fit.StateCount != wanted.StateCount)
        {
            warnings.Add(Invariant($"The numbers of states differ: {fit.StateCount} in {name}, {wanted.StateCount} in {basisName}. ")
                + "So their states are not compared. -StateCount fits all with one number.");
            return [];
        }

        if (fit.StateCount == 1)
        {
            return [];
        }

        var match = StateMatch.Of(wanted.Kinetics, fit.Kinetics, wanted.StateCount);
        fit = Matched[place] = fit.Renumbered(new(match.Order));
        if (!match.IsClear)
        {
            warnings.Add($"The states of {name} can be paired with those of {basisName} in several ways nearly as well, so they are not compared.");
            return [];
        }

        List<ConditionRatio> rows =
            [.. from basis in Comparable(wanted.Kinetics) let own = fit.Kinetics.Find(basis.Key) where own is not null select Row(place, own, basis)];
        if (rows.Count < Math.Max(Comparable(fit.Kinetics).Count(), Comparable(wanted.Kinetics).Count()))
        {
            warnings.Add($"Some switches are seen in only one of {name} and {basisName}, and have no row. "
                + "To compare them, fit both with Measure-VbDcmmEnsemble -Switching Shared.");
        }

        return rows;
    }

    private ConditionRatio Row(int place, Quantity own, Quantity basis)
    {
        (Doubt ownDoubt, Doubt basisDoubt) = (samplings[place].Of(own), samplings[reference].Of(basis));
        (Bounded above, Bounded below) = (WithLimits(own, ownDoubt), WithLimits(basis, basisDoubt));
        Doubt doubt = OfLogarithm(own, ownDoubt) + OfLogarithm(basis, basisDoubt);
        double logRatio = Math.Log(own.Estimate.Value / basis.Estimate.Value);
        bool isLimit = IsLimit(own) || IsLimit(basis);
        EnsembleFit fit = Matched[place];
        string time = fit.FrameTime is null ? "frame" : "s";
        return new()
        {
            Condition = fit.Condition,
            Reference = Matched[reference].Condition,
            Places = (place, reference),
            Key = basis.Key,
            FromLevel = own.Key.Level is int from ? fit.Levels[from] : null,
            ToLevel = own.Key is { Kind: QuantityKind.Transition, To: int to } ? fit.Levels[to] : null,
            Own = above,
            OfReference = below,
            Lower = isLimit ? above.Lower / below.Upper : Math.Exp(logRatio - doubt.Reach),
            Upper = isLimit ? above.Upper / below.Lower : Math.Exp(logRatio + doubt.Reach),
            PValue = isLimit ? double.NaN : doubt.PValue(logRatio),
            DegreesOfFreedom = doubt.Freedom,
            ErrorSource = (ErrorSource)Math.Min((int)samplings[place].Source, (int)samplings[reference].Source),
            Determined = own.IsDetermined && basis.IsDetermined,
            Unit = own.Key.Kind switch { QuantityKind.Occupancy => "", QuantityKind.Lifetime => time, _ => $"1/{time}" },
        };
    }

    /// <summary>A longer bin hides more of any brief dwells, which lowers the overall rates.</summary>
    private void WarnOfResolutions()
    {
        EnsembleFit[] timed = Array.FindAll(Matched, fit => fit.Resolution is not null);
        if (timed.Max(fit => fit.Resolution) > LikeResolution * timed.Min(fit => fit.Resolution))
        {
            string each = string.Join(", ", timed.Select(fit => Invariant($"{fit.Resolution:G3} in {Label(fit.Condition)}")));
            warnings.Add($"The resolutions differ: {each}. If many dwells are briefer, that alone changes the rates. "
                + "To check, fit all with one Measure-VbDcmmEnsemble -Resolution, and pipe in the ensembles.");
        }
    }

    private void WarnOfErrors()
    {
        foreach (ErrorSource source in new[] { ErrorSource.Events, ErrorSource.Molecules })
        {
            string[] lacking = [.. Matched.Where((_, place) => samplings[place].Source == source).Select(fit => Label(fit.Condition))];
            string which = lacking.Length == Matched.Length ? "every condition" : string.Join(", ", lacking);
            warnings.AddRange(lacking.Length == 0 ? [] : source == ErrorSource.Events
                ? [$"There is only one trace in {which}, so the limits allow only for its number of events, and may be too narrow."]
                : [$"There are no replicates in {which}, so the limits do not allow for changes from day to day. "
                    + "If you have repeats, give -Replicate on import."]);
        }

        foreach (EnsembleFit old in Matched.Where(fit => OverallQuantities.RatesOf(fit) is null))
        {
            warnings.Add($"An earlier version made the fit of {Label(old.Condition)}, and it has no overall rates. For those, pipe in its Fits.");
        }

        foreach (IGrouping<string?, ConditionRatio> guesses in Rows.Where(row => !row.Determined).GroupBy(row => row.Condition))
        {
            warnings.Add(Invariant($"{guesses.Count()} ratio(s) of {Label(guesses.Key)} rest on under four events, or on a rate too fast to measure. ")
                + "They are marked with ?, or with < or > where only a limit holds.");
        }
    }
}
