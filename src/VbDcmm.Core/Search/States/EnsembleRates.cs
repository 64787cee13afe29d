using VbDcmm.Paper.Evidence;
using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.Search.States;

/// <summary>An ensemble's rates as rows: each state's transitions, then the switches.</summary>
internal sealed class EnsembleRates : IAnalysisResult
{
    private readonly EnsembleFit fit;
    private readonly Dictionary<QuantityKey, int> events = [];
    private readonly List<string> warnings = [];

    private EnsembleRates(EnsembleFit fit, Bootstrap? bootstrap)
    {
        this.fit = fit;
        foreach (DcmmFit member in fit.Fits)
        {
            CountEvents(member.Filtered.LevelPath.Span, member.StatePath.Span);
        }

        foreach (PhotonFit burst in fit.Bursts)
        {
            // The other laser's photons make no gap.
            CountEvents([.. burst.LevelPath.Where(level => level > 0)], [.. burst.StatePath.Where(state => state > 0)]);
        }

        bool byLevel = fit.Switching == SwitchingModel.ByLevel;
        Rows =
        [
            .. fit.Kinetics.Quantities
                .Where(quantity => quantity.Key.Kind == QuantityKind.Transition
                    || (quantity.Key.Kind == QuantityKind.Switch && quantity.Key.Level.HasValue == byLevel))
                .Select(quantity => Row(quantity, bootstrap)),
        ];
        warnings.AddRange(fit.LevelCount < 2 ? ["It has one level, so it has no rates."] : []);
        warnings.AddRange(Rows.Any(row => double.IsNaN(row.Rate)) ? ["Some rates are NaN: an earlier version could not fit them. Fit the traces again."] : []);
    }

    public string Name => fit.Name;

    public IReadOnlyList<KineticRate> Rows { get; }

    public ValueList<string> Warnings => new([.. warnings]);

    public static EnsembleRates Of(EnsembleFit fit) => new(fit, bootstrap: null);

    /// <exception cref="VbDcmmException">The fit has too few molecules, or was stored without their terms.</exception>
    public static EnsembleRates Resampled(EnsembleFit fit, Bootstrap bootstrap)
    {
        if (fit.TraceCount < Bootstrap.FewestMolecules)
        {
            throw Bootstrap.NeedsMolecules(fit.Name, fit.TraceCount);
        }

        return fit.Kinetics.Quantities.All(quantity => quantity.Influences.Length > 0) ? new(fit, bootstrap) : throw new VbDcmmException(
            "BootstrapNeedsRefit", fit.Name, "An earlier version made it, and did not keep each molecule's term.", "Pipe its Fits to Measure-VbDcmmEnsemble.");
    }

    /// <summary>The steps of one kind on all the decoded paths.</summary>
    public int EventCount(QuantityKey key) => events.GetValueOrDefault(key);

    private KineticRate Row(Quantity quantity, Bootstrap? bootstrap)
    {
        (QuantityKind kind, int state, int? level, int? to) = quantity.Key;
        bool transition = kind == QuantityKind.Transition;
        Bounded? resampled = bootstrap?.Limits(quantity.Estimate.Value, quantity.Error, quantity.Influences);
        return new(Name, fit.Condition, fit.FrameTime)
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
            Interval = resampled is null ? IntervalMethod.Variational : IntervalMethod.Bootstrap,
            EventCount = EventCount(quantity.Key),
            IsDetermined = quantity.IsDetermined,
            IsLowerLimit = quantity.IsTooFast,
        };
    }

    private void CountEvents(ReadOnlySpan<byte> levels, ReadOnlySpan<byte> states)
    {
        void Add(QuantityKey key) => events[key] = EventCount(key) + 1;
        for (int t = 0, last = -1; t < levels.Length; last = levels[t] > 0 ? t : last, t++)
        {
            // States outlast gaps, so a switch counts across one. A transition does not.
            if (levels[t] > 0 && last >= 0 && states[t] != states[last])
            {
                Add(QuantityKey.Switch(states[last] - 1, states[t] - 1));
                Add(QuantityKey.Switch(states[last] - 1, states[t] - 1, levels[t] - 1));
            }

            if (levels[t] > 0 && last >= 0 && last == t - 1 && levels[t] != levels[last])
            {
                Add(QuantityKey.Transition(states[last] - 1, levels[last] - 1, levels[t] - 1));
            }
        }
    }
}
