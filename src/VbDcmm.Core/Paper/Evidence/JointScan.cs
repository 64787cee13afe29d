using MathNet.Numerics;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Paper.Evidence;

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
        return Run(FrameMeasurement.ForStates([new(trace)], joint, workers, progress: null), joint, settings, workers);
    }

    /// <param name="signal">One recording.</param>
    /// <param name="joint">From <see cref="EnsembleSettings.ForOneMolecule"/>.</param>
    /// <param name="settings">What the fits will say that made them.</param>
    /// <param name="workers">The threads.</param>
    public static DcmmFit Run(FrameMeasurement signal, EnsembleSettings joint, EvidenceSettings settings, Workers workers)
    {
        var fitter = new ModelFitter(signal.OneState, joint, workers);
        var search = new StateSearch(fitter);
        List<StateModel> models = [search.Homogeneous()];
        while (models.Count < settings.MaxStateCount && models[0].Shape.LevelCount > 1)
        {
            models.Add(search.Grow(models[^1], models[0]));
        }

        IEnumerable<StateModel> allowed = models.Skip(Math.Min(settings.MinStateCount, models.Count) - 1);
        DcmmFit[] fits = [.. allowed.Select(model => Report(model, signal, settings, workers))];
        return ModelFamily.Choose(fits, beatsChance: (_, _, lead) => lead > StateSearch.ClearLead);
    }

    private static DcmmFit Report(StateModel model, FrameMeasurement signal, EvidenceSettings settings, Workers workers)
    {
        // The fit of one molecule lists the states that it visits first.
        var reading = StateReading.Of(model, workers);
        DecodedTrace decoded = FramePaths.OfStates(signal.Model, reading, settings.Decoder, workers)[0];
        int[] visited = [.. reading.Order.Where((_, state) => decoded.States.AsSpan().Contains((byte)(state + 1)))];
        if (visited.Length < reading.Order.Length)
        {
            reading = reading with { Order = [.. visited.Union(reading.Order)] };
            decoded = FramePaths.OfStates(signal.Model, reading, settings.Decoder, workers)[0];
        }

        GeneratorReader reader = reading.Reader() with { Visited = [.. Enumerable.Range(0, visited.Length)] };
        KineticTable table = new KineticTable(reading.Read(reader, signal.InputOrder, workers)).WithProbabilities(decoded.Filtered.Trace.FrameTime ?? 1);
        DcmmFit fit = new MemberFits(reading, table, settings).Of(recording: 0, decoded);
        List<string> doubts = [.. signal.Warnings(model.Fit), .. table.Warning is { } tooFast ? [tooFast] : Array.Empty<string>()];
        if (signal.MissedLevelCount is int levels)
        {
            doubts.Add(Invariant($"The signal has {levels} levels, and a missed level looks like a hidden state. Give -LevelCount {levels}."));
        }

        if (fit.StateCount > 1 && signal.Objection is not null)
        {
            doubts.Add("No bin resolves its levels, and its noise is not plain, so the states may only draw the shape of the noise.");
        }

        if (fit.StateCount > 1 && LastingStates.Of(model.Fit).Max() + 1 < model.SubStateCount)
        {
            doubts.Add("Some states last for under three typical dwells. They shape single dwells: do not take them for dynamic disorder.");
        }

        if (model.Fit.StopReason == StopReason.IterationCap)
        {
            doubts.Add(Invariant($"The fit for K = {model.SubStateCount} stopped at the cap of {settings.MaxIterations} passes. Raise -MaxIterations."));
        }

        double evidence = model.Evidence + signal.UnseenEvidence;
        return fit with
        {
            Kinetics = table,
            Occupancy = new([.. fit.Occupancy.Take(fit.StateCount)]),
            Bound = evidence - SpecialFunctions.FactorialLn(model.SubStateCount),
            F = evidence,
            Evidence = evidence - SpecialFunctions.FactorialLn(model.SubStateCount - fit.StateCount),
            Warnings = new([.. doubts]),
        };
    }
}
