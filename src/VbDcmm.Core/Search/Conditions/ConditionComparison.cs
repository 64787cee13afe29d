using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static System.FormattableString;
using static VbDcmm.Search.Conditions.ComparisonDoubts;

namespace VbDcmm.Search.Conditions;

/// <summary>Compares some conditions with one of them.</summary>
internal sealed class ConditionComparison : IAnalysisResult
{
    /// <summary>Bins whose lengths differ by less than this factor count as alike.</summary>
    public const double LikeResolution = 1.2;

    private readonly List<string> warnings = [];
    private readonly int reference;

    /// <param name="conditions">In the user's order.</param>
    /// <param name="reference">The place of the one that the others are compared with.</param>
    public ConditionComparison(IReadOnlyList<ComparedCondition> conditions, int reference)
    {
        (Conditions, this.reference) = (conditions, reference);
        Matched = [.. conditions.Select(condition => condition.Own)];
        Rows = [.. Enumerable.Range(0, conditions.Count).Where(place => place != reference).SelectMany(Compare)];
        warnings.AddRange(Of(conditions, Rows));
    }

    public string Name => "The comparison";

    public IReadOnlyList<ComparedCondition> Conditions { get; }

    public ComparedCondition Reference => Conditions[reference];

    /// <summary>Each condition's own fit, with its states numbered as in the reference where they are as many.</summary>
    public EnsembleFit[] Matched { get; }

    /// <summary>A sentence for each condition whose states have other numbers in the rows than in its own fit.</summary>
    public List<string> Renumberings { get; } = [];

    public ConditionRatio[] Rows { get; }

    public ValueList<string> Warnings => new([.. warnings]);

    /// <summary>Whether two fits were timed in like bins, or neither was timed.</summary>
    public static bool AreAlike(double? resolution, double? other) =>
        resolution is null || other is null ? resolution == other : Math.Abs(Math.Log(resolution.Value / other.Value)) < Math.Log(LikeResolution);

    /// <summary>A switch is compared by its mean over the levels, which every model has.</summary>
    private static IEnumerable<Quantity> Comparable(KineticTable table) =>
        table.Quantities.Where(quantity => quantity.Key is not { Kind: QuantityKind.Switch, Level: not null });

    private static Sampling SamplingOf(EnsembleFit fit) =>
        new([.. fit.Members.Zip(fit.Members.Events.SeenTimes, (member, time) => (member.Recording.Replicate, time))]);

    private static bool HasErrors(EnsembleFit fit) =>
        fit.Kinetics.Quantities.All(quantity => !double.IsNaN(quantity.Error) && (fit.TraceCount == 1 || quantity.Influences.Length > 0));

    private static string LevelsOf(ComparedCondition condition) => string.Join(", ", condition.Levels.Select(level => Invariant($"{level:G3}")));

    private List<ConditionRatio> Compare(int place)
    {
        ComparedCondition own = Conditions[place];
        var levels = new LevelMatch(Reference.Levels, own.Levels);
        string both = $"{Label(own.Name)} has {LevelsOf(own)}, and {Label(Reference.Name)} has {LevelsOf(Reference)}";
        if (!levels.IsWhole)
        {
            warnings.Add($"The levels differ: {both}. Steps between unlike levels get no ratio. "
                + "For each condition's own rates, pipe its ensemble to Get-KineticRate -Overall.");
        }
        else if (levels.HasMoved)
        {
            warnings.Add($"The levels have moved: {both}. They are compared as the same levels.");
        }

        List<ConditionRatio> rows = [.. OverallRows(place, levels), .. levels.IsWhole ? StateRows(place) : []];
        if (rows.RemoveAll(row => !(row.Lower > 0 || double.IsFinite(row.Upper))) is > 0 and int open)
        {
            warnings.Add(Invariant($"The data set no limit on {open} ratio(s) of {Label(own.Name)}, so these have no row."));
        }

        return rows;
    }

    private List<ConditionRatio> OverallRows(int place, LevelMatch levels)
    {
        (OverallFit own, OverallFit wanted) = (Conditions[place].Overall, Reference.Overall);
        List<ConditionRatio> rows = [];
        foreach (Quantity basis in wanted.Table.Quantities)
        {
            int? from = levels.Partner(basis.Key.Level!.Value);
            int? to = basis.Key.To is int entered ? levels.Partner(entered) : null;
            if (own.Table.Find(basis.Key with { Level = from, To = to }) is { } found && Conditions[place].Measures(found) && Reference.Measures(basis))
            {
                rows.Add(Row(place, new(found, own.Sampling), new(basis, wanted.Sampling)));
            }
        }

        // Only a condition with other levels was fitted apart.
        if (!AreAlike(own.Reading.Resolution, wanted.Reading.Resolution) && rows.RemoveAll(row => row.Key.Kind == QuantityKind.Transition) > 0)
        {
            warnings.Add($"The levels of {Label(Conditions[place].Name)} need another resolution than those of {Label(Reference.Name)}, "
                + "so the steps that they share get no ratio either. Give one -Resolution.");
        }

        return rows;
    }

