using VbDcmm.Cleaning;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>What came of cleaning one trace: the edited trace, or why there is none.</summary>
internal sealed record CleanedTrace(TimeTrace Raw, TimeTrace? Trace, VbDcmmException? Fault)
{
    /// <summary>The edited trace with only the warnings that the cleaning added.</summary>
    public TimeTrace? News => Trace is null ? null : Trace with { Warnings = new([.. Trace.Warnings.Skip(Raw.Warnings.Count)]) };
}

/// <summary>The traces in the order given, and what is to be said of whole conditions.</summary>
internal sealed record CleanedBatch(IReadOnlyList<CleanedTrace> Traces, IReadOnlyList<string> Warnings);

/// <summary>Cleans traces together, so that each has the use of the background and the correction factors that the others show.</summary>
internal sealed class BatchCleaning
{
    private readonly EditSettings settings;
    private readonly int threads;
    private readonly Action<string>? progress;
    private readonly CancellationToken cancellation;
    private readonly List<string> warnings = [];
    private readonly CleanedTrace[] results;

    private BatchCleaning(IEnumerable<TimeTrace> traces, EditSettings settings, int threads, Action<string>? progress, CancellationToken cancellation)
    {
        (this.settings, this.threads, this.progress, this.cancellation) = (settings, threads, progress, cancellation);
        results = [.. traces.Select(trace => new CleanedTrace(trace, null, null))];
    }

    /// <summary>The result depends on which traces come together, but not on their order. Conditions are kept apart.</summary>
    /// <param name="traces">All of them, before they are dealt to any shards.</param>
    /// <param name="settings">The edits. With <see cref="EditSettings.Clean"/>, all that the data allow.</param>
    /// <param name="threads">The most threads to use.</param>
    /// <param name="progress">Hears each trace's name in each pass, on the caller's thread.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static CleanedBatch Run(
        IEnumerable<TimeTrace> traces, EditSettings settings, int threads, Action<string>? progress, CancellationToken cancellation)
    {
        settings = settings.Expanded();
        settings.Check();
        var batch = new BatchCleaning(traces, settings, threads, progress, cancellation);
        foreach (IGrouping<string?, int> condition in Enumerable.Range(0, batch.results.Length).GroupBy(i => batch.results[i].Raw.Condition))
        {
            batch.Clean([.. condition], warning => batch.warnings.Add(condition.Key is null ? warning : $"{condition.Key}: {warning}"));
        }

        return new(batch.results, batch.warnings);
    }

    private void Clean(int[] places, Action<string> warn)
    {
        if (settings.Clean && places.Where(i => results[i].Raw is not { Donor: not null, Acceptor: not null }).ToArray() is [_, ..] bare)
        {
            warn($"{bare.Length} trace(s) have no donor and acceptor intensities, so -Clean found no dyes to look at in them.");
            Each(bare, i => TraceEditor.Crop(results[i].Raw, settings.Start, settings.End), Keep);
            places = [.. places.Except(bare)];
        }

        var given = Corrections.GivenIn(settings);
        Dictionary<int, Spot> spots = Examine(places, given, seeksLeakage: settings.AutoCorrect && given.Leakage is null);
        Corrections corrections = given;
        if (settings.AutoCorrect && spots.Count > 0)
        {
            List<BleachReadings> readings = [];
            Each(spots.Keys, i => new BleachReadings(spots[i]), (_, molecule) => readings.Add(molecule));
            bool backgroundFree = settings.Background is not null || !new PeerBackground(spots.Values).IsNotable;
            corrections = CorrectionEstimator.Run(readings, given, backgroundFree, warn);
            spots = Examine(spots.Keys, corrections, seeksLeakage: false);
        }

        // A file with many traces is one movie, and has a background of its own.
        var everywhere = new PeerBackground(spots.Values);
        var byFile = spots.Values.GroupBy(spot => spot.Raw.Source ?? "")
            .ToDictionary(file => file.Key, file => new PeerBackground([.. file]) is { IsKnown: true } own ? own : everywhere);
        Each(spots.Keys, i => TraceEditor.Finish(spots[i], settings, corrections, byFile[spots[i].Raw.Source ?? ""]), Keep);
    }

    private void Keep(int place, TimeTrace trace) => results[place] = results[place] with { Trace = trace };

    private Dictionary<int, Spot> Examine(IEnumerable<int> places, Corrections corrections, bool seeksLeakage)
    {
        Dictionary<int, Spot> spots = [];
        Each(places, i => TraceEditor.Examine(results[i].Raw, settings, corrections, seeksLeakage, cancellation), spots.Add);
        return spots;
    }

    private void Each<T>(IEnumerable<int> places, Func<int, T> job, Action<int, T> deliver)
    {
        var work = new OrderedWork(threads, cancellation);
        foreach (int i in places)
        {
            string name = results[i].Raw.Name;
            work.Add(
                () => job(i),
                result =>
                {
                    progress?.Invoke(name);
                    deliver(i, result);
                },
                fault => results[i] = results[i] with { Fault = VbDcmmException.From(fault, name) });
        }

        work.Finish();
    }
}
