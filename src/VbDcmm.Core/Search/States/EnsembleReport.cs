using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Results;
using static System.FormattableString;

namespace VbDcmm.Search.States;

/// <summary>Turns what a search for states has found, in recordings of any kind, into a result.</summary>
/// <param name="signal">The recordings, with their instrument.</param>
/// <param name="fitter">Has made the models.</param>
/// <param name="rivals">What was found.</param>
/// <param name="settings">What the user asked for.</param>
/// <param name="workers">The threads.</param>
internal sealed class EnsembleReport(IMeasurement signal, ModelFitter fitter, Rivals rivals, EnsembleSettings settings, Workers workers)
{
    private readonly StateModel chosen = rivals.Chosen;

    /// <summary>Searches the states, and reports them.</summary>
    /// <param name="signal">The recordings, with their instrument.</param>
    /// <param name="settings">Which models are allowed.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="progress">Is told what is being fitted.</param>
    /// <param name="warnings">What was said about the input.</param>
    public static EnsembleFit Make(IMeasurement signal, EnsembleSettings settings, Workers workers, Action<string>? progress, IEnumerable<string> warnings)
    {
        settings = signal.Suited(settings);
        EnsembleSettings allowed = signal.Objection is { BarsStates: true } ? settings with { MaxStateCount = settings.MinStateCount } : settings;
        var fitter = new ModelFitter(signal.OneState, allowed, workers);
        var report = new EnsembleReport(signal, fitter, Rivals.Of(fitter, progress), settings, workers);
        progress?.Invoke("Checking the model, and finding limits and paths");
        return report.Assemble(warnings);
    }

    private EnsembleFit Assemble(IEnumerable<string> warnings)
    {
        Fit leading = rivals.ContinuumLeads ? rivals.Continuum!.Fit : chosen.Fit;
        SignalReading levels = signal.Read(chosen.Fit);

        // The copies have a seed of their own, so that no verdict depends on that of the search.
        CheckContext context = signal.ContextFor(name: "", workers);
        context = chosen.StateCount == settings.MaxStateCount ? context
            : context with { MoreStates = Invariant($"-MinStateCount {chosen.StateCount + 1} to see whether the rates hold") };
        (ModelCheck[] checks, EnsembleFit molecules) = workers.Both(() => signal.Check(leading, context), () => ReadOut(levels.Step));
        var judgement = new Judgement(settings, levels.Levels.Length, rivals.Verdict)
        {
            MissedLevelCount = signal.MissedLevelCount,
            Objection = signal.Objection is { OnlyToDisorder: true } && rivals.Verdict == DisorderVerdict.NoDisorder ? null : signal.Objection?.Reason,
            IsForced = rivals.IsForced,
            SignalMisfit = levels.Resolution is null ? Array.Find(checks, check => check.MayImitateDisorder)?.Advice : null,
        };
        StateModel[] rungs = rivals.Ladder.Rungs;
        CountSupport? support = rivals.Ladder.IsCapped || rungs.Length == 1 ? null : CountSupport.Of(rungs, chosen.StateCount);
        EnsembleModel model = Describe(chosen);
        return molecules with
        {
            Settings = settings,
            Verdict = judgement.Verdict,
            Reason = judgement.Reason,
            Levels = new(levels.Levels),
            SecondAcceptorShares = new(levels.SecondAcceptorShares),
            Brightness = new(levels.Brightness),
            FrameTime = context.Timed ? levels.Step : null,
            Widths = new(levels.Widths ?? Array.ConvertAll(levels.Levels, _ => double.NaN)),
            LevelSpread = new(levels.LevelSpread ?? new double[levels.Levels.Length]),
            Resolution = levels.Resolution,
            ShutLevel = levels.ShutLevel,
            Histograms = levels.Histograms,
            OverallSpread = rivals.Wide?.RateSpread(0) ?? 0,
            Evidence = model.Evidence,
            EvidenceGain = rungs.Skip(1).Max(other => (double?)other.Evidence) - rungs[0].Evidence,
            StateCountSupport = support?.Share,
            StatesInHalf = support?.InHalf,
            IsCapped = rivals.Ladder.IsCapped,
            ContinuumGain = rivals.Continuum?.Evidence - chosen.Evidence,
            ContinuumSpread = rivals.ContinuumSpread,
            ContinuumTime = rivals.ContinuumTime,
            Exposure = levels.Exposure ?? Exposure.Instant,
            NoiseModel = levels.NoiseModel,
            Baseline = levels.Baseline ?? BaselineModel.Fixed,
            Hum = levels.Hum ?? 0,
            Switching = model.Switching,
            RateModel = model.RateModel,
            StopReason = model.StopReason,
            Models = new([.. Models().Select(other => other with { Condition = molecules.Condition })], "models"),
            Checks = new([.. checks.Select(check => check with { Name = molecules.Name })], "checks"),
            Warnings = new([.. Doubts(judgement, checks), .. warnings, .. signal.Warnings(chosen.Fit)]),
        };
    }