    /// <summary>None unless the states pair clearly. Where they are as many, the fit also takes the reference's numbers for them.</summary>
    private List<ConditionRatio> StateRows(int place)
    {
        (EnsembleFit fit, EnsembleFit wanted) = (Matched[place], Matched[reference]);
        (string name, string basisName) = (Label(Conditions[place].Name), Label(Reference.Name));
        if (fit.StateCount == 1 && wanted.StateCount == 1)
        {
            return [];
        }

        if (WhyNoStates(Conditions[place]) is { } reason)
        {
            warnings.Add($"The states of {name} and {basisName} are not compared. {reason}");
            return [];
        }

        var match = StateMatch.Of(wanted.Kinetics, fit.Kinetics, wanted.StateCount);
        fit = Matched[place] = fit.Renumbered(new(match.Order));
        if (!match.IsClear)
        {
            warnings.Add($"The states of {name} and {basisName} are not compared. They can be paired in several ways nearly as well.");
            return [];
        }

        if (!match.Order.SequenceEqual(match.Order.Order()))
        {
            string order = Words.List(match.Order.Select(state => Words.Whole(state + 1)));
            Renumberings.Add($"The states {order} of {name} are numbered from 1 here, in that order.");
        }

        (Sampling ownUnits, Sampling basisUnits) = (SamplingOf(fit), SamplingOf(wanted));
        List<ConditionRatio> rows =
        [
            .. from basis in Comparable(wanted.Kinetics)
               let own = fit.Kinetics.Find(basis.Key)
               where own is not null
               select Row(place, new(own, ownUnits), new(basis, basisUnits)),
        ];
        if (rows.Count < Math.Max(Comparable(fit.Kinetics).Count(), Comparable(wanted.Kinetics).Count()))
        {
            warnings.Add($"Some switches are seen in only one of {name} and {basisName}, and have no row. "
                + "To compare them, fit both with Measure-VbDcmmEnsemble -Switching Shared.");
        }

        return rows;
    }

    private string? WhyNoStates(ComparedCondition condition)
    {
        (EnsembleFit fit, EnsembleFit wanted) = (condition.Own, Reference.Own);
        return condition.Lender is not null || Reference.Lender is not null ? "One of them does not show all the levels by itself."
            : fit.StateCount != wanted.StateCount
                ? Invariant($"Their numbers differ: {fit.StateCount} and {wanted.StateCount}. Compare-VbDcmmCondition -StateCount fits all with one number.")
            : !AreAlike(fit.Resolution, wanted.Resolution) ? "They were not timed in the same bin, which alone changes the rates. Give one -Resolution."
            : !HasErrors(fit) || !HasErrors(wanted) ? "An earlier version fitted them, and did not keep their errors. Pipe in the Fits instead."
            : null;
    }

    private ConditionRatio Row(int place, Side own, Side basis)
    {
        Doubt doubt = own.OfLogarithm + basis.OfLogarithm;
        (Bounded above, Bounded below) = (own.WithLimits, basis.WithLimits);
        double logRatio = Math.Log(above.Value / below.Value);
        bool isLimit = own.IsLimit || basis.IsLimit;
        (ComparedCondition condition, QuantityKey key) = (Conditions[place], own.Quantity.Key);
        return new()
        {
            Condition = condition.Name,
            Reference = Reference.Name,
            Places = (place, reference),
            Key = basis.Quantity.Key,
            FromLevel = key.Level is int from ? condition.Levels[from] : null,
            ToLevel = key is { Kind: QuantityKind.Transition, To: int to } ? condition.Levels[to] : null,
            Own = above,
            OfReference = below,
            Lower = isLimit ? above.Lower / below.Upper : Math.Exp(logRatio - doubt.Reach),
            Upper = isLimit ? above.Upper / below.Lower : Math.Exp(logRatio + doubt.Reach),
            PValue = isLimit ? double.NaN : doubt.PValue(logRatio),
            DegreesOfFreedom = doubt.Freedom,
            ErrorSource = (ErrorSource)Math.Min((int)own.Units.Source, (int)basis.Units.Source),
            Determined = own.Quantity.IsDetermined && basis.Quantity.IsDetermined,
            Unit = key.Kind switch { QuantityKind.Occupancy => "", QuantityKind.Lifetime => condition.TimeUnit, _ => $"1/{condition.TimeUnit}" },
        };
    }

    /// <summary>One side of a ratio.</summary>
    private sealed record Side(Quantity Quantity, Sampling Units)
    {
        private readonly Doubt doubt = Units.Of(Quantity);

        public bool IsLimit => Quantity.IsTooFast || Quantity.IsUnseen;

        public Bounded WithLimits => IsLimit ? Quantity.Estimate : Quantity.Within(doubt.Reach);

        /// <summary>The doubt about ln of the value. For an occupancy p, d ln p = (1 - p) d logit p.</summary>
        public Doubt OfLogarithm =>
            Quantity.Key.Kind == QuantityKind.Occupancy ? doubt with { Variance = doubt.Variance * Math.Pow(1 - Quantity.Estimate.Value, 2) } : doubt;
    }
}
