using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Results;
using static System.FormattableString;

namespace VbDcmm.Search.States;

/// <summary>Searches the hidden states of recordings of any kind, and turns what was found into a result.</summary>
internal sealed class EnsembleReport
{
    private readonly IEnsembleSignal signal;
    private readonly EnsembleSettings settings;
    private readonly StateSearch search;
    private readonly Rivals rivals;
    private readonly Candidate chosen;
    private readonly double[]? support;

    private EnsembleReport(IEnsembleSignal signal, EnsembleSettings settings, Workers workers, Action<string>? progress)
    {
        (this.signal, this.settings) = (signal, settings);
        search = signal.Search ?? new(signal, settings, workers, progress);
        progress?.Invoke("Fitting a continuum of rates");
        rivals = new(search);
        chosen = rivals.Chosen.Refine();
        foreach (Candidate model in BestOfCount.Where(model => !chosen.IsLarge && !model.IsLarge && CountSupport.MayCompete(model, chosen)))
        {
            model.Refine();
        }

        // Resamples choose as the search did, which compares large models roughly.
        double Compared(Candidate model) => chosen.IsLarge ? model.RoughEvidence : model.Evidence;
        support = CountSupport.Of([.. BestOfCount.Select(model => (model.StateCount, Compared(model), model.Fit.RecordingTerms))]);
    }

    private IEnumerable<Candidate> BestOfCount => search.BestOfCount.Select(model => model.StateCount == chosen.StateCount ? chosen : model);

    /// <param name="signal">The recordings, with their instrument.</param>
    /// <param name="settings">Which models are allowed.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="progress">Is told what is being fitted.</param>
    /// <param name="warnings">What was said about the input.</param>
    public static EnsembleFit Make(
        IEnsembleSignal signal, EnsembleSettings settings, Workers workers, Action<string>? progress, IEnumerable<string> warnings)
    {
        var report = new EnsembleReport(signal, settings, workers, progress);
        progress?.Invoke("Checking the model, and finding limits and paths");
        (ModelCheck[] checks, (EnsembleFit molecules, int[] order)) =
            workers.Both(() => signal.Check(report.chosen.Fit), () => signal.ReadMolecules(report.chosen));
        return report.Assemble(molecules, order, checks, warnings);
    }

    private EnsembleFit Assemble(EnsembleFit molecules, int[] order, ModelCheck[] checks, IEnumerable<string> warnings)
    {
        SignalReading levels = signal.Read(chosen.Fit);
        var judgement = new Judgement(rivals.Finding, settings, levels.Levels.Length)
        {
            MissedLevelCount = signal.MissedLevelCount,
            Objection = signal.Objection,
            IsForced = rivals.IsForced,
            RestsOnUnmeasuredState = rivals.RestsOnUnmeasuredState || HasMovedLevels(levels),
            SignalMisfit = Array.Find(checks, check => check.MayImitateDisorder)?.Advice,
        };
        string? condition = molecules.Condition;
        EnsembleModel model = Describe(chosen);
        EnsembleFit result = molecules with
        {
            Settings = settings,
            Verdict = judgement.Verdict,
            Reason = judgement.Reason,
            Levels = new(levels.Levels),
            Widths = new(levels.Widths),
            LevelSpread = new(levels.LevelSpread),
            Occupancy = new([.. order.Select((_, state) => molecules.Kinetics.Find(QuantityKey.Occupancy(state))?.Estimate.Value ?? 1)]),
            RateSpread = new(Array.ConvertAll(order, RateSpread)),
            SlowState = new(SlowStates(order)),
            Evidence = chosen.Evidence,
            EvidenceGain = BestOfCount.Skip(1).Max(other => (double?)other.Evidence) - BestOfCount.First().Evidence,
            StateCountSupport = support?[chosen.StateCount - 1],
            ContinuumGain = rivals.Continuum?.Evidence - chosen.Evidence,
            ContinuumSpread = rivals.ContinuumSpread,
            ContinuumTime = rivals.ContinuumTime,
            Exposure = levels.Exposure,
            NoiseModel = levels.NoiseModel,
            Baseline = levels.Baseline,
            Hum = levels.Hum,
            Switching = model.Switching,
            RateModel = model.RateModel,
            StopReason = model.StopReason,
            Models = new([.. Models().Select(other => other with { Condition = condition })], "models"),
            Checks = new(checks, "checks"),
            Warnings = new([.. Doubts(judgement, checks, molecules.Kinetics), .. warnings, .. signal.Warnings]),
        };

        // With one state a further level also imitates states, so it counts only if it beats them.
        bool finerLevels = signal.HasFinerStructure && signal.OtherLevelCounts.Any(other => other.Evidence > chosen.Evidence);
        return result with { Summary = EnsembleSummary.Of(result, rivals.ContinuumLeads, finerLevels) };
    }

