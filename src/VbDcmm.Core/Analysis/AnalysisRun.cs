using VbDcmm.Formats;
using VbDcmm.Formats.Results;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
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
    private readonly InputPreparation preparation;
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
        preparation = new(settings, listener, Queue, cancellation);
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

    /// <summary>Cleaning and selection look at the whole input, so with them every shard reads it all, and takes its turn of the traces.</summary>
    private bool SharesFiles => split is not null && !settings.PreparesInput;

    /// <summary>Reads the files, but for an earlier run's results, which may lie among them.</summary>
    public void AddFiles(IEnumerable<TraceFile> files)
    {
        if (settings.Threads > 1 && settings.Route != AnalysisRoute.Ensemble)
        {
            ScanWarmUp.Start(settings.Evidence, cancellation);
        }

        ILookup<bool, TraceFile> byOwner = files.ToLookup(file => folder.IsEarlierResult(file.Path));
        if (byOwner[true].Any())
        {
            string names = string.Join(", ", byOwner[true].Select(file => Path.GetFileName(file.Path)));
            listener.Warn($"Passed over the results of an earlier run in {settings.Folder}: {names}.");
        }

        foreach (TraceFile file in byOwner[false])
        {
            inputs.Add(file.Path);
        }

        SharedFile[] shares = SharesFiles ? split!.Share([.. byOwner[false]]) : [.. byOwner[false].Select(file => new SharedFile(file, 0, IsWhole: true))];
        for (int i = 0; i < shares.Length; i++)
        {
            SharedFile share = shares[i];
            listener.Reach((double)i / shares.Length);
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

        loaded?.FaultsBefore.ForEach(fault => preparation.Add(fault, piped: false));
        preparation.Add(input, piped: true);
        loaded?.FaultsAfter.ForEach(fault => preparation.Add(fault, piped: false));
    }

    /// <param name="rerun">The text of the script that repeats this run.</param>
    public AnalysisSummary Finish(string rerun)
    {
        reading.Finish();
        preparation.Finish();
        fitting.Finish();
        split?.Finish();
        LabelSamples();
        if (isDrafting)
        {
            SettleDraft();
        }
        else
        {
            FitEnsemblesAlone();
        }

        FitWithoutFrames();
        if (output is null && split is null)
        {
            throw settings.Selection is null
                ? new("NoTraces", "The input", "It holds no traces.", "Check the path; give -Recurse for traces in subfolders.")
                : new VbDcmmException("NoTraces", "The input", "It holds no trace that the selection keeps.", "Check the path, -SelectionPath and -Label.");
        }

        CompareConditions();

        // Clusters of one shard would mean nothing; they belong to the merge.
        RunOutput results = Open(settings.Shard);
        Warn(results.Conclude(shard is null ? settings.Clusters with { Threads = settings.Threads } : null, listener.Announce, cancellation));

        // The journal first, since it holds the old results open.
        string result = journal.Seal();
        folder.Commit(results.Seal(rerun), result, Overwrite);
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

        if (TakesPhotons && read.Faults is [{ ErrorId: TraceReader.PhotonFile }])
        {
            AddPhotonFile(file);
            return;
        }

        if (SharesFiles)
        {
            foreach ((object item, TraceOrigin origin) in split!.Deal(file, read))
            {
                Fit(item, origin, piped: false);
            }

            return;
        }

        foreach (object item in read.Faults.Concat<object>(read.Traces))
        {
            preparation.Add(item, piped: false);
        }
    }

    /// <param name="input">What to analyse.</param>
    /// <param name="piped">Whether the user has already seen its warnings.</param>
    private void Queue(object input, bool piped)
    {
        if (TakesPhotons && input is PhotonStream or PhotonFit)
        {
            AddPhotons(input);
            return;
        }

        if (TakesPhotons && input is not EnsembleFit && Stages.DwellLists(input) is [var list])
        {
            GatherDwells(list);
            return;
        }

        TimeTrace? trace = Stages.TraceOf(input);
        if (settings.Route == AnalysisRoute.Ensemble && (trace is not null || input is EnsembleFit { Fits.Count: > 0 }))
        {
            Gather(input, piped);
            return;
        }

        if (input is EnsembleFit ensemble)
        {
            Take(split is null ? ensemble : throw EnsembleInput.OnShard(settings.Shard!));
            return;
        }

        TraceOrigin? origin = split is null ? trace?.Origin : trace is null ? split.Place : split.Deal(trace);
        if (split is null || origin is not null)
        {
            Fit(input, origin, piped);
        }
    }

    private void Fail(VbDcmmException fault, TraceOrigin? origin)
    {
        List(fault, origin);
        listener.Fail(fault);
    }

    private void List(VbDcmmException fault, TraceOrigin? origin)
    {
        journal.Add(ResultCodec.Encode(fault), origin ?? new() { Shard = shard }, fault.Subject);
        if (isDrafting)
        {
            drafts.Add(null);
        }
        else
        {
            output!.Add(fault);
        }
    }

    /// <summary>Opens the output at the first input, which may be the first to tell that this run is a shard.</summary>
    private RunOutput Open(Shard? part)
    {
        if (output is null)
        {
            shard = part;
            isDrafting = settings.Route == AnalysisRoute.Both && part is null;
            folder.Lock.Take();
            CheckFolder();
            ResultHeader header = settings.Header(part);
            if (settings.Resume)
            {
                journal.Resume(header, cancellation);
            }

            if (journal.HasOlderFits)
            {
                listener.Warn($"An earlier version of VbDcmm made the run in {settings.Folder}. Its fits of single traces are kept; -Force fits all afresh.");
            }

            output = new(settings.Folder, Overwrite, header);
            journal.Start(header);
        }

        return output;
    }

    private void Warn(IEnumerable<IAnalysisResult> results)
    {
        foreach (IAnalysisResult result in results)
        {
            listener.Warn(result);
        }
    }
}
