using VbDcmm.Ensemble;
using VbDcmm.Evidence;
using VbDcmm.Formats;
using VbDcmm.Formats.Results;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>The whole job: files, traces or fits go in one by one, and a folder of results comes out.</summary>
internal sealed partial class AnalysisRun : IDisposable
{
    private readonly AnalysisSettings settings;
    private readonly IAnalysisListener listener;
    private readonly CancellationToken cancellation;
    private readonly OutputFolder folder;
    private readonly RunJournal journal;
    private readonly InputFiles inputs = new();
    private readonly RepeatedTraces repeats = new();
    private readonly ShardSplit? split;

    // Two queues, so that the traces of one large file are shared among the threads.
    private readonly OrderedWork reading, fitting;
    private RunOutput? output;
    private Shard? shard;
    private int resumedCount;

    public AnalysisRun(AnalysisSettings settings, IAnalysisListener listener, CancellationToken cancellation)
    {
        (this.settings, this.listener, this.cancellation) = (settings, listener, cancellation);
        (reading, fitting) = (new(settings.Threads, cancellation), new(settings.Threads, cancellation));
        split = settings.Shard is null ? null : new(settings.Shard);
        (folder, journal) = (new(settings.Folder), new(settings.Folder));
        try
        {
            folder.Lock.TakeIfFolderExists();
            CheckFolder();
            folder.Targets.ToList().ForEach(inputs.WillWrite);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private bool Overwrite => settings.Force || journal.IsResumed;

    /// <summary>Reads the files, but for an earlier run's results, which may lie among them.</summary>
    public void AddFiles(IEnumerable<TraceFile> files)
    {
        ILookup<bool, TraceFile> byOwner = files.ToLookup(file => folder.IsEarlierResult(file.Path));
        if (byOwner[true].Any())
        {
            listener.Warn($"Passed over the results of an earlier run in {settings.Folder}: {string.Join(", ", byOwner[true].Select(file => Path.GetFileName(file.Path)))}.");
        }

        foreach (TraceFile file in byOwner[false])
        {
            inputs.Add(file.Path);
        }

        foreach (SharedFile share in split?.Share([.. byOwner[false]]) ?? byOwner[false].Select(file => new SharedFile(file, 0, IsWhole: true)))
        {
            reading.Add(
                () => TraceReader.Read(share.File, settings.Import, cancellation),
                read => AddRead(share, repeats.Check(read)),
                fault => AddRead(share, new([], [VbDcmmException.From(fault, share.File.Path)])));
        }
    }

    /// <summary>Takes a trace, a later stage's result, or a fault, which is listed in its turn.</summary>
    public void Add(object input)
    {
        foreach (string? source in SourceFiles.Of(input))
        {
            inputs.Add(source);
        }

        TraceOrigin? loaded = Stages.OriginOf(input);
        if (loaded?.Incomplete is { } missing)
        {
            throw missing;
        }

        loaded?.FaultsBefore.ForEach(fault => Queue(fault, piped: false));
        Queue(input, piped: true);
        loaded?.FaultsAfter.ForEach(fault => Queue(fault, piped: false));
    }

    public AnalysisSummary Finish()
    {
        reading.Finish();
        fitting.Finish();
        split?.Finish();
        if (settings.Ensemble is not null)
        {
            FitEnsembles(settings.Ensemble);
        }

        if (output is null && split is null)
        {
            throw new VbDcmmException("NoTraces", "The input", "It holds no traces.", "Check the path; give -Recurse for traces in subfolders.");
        }

        // Clusters of one shard would mean nothing; they belong to the merge.
        RunOutput results = Open(settings.Shard);
        Warn(results.Conclude(shard is null ? settings.Clusters with { Threads = settings.Threads } : null, cancellation));
        folder.Commit(results.Seal(), journal.Seal(), Overwrite);
        journal.Tidy();

        // The next command in the pipeline may want the folder.
        folder.Dispose();
        return results.Summary with { ResumedCount = resumedCount };
    }

    public void Dispose()
    {
        output?.Dispose();
        journal.Dispose();
        folder.Dispose();
        inputs.Dispose();
    }

    /// <summary>Whether a resumed run may overwrite is known only once its journal has been read.</summary>
    private void CheckFolder()
    {
        folder.Check(overwrite: settings.Force || settings.Resume);
        if (!settings.Force && !settings.Resume)
        {
            journal.RefuseUnfinished();
        }
    }

    private void AddRead(SharedFile file, FileTraces read)
    {
        if (read.PassedOver is not null)
        {
            listener.Warn(read.PassedOver);
        }

        if (split is not null)
        {
            foreach ((object item, TraceOrigin origin) in split.Deal(file, read))
            {
                Fit(item, origin, piped: false);
            }

            return;
        }

        foreach (object item in read.Faults.Concat<object>(read.Traces))
        {
            Queue(item, piped: false);
        }
    }

    /// <param name="input">What to analyse.</param>
    /// <param name="piped">Whether the user has already seen its warnings.</param>
    private void Queue(object input, bool piped)
    {
        TimeTrace? trace = Stages.TraceOf(input);
        if (settings.Ensemble is not null && (trace is not null || input is EnsembleFit))
        {
            Gather(input, piped);
            return;
        }

        if (input is EnsembleFit ensemble)
        {
            Record(split is null ? ensemble : throw EnsembleInput.OnShard(settings.Shard!), 0);
            return;
        }

        TraceOrigin? origin = split is null ? trace?.Origin : trace is null ? split.Place : split.Deal(trace);
        if (split is null || origin is not null)
        {
            Fit(input, origin, piped);
        }
    }

    private void Fit(object input, TraceOrigin? origin, bool piped)
    {
        RunOutput results = Open(origin?.Shard);
        fitting.Add(
            () => Analyze(input),
            done =>
            {
                journal.Add(done.Record, origin, done.Outcome.Fit.Name);
                results.Add(done.Outcome);
                resumedCount += done.Resumed ? 1 : 0;
                Warn(done.Outcome.Stages.Skip(!piped ? 0 : input switch { TimeTrace => 1, DcmmFit => 3, _ => 2 }));
                listener.Done(done.Outcome.Fit.Filtered.Trace);
            },
            thrown => Fail(VbDcmmException.From(thrown, Stages.NameOf(input)), origin));
    }

    private void Fail(VbDcmmException fault, TraceOrigin? origin)
    {
        journal.Add(ResultCodec.Encode(fault), origin ?? new() { Shard = shard }, fault.Subject);
        output!.Add(fault);
        listener.Fail(fault);
    }

    /// <summary>Opens the output at the first input, which may be the first to tell that this run is a shard.</summary>
    private RunOutput Open(Shard? part)
    {
        if (output is null)
        {
            shard = part;
            folder.Lock.Take();
            CheckFolder();
            ResultHeader header = settings.Header(part);
            if (settings.Resume)
            {
                journal.Resume(header, cancellation);
            }

            output = new(settings.Folder, Overwrite);
            journal.Start(header);
        }

        return output;
    }

    private (TraceOutcome Outcome, ResultRecord Record, bool Resumed) Analyze(object input)
    {
        if (input is DcmmFit given)
        {
            return (new(given), ResultCodec.Encode(given), false);
        }

        _ = input is VbDcmmException fault ? throw fault : Stages.Trace(input);
        ulong key = ResultCodec.Key([input]);
        if (journal.Find(key) is ({ } record, DcmmFit finished))
        {
            return (new(finished), record, true);
        }

        DcmmFit fit = EvidenceScan.Run(new Stages(cancellation).Filtered(input, settings.Filter), settings.Evidence, cancellation);
        return (new(fit), ResultCodec.Encode(fit) with { Key = key }, false);
    }

    private void Warn(IEnumerable<IAnalysisResult> results)
    {
        foreach (IAnalysisResult result in results)
        {
            listener.Warn(result);
        }
    }
}
