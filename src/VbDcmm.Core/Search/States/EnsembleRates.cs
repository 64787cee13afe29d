using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Search.States;

/// <summary>The three tables of an ensemble's rates.</summary>
internal enum RateTable
{
    States,
    Overall,
    SubStates,
}

/// <summary>An ensemble's rates as rows: each state's transitions, then the switches.</summary>
internal sealed class EnsembleRates(EnsembleFit fit, KineticRate[] rows) : IAnalysisResult
{
    public string Name => fit.Name;

    public IReadOnlyList<KineticRate> Rows => rows;

    public ValueList<string> Warnings => new(
        fit.LevelCount < 2 ? ["It has one level, so it has no rates."]
        : rows.Any(row => double.IsNaN(row.Rate)) ? ["Some rates are NaN: an earlier version could not fit them. Fit the traces again."]
        : []);

    /// <param name="fit">The ensemble.</param>
    /// <param name="table">Which of its rates.</param>
    /// <param name="bootstrap">Null for its own limits.</param>
    /// <exception cref="VbDcmmException">The fit has too few molecules to resample, or was stored without what is asked for.</exception>
    public static EnsembleRates Of(EnsembleFit fit, RateTable table = RateTable.States, Bootstrap? bootstrap = null)
    {
        KineticTable kinetics = table switch
        {
            RateTable.Overall => fit.Overall ?? (fit.StateCount == 1 ? fit.Kinetics : throw NeedsRefit(fit, "OverallNeedsRefit", "fit the overall rates")),
            RateTable.SubStates => fit.WholeModel ?? fit.Kinetics,
            _ => fit.Kinetics,
        };
        if (bootstrap is not null && fit.TraceCount < Bootstrap.FewestMolecules)
        {
            throw Bootstrap.NeedsMolecules(fit.Name, fit.TraceCount);
        }

        if (bootstrap is not null && kinetics.Quantities.Any(quantity => quantity.Influences.Length == 0))
        {
            throw NeedsRefit(fit, "BootstrapNeedsRefit", "keep each molecule's term");
        }

        // An older version kept no expected events.
        PathEvents? decoded = fit.SavedSummary is null ? null : fit.Members.Events;
        bool byLevel = kinetics.Quantities.Any(quantity => quantity.Key is { Kind: QuantityKind.Switch, Level: not null });
        IEnumerable<Quantity> rates = kinetics.Quantities.Where(quantity =>
            quantity.Key.Kind == QuantityKind.Transition || (quantity.Key.Kind == QuantityKind.Switch && quantity.Key.Level.HasValue == byLevel));
        KineticRate[] rows = [.. rates.Select(quantity => Row(fit, quantity, decoded, bootstrap))];
        return new(fit, table == RateTable.Overall ? [.. rows.Select(row => row with { Kind = RateKind.Overall, State = null })] : rows);
    }

    /// <summary>The overall rates, if it has them, and then those of its states.</summary>
    public static KineticRate[] WithOverall(EnsembleFit fit) => [.. fit.Overall is null ? [] : Of(fit, RateTable.Overall).Rows, .. Of(fit).Rows];

    private static VbDcmmException NeedsRefit(EnsembleFit fit, string id, string lack) =>
        new(id, fit.Name, $"An earlier version made it, and did not {lack}.", "Pipe its Fits to Measure-VbDcmmEnsemble.");

    private static KineticRate Row(EnsembleFit fit, Quantity quantity, PathEvents? decoded, Bootstrap? bootstrap)
    {
        (QuantityKind kind, int state, int? level, int? to) = quantity.Key;
        bool transition = kind == QuantityKind.Transition;
        Bounded? resampled = bootstrap?.Limits(quantity.Estimate.Value, quantity.Error, quantity.Influences);
        bool byMolecules = decoded is null && fit.TraceCount >= Bootstrap.FewestMolecules;
        return new(fit.Name, fit.Condition, fit.FrameTime)
        {
            Kind = transition ? RateKind.Transition : RateKind.Switch,
            State = transition ? state + 1 : null,
            Level = transition ? null : level + 1,
            From = (transition ? level!.Value : state) + 1,
            To = to!.Value + 1,
            Probability = quantity.Probability,
            ApparentRate = quantity.Probability / (fit.FrameTime ?? 1),
            Rate = quantity.Estimate.Value,
            Lower = (resampled ?? quantity.Estimate).Lower,
            Upper = (resampled ?? quantity.Estimate).Upper,
            Interval = resampled is not null ? IntervalMethod.Bootstrap : byMolecules ? IntervalMethod.Molecules : IntervalMethod.Variational,
            EventCount = decoded?.Count(quantity.Key) ?? (quantity.IsUnseen ? 0 : (int)Math.Round(quantity.Events)),
            IsUnseen = decoded is null || quantity.IsDetermined ? quantity.IsUnseen : null,
            IsLowerLimit = quantity.IsTooFast,
        };
    }
}