    /// <summary>States that are too fast to measure show the signal between the levels. If they push a level off its peak, that is all they do.</summary>
    private bool HasMovedLevels(SignalReading levels)
    {
        SignalReading oneState = signal.Read(signal.OneState);
        return StateStart.Of(chosen.Fit).Transitions.Any(rates => rates.Max() > chosen.Shape.FastestMeasured)
            && Enumerable.Range(0, levels.Levels.Length).Any(level => Math.Abs(levels.Levels[level] - oneState.Levels[level]) > oneState.Widths[level]);
    }

    /// <summary>Numbers the groups of fast sub-states from 1, in the order of the reported states.</summary>
    private int[] SlowStates(int[] order)
    {
        List<int> groups = [.. order.Select(state => rivals.Groups[state]).Distinct()];
        return Array.ConvertAll(order, state => groups.IndexOf(rivals.Groups[state]) + 1);
    }

    /// <summary>The root mean square of the spreads of one state's ln(rate)s.</summary>
    private double RateSpread(int state) => Math.Sqrt(StateKinetics.Pairs(chosen.Shape.LevelCount)
        .Select(pair => chosen.Fit.Estimate.Scatters.GetValueOrDefault(StateKinetics.ScatterName(chosen.Shape, state, pair.From, pair.To))?.Spread ?? 0)
        .DefaultIfEmpty()
        .Average(spread => spread * spread));

    private IEnumerable<EnsembleModel> Models() => signal.OtherLevelCounts
        .Select(fit => Describe(fit, ((StateKinetics)fit.Model.Kinetics).Shape) with { PassedOver = WhyNotLevels(fit) })
        .Concat(search.Tried.Select(Describe))
        .OrderBy(model => (model.LevelCount, model.StateCount));

    private string? WhyNotLevels(Fit fit) =>
        !settings.LevelCount.Contains(fit.Model.Instrument.LevelCount) ? "-LevelCount does not allow it."
        : fit.Evidence <= chosen.Evidence ? null
        : fit.Model.Instrument.LevelCount > chosen.Shape.LevelCount ? "Its further levels are not resolved."
        : "Its baseline or its noise follows the jumps.";

    private EnsembleModel Describe(Candidate model) => Describe(model.Fit, model.Shape) with
    {
        Evidence = model.Evidence,
        Chosen = model == chosen,
        PassedOver = model.StateCount < Math.Min(settings.MinStateCount, chosen.StateCount) ? "It has too few states."
            : model.Evidence > chosen.Evidence ? "It leads by too little."
            : null,
    };

    private EnsembleModel Describe(Fit fit, StateShape shape) => new()
    {
        StateCount = shape.StateCount,
        LevelCount = shape.LevelCount,
        Exposure = signal.Read(fit).Exposure,
        Switching = shape.Switches switch
        {
            Switches.None => SwitchingModel.None,
            Switches.ByLevel => SwitchingModel.ByLevel,
            _ => SwitchingModel.Shared,
        },
        RateModel = shape.RatesScatter ? RateModel.PerTrace : RateModel.Shared,
        StartsAtEquilibrium = shape.AtEquilibrium,
        Evidence = fit.Evidence,
        StopReason = fit.StopReason,
    };

    private IEnumerable<string> Doubts(Judgement judgement, ModelCheck[] checks, KineticTable table)
    {
        if (judgement.Reason is { } reason)
        {
            yield return $"Undecided. {reason}";
        }

        if (Array.FindAll(checks, check => !check.Passed) is [var first, ..] failed)
        {
            string advice = judgement.Reason is null ? $" {first.Advice}" : "";
            yield return $"The model does not reproduce all of the data ({string.Join(", ", failed.Select(check => check.Check))}).{advice}";
        }

        if (table.Warning is { } tooFast)
        {
            yield return tooFast;
        }

        if (chosen.StateCount == settings.MaxStateCount && settings.MaxStateCount > settings.MinStateCount)
        {
            yield return Invariant($"The evidence still rises at {chosen.StateCount} states, the most that were tried (-MaxStateCount), so there may be more.");
        }

        if (chosen.Fit.StopReason == StopReason.IterationCap)
        {
            yield return Invariant($"The fit stopped at the cap of {settings.MaxIterations} passes. Raise -MaxIterations.");
        }
    }
}
