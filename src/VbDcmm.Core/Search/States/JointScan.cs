using MathNet.Numerics;
using VbDcmm.Fitting;
using VbDcmm.Instruments;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Search.States.Reading;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Search.States;

/// <summary>The evidence scan of one molecule, on its raw signal: noise, levels and states are fitted as one model.</summary>
internal static class JointScan
{
    /// <summary>Returns the fit that the evidence chooses; its <see cref="DcmmFit.Models"/> holds one for each K.</summary>
    /// <param name="trace">The signal.</param>
    /// <param name="settings">Null for the defaults.</param>
    /// <param name="levelCounts">The numbers of levels to choose among; null for 2.</param>
    /// <param name="instrument">Null to choose all from the data.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="VbDcmmException">A setting is out of range, or the trace is too short.</exception>
    public static DcmmFit Run(
        TimeTrace trace,
        EvidenceSettings? settings = null,
        IReadOnlyList<int>? levelCounts = null,
        InstrumentOptions? instrument = null,
        CancellationToken cancellation = default)
    {
        (settings ??= new()).Check();
        EnsembleSettings joint = EnsembleSettings.ForOneMolecule(settings, levelCounts ?? [2], instrument ?? new());
        joint.Check();
        var workers = new Workers(1, cancellation);
        return Run(new FrameSignal([new(trace)], joint, workers, progress: null), joint, settings, workers);
    }

    /// <param name="signal">One recording.</param>
    /// <param name="joint">From <see cref="EnsembleSettings.ForOneMolecule"/>.</param>
    /// <param name="settings">What the fits will say that made them.</param>
    /// <param name="workers">The threads.</param>
    public static DcmmFit Run(FrameSignal signal, EnsembleSettings joint, EvidenceSettings settings, Workers workers)
    {
        var search = new StateSearch(signal, joint, workers, everyCount: true);
        IEnumerable<Candidate> allowed = search.BestOfCount.Skip(Math.Min(settings.MinStateCount, search.BestOfCount.Count) - 1);
        DcmmFit[] fits = [.. allowed.Select(model => Report(model.Refine(), signal, settings, workers))];
        return ModelFamily.Choose(fits, beatsChance: (_, _, lead) => lead > StateSearch.ClearLead);
    }

    private static DcmmFit Report(Candidate model, FrameSignal signal, EvidenceSettings settings, Workers workers)
    {
        var reading = new FitReading(model, signal, settings, workers);
        DcmmFit fit = reading.Members[0];
        List<string> doubts = [.. signal.Warnings, .. reading.Table.Warning is { } tooFast ? [tooFast] : Array.Empty<string>()];
        if (signal.MissedLevelCount is int levels)
        {
            doubts.Add(Invariant($"The signal has {levels} levels, and a missed level looks like a hidden state. Give -LevelCount {levels}."));
        }

        if (fit.StateCount > 1 && FastStates.Groups(StateStart.Of(model.Fit), model.Shape.Resolution).Distinct().Count() < model.StateCount)
        {
            doubts.Add("Some states exchange faster than they jump, or within a few frames. They shape single dwells: do not take them for dynamic disorder.");
        }

        if (model.Fit.StopReason == StopReason.IterationCap)
        {
            doubts.Add(Invariant($"The fit for K = {model.StateCount} stopped at the cap of {settings.MaxIterations} passes. Raise -MaxIterations."));
        }

        return fit with
        {
            Kinetics = reading.Table,
            Occupancy = new([.. fit.Occupancy.Take(fit.StateCount)]),
            Bound = model.Evidence - SpecialFunctions.FactorialLn(model.StateCount),
            F = model.Evidence,
            Evidence = model.Evidence - SpecialFunctions.FactorialLn(model.StateCount - fit.StateCount),
            Warnings = new([.. doubts]),
        };
    }
}
