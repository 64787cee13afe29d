using VbDcmm.Formats.Results;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

// The fits of single traces. Beside an ensemble they are a draft at first: the number of levels is known only once the last trace
// is in, and the input may be too large to hold or impossible to read twice. So the journal keeps it, and the tables are made from there.
internal sealed partial class AnalysisRun
{
    /// <summary>An entry for each record of the draft; null for a fault.</summary>
    private readonly List<Draft?> drafts = [];

    /// <summary>Ensembles that were piped in, and wait for the draft to be settled.</summary>
    private readonly List<EnsembleFit> waiting = [];

    private bool isDrafting;

    private void Fit(object input, TraceOrigin? origin, bool piped)
    {
        Open(origin?.Shard);
        int seenStages = !piped ? 0 : input switch { TimeTrace => 1, DcmmFit => 3, _ => 2 };
        void Failed(Exception thrown) => Fail(VbDcmmException.From(thrown, Stages.NameOf(input)), origin);
        if (isDrafting)
        {
            fitting.Add(() => Analyze(input), done => AddDraft(done, new(seenStages, HasOpenLevels(input))), Failed);
        }
        else
        {
            fitting.Add(() => Analyze(input).WithOutcome(hasEnsemble: _ => false, trace => trace.Condition), done => Deliver(done, origin, seenStages), Failed);
        }
    }

    /// <summary>Results that are piped in are used as they are, but a shard could not know the levels of the whole.</summary>
    private bool HasOpenLevels(object input) => input is DcmmFit { StateProbability: null } fit
        ? Stages.OriginOf(fit) is { IsMerged: true } && LevelRange.IsOpen(fit.Filtered.Settings) && LevelRange.IsOpen(settings.Filter)
        : input is not (FilteredTrace or DcmmFit) && LevelRange.IsOpen(settings.Filter);

    private Fitted Analyze(object input)
    {
        if (input is DcmmFit given)
        {
            return new(given, ResultCodec.Encode(given), Resumed: false);
        }

        _ = input is VbDcmmException fault ? throw fault : Stages.Trace(input);
        object subject = input is FilteredTrace ? input : Stages.Trace(input);
        ulong key = ResultCodec.Key([subject]);
        bool Suits(DcmmFit fit) => isDrafting || input is FilteredTrace || fit.Filtered.Settings.LevelCount == settings.Filter.LevelCount;
        Fitted? finished = Finished(key, Suits);
        if (finished is null && journal.HasOlderFits && subject is TimeTrace trace)
        {
            finished = Finished(ResultCodec.Key([TraceFields.AsFirstStored(trace)]), Suits);
        }

        return finished ?? Scan(new Stages(cancellation).Filtered(subject, settings.Filter), settings.Evidence, key);
    }

    private Fitted? Finished(ulong key, Predicate<DcmmFit> suits) =>
        journal.Find(key, suits) is ({ } record, { } fit) ? new(fit, record, Resumed: true) : null;

    private Fitted Scan(FilteredTrace path, EvidenceSettings evidence, ulong key)
    {
        DcmmFit fit = EvidenceScan.Run(path, evidence, cancellation);
        return new(fit, ResultCodec.Encode(fit) with { Key = key }, Resumed: false);
    }

    private void Deliver(Fitted done, TraceOrigin? origin, int seenStages)
    {
        journal.Add(done.Record, origin, done.Fit.Name);
        output!.Add(done.Outcome!);
        resumedCount += done.Resumed ? 1 : 0;
        Warn(done.Outcome!.Stages.Skip(seenStages));
        listener.Done(done.Fit.Filtered.Trace);
    }

    private void AddDraft(Fitted done, Draft draft)
    {
        FilteredTrace path = done.Fit.Filtered;
        journal.Add(done.Record, null, done.Fit.Name);
        drafts.Add(draft);
        SampleOf(path.Trace).Add(path.Trace, draft.HasOpenLevels ? null : LevelRange.AskedBy(path));
        listener.Done(path.Trace);
    }

    /// <summary>Fits the ensembles, and then goes through the draft: a fit with other levels than its ensemble's is made again.</summary>
    private void SettleDraft()
    {
        ILookup<string?, int> levelCounts = samples
            .Where(sample => !waiting.Exists(given => given.Condition == sample.Condition))
            .Select(FitEnsembleBeside).OfType<EnsembleFit>()
            .ToLookup(fit => fit.Condition, fit => fit.LevelCount);
        isDrafting = false;
        listener.Restart("Making the tables", drafts.Count(draft => draft is not null));
        foreach ((Draft? draft, ResultRecord record) in drafts.Zip(journal.StartOver()))
        {
            if (draft is null)
            {
                fitting.Add(() => (VbDcmmException)ResultCodec.Decode(record), fault => List(fault, null), thrown => throw thrown);
                continue;
            }

            fitting.Add(
                () => Settle(record, draft, levelCounts).WithOutcome(levelCounts.Contains, LabelOf),
                done => Deliver(done, null, done.IsRefit ? Math.Min(1, draft.SeenStages) : draft.SeenStages),
                thrown => Fail(VbDcmmException.From(thrown, Stages.NameOf(ResultCodec.Decode(record))), null));
        }

        waiting.ForEach(given => Record(given, key: 0));
        fitting.Finish();
    }

    private string? LabelOf(TimeTrace trace) => SampleOf(trace).Condition;

    private Fitted Settle(ResultRecord record, Draft draft, ILookup<string?, int> levelCounts)
    {
        var fit = (DcmmFit)ResultCodec.Decode(record);
        FilterSettings drafted = fit.Filtered.Settings;

        // One level has no kinetics, so the two stages look for two at the least.
        int? count = draft.HasOpenLevels ? levelCounts[LabelOf(fit.Filtered.Trace)].Cast<int?>().FirstOrDefault(found => found > 2) : drafted.LevelCount;
        bool stands = count == drafted.LevelCount;
        ulong key = stands || record.Key != 0 ? record.Key : ResultCodec.Key([fit]);
        Fitted settled = Finished(key, earlier => earlier.Filtered.Settings.LevelCount == count)
            ?? (stands ? new(fit, record, Resumed: false)
                : Scan(HmmFilter.Run(fit.Filtered.Trace, drafted with { LevelCount = count }, cancellation), fit.Settings, key));
        return settled with { IsRefit = !stands };
    }

    /// <param name="SeenStages">The stages whose warnings the user saw before the trace came in.</param>
    /// <param name="HasOpenLevels">Whether it is to take its ensemble's number of levels.</param>
    private sealed record Draft(int SeenStages, bool HasOpenLevels);

    private sealed record Fitted(DcmmFit Fit, ResultRecord Record, bool Resumed)
    {
        public bool IsRefit { get; init; }

        public TraceOutcome? Outcome { get; private init; }

        /// <summary>The tables give it its ensemble's label. The record keeps the one that it came with, by which a resumed run knows it.</summary>
        public Fitted WithOutcome(Predicate<string?> hasEnsemble, Func<TimeTrace, string?> labelOf)
        {
            TimeTrace trace = ConditionLabels.With(Fit.Filtered.Trace, labelOf(Fit.Filtered.Trace));
            DcmmFit shown = trace.Condition == Fit.Condition ? Fit : Fit with { Filtered = Fit.Filtered with { Trace = trace } };
            return this with { Outcome = new(shown, besideEnsemble: hasEnsemble(shown.Condition)) };
        }
    }
}
