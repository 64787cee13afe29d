using VbDcmm.Cleaning;
using VbDcmm.Numerics;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Analysis;

/// <summary>What came of cleaning one trace: the edited trace, or why there is none. One whose score is too low has neither.</summary>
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

    /// <summary>The result depends on which traces come together, but not on their order.</summary>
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
        batch.Clean([.. Enumerable.Range(0, batch.results.Length)]);
        return new(batch.results, batch.warnings);
    }

    private void Clean(int[] places)
    {
        if (settings.Clean && places.Where(i => results[i].Raw is not { Donor: not null, Acceptor: not null }).ToArray() is [_, ..] bare)
        {
            warnings.Add($"{bare.Length} trace(s) have no donor and acceptor intensities, so -Clean found no dyes to look at in them.");
            Each(bare, i => TraceEditor.Crop(results[i].Raw, settings.Start, settings.End), Keep);
            places = [.. places.Except(bare)];
        }

        List<(int Place, Spot Spot)> examined = [];
        Each(places, i => TraceEditor.Examine(results[i].Raw, settings), (i, spot) => examined.Add((i, spot)));
        if (examined.Count == 0)
        {
            return;
        }

        var workers = new Workers(threads, cancellation);
        Spot[] spots = TraceEditor.Read([.. examined.Select(one => one.Spot)], settings, workers, warnings.Add);
        var scores = new double[spots.Length];
        workers.For(spots.Length, i => scores[i] = spots[i].Raw.Score ?? SpotScore.Of(spots[i].History!).Value);
        Corrections corrections = Corrections.GivenIn(settings);
        if (settings.AutoCorrect)
        {
            var readings = new BleachReadings[spots.Length];
            workers.For(spots.Length, i => readings[i] = new(spots[i], subtracted: settings.Background is not null));
            corrections = new CorrectionEstimator(readings, warnings.Add).Run(corrections);
        }

        ValueList<string> doubts = new([.. warnings]);
        Dictionary<int, int> chosen = Enumerable.Range(0, spots.Length)
            .Where(i => !(scores[i] < settings.MinScore))
            .ToDictionary(i => examined[i].Place);
        if (chosen.Count < spots.Length)
        {
            warnings.Add(Invariant($"{spots.Length - chosen.Count} of {spots.Length} spots score under {settings.MinScore}, and were left out."));
        }

        Each(chosen.Keys, place => Finish(chosen[place]), Keep);

        TimeTrace Finish(int i)
        {
            TimeTrace trace = TraceEditor.Finish(spots[i], settings, corrections) with { Score = scores[i], MovieDoubts = doubts };
            return settings.MinScore is { } least ? trace.Note(EditStep.Scored, least, chosen.Count, spots.Length) : trace;
        }
    }

    private void Keep(int place, TimeTrace trace) => results[place] = results[place] with { Trace = trace };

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