    /// <summary>The states' own rates come from the fit of them alone, unless sub-states are resolved. Lifetimes come from the whole model.</summary>
    private EnsembleFit ReadOut(double step)
    {
        StateModel alone = fitter.StatesAlone(chosen);
        var states = StateReading.Of(alone, workers);
        StateReading whole = alone == chosen ? states : StateReading.Of(chosen, workers);
        bool pools = fitter.ResolvesSubStates && chosen.SubStateCount > 1;
        StateModel shared = fitter.Overall(rivals.Homogeneous, pools ? chosen : alone);
        StateReading overall = shared == alone ? states : shared == chosen ? whole : StateReading.Of(shared, workers);
        int Reported(int subState) => Array.IndexOf(states.Order, chosen.Groups[subState]);
        Quantity[] Read(StateReading reading, Func<QuantityKey, bool>? wanted = null, int[]? stateOfNode = null) =>
            reading.Read(reading.Reader(stateOfNode), signal.InputOrder, workers, wanted);

        int[] lumps = [.. chosen.Fit.Model.Kinetics.Nodes.Select(node => Reported(node.State))];
        KineticTable table = alone == chosen ? new(Read(states))
            : pools ? new(Read(whole, wanted: null, lumps))
            : new([.. Read(states, key => key.Kind == QuantityKind.Transition), .. Read(whole, key => key.Kind != QuantityKind.Transition, lumps)]);
        whole = whole with { Order = [.. whole.Order.OrderBy(Reported)] };
        var sampling = new Sampling([.. signal.InputOrder.Select(place => ((string?)null, chosen.Fit.Model.Instrument.Recordings[place].Duration))]);
        KineticTable Finished(KineticTable own) => own.Widened(sampling).WithProbabilities(signal.Recordings[0].IsTimed ? step : 1);
        return new(Finished(table), signal.Decode(states with { Whole = (chosen.Fit, lumps) }, table, settings.ToScan(), workers))
        {
            Overall = Finished(new(Read(overall, wanted: null, stateOfNode: new int[shared.Fit.Model.Kinetics.Nodes.Count]))),
            WholeModel = alone == chosen ? null : Finished(new(Read(whole))),
            Occupancy = new([.. states.Order.Select((_, state) => table.Find(QuantityKey.Occupancy(state))?.Estimate.Value ?? 1)]),
            RateSpread = new(Array.ConvertAll(states.Order, alone.RateSpread)),
            ScatterIsBound = alone.ScatterIsBound,
            SlowState = new(Array.ConvertAll(whole.Order, subState => Reported(subState) + 1)),
        };
    }

    private IEnumerable<EnsembleModel> Models() => signal.OtherLevelCounts
        .Select(fit => Describe(fit, ((StateKinetics)fit.Model.Kinetics).Shape) with { PassedOver = WhyNotLevels(fit) })
        .Concat(fitter.Tried.Select(Describe))
        .OrderBy(model => (model.LevelCount, model.SubStateCount));

    private string? WhyNotLevels(Fit fit) =>
        !settings.LevelCount.Contains(fit.Model.Instrument.LevelCount) ? "-LevelCount does not allow it."
        : fit.Evidence <= chosen.Evidence + signal.UnseenEvidence ? null
        : fit.Model.Instrument.LevelCount > chosen.Shape.LevelCount ? "Its further levels are not resolved."
        : "Its baseline or its noise follows the jumps.";

    private EnsembleModel Describe(StateModel model) => Describe(model.Fit, model.Shape) with
    {
        StateCount = model.Fit == chosen.Fit ? chosen.StateCount : model.StateCount,
        Evidence = model.Evidence + signal.UnseenEvidence,
        Chosen = model.Fit == chosen.Fit,
        PassedOver = model.StateCount < Math.Min(settings.MinStateCount, chosen.StateCount) ? "It has too few states."
            : model.Evidence <= chosen.Evidence ? null
            : model.StateCount > settings.MaxStateCount ? "It has too many states."
            : model.Shape.MostScatter > chosen.Shape.MostScatter ? "Its molecules scatter too widely to be in one state."
            : "It leads by too little.",
    };

    private EnsembleModel Describe(Fit fit, StateShape shape) => new()
    {
        StateCount = shape.StateCount,
        SubStateCount = shape.StateCount,
        LevelCount = shape.LevelCount,
        Exposure = signal.Read(fit).Exposure ?? Exposure.Instant,
        Switching = shape switch
        {
            { Switches: Switches.None } or { Groups: not null } => SwitchingModel.None,
            { Switches: Switches.ByLevel } => SwitchingModel.ByLevel,
            _ => SwitchingModel.Shared,
        },
        RateModel = shape.RatesScatter ? RateModel.PerTrace : RateModel.Shared,
        StartsAtEquilibrium = shape.AtEquilibrium,
        Evidence = fit.Evidence,
        StopReason = fit.StopReason,
    };

    private IEnumerable<string> Doubts(Judgement judgement, ModelCheck[] checks)
    {
        if (judgement is { Reason: { } reason, IsOneStateRequest: false })
        {
            yield return $"Undecided. {reason}";
        }

        // Whoever asks for one state knows that it may not describe the dwells.
        ModelCheck[] failed = Array.FindAll(checks, check => !check.Passed && (check.MayImitateDisorder || fitter.Settings.MaxStateCount > 1));
        if (failed.Length > 0)
        {
            string advice = judgement.Reason is null ? $" {failed[0].Advice}" : "";
            yield return $"The model does not reproduce all of the data ({string.Join(", ", failed.Select(check => check.Check))}).{advice}";
        }

        if (rivals.Ladder.IsCapped && settings.MaxStateCount > settings.MinStateCount)
        {
            yield return Invariant($"The evidence still rises beyond {chosen.StateCount} states, the most that were allowed (-MaxStateCount).");
        }

        if (rivals.Ladder.OddMolecules is [_, ..] odd && chosen.StateCount == 1)
        {
            yield return chosen.OddWarning("state", odd);
        }

        if (chosen.Fit.StopReason == StopReason.IterationCap)
        {
            yield return Invariant($"The fit stopped at the cap of {settings.MaxIterations} passes. Raise -MaxIterations.");
        }
    }
}
