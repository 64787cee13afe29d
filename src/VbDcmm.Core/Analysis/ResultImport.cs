using VbDcmm.Formats.Results;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>Loads result files in the order given, and then any shards among them, merged.</summary>
/// <param name="threads">The threads that unpack.</param>
/// <param name="emit">Takes each trace, fit or ensemble, on the caller's thread.</param>
/// <param name="fail">Takes the faults of the files themselves, not those saved in them.</param>
/// <param name="warn">Takes warnings.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class ResultImport(int threads, Action<object> emit, Action<VbDcmmException> fail, Action<string> warn, CancellationToken cancellation)
{
    private readonly List<VbDcmmException> saved = [];

    // One item is held back, so that faults saved after the last can still ride on it.
    private object? held;

    /// <summary>A folder stands for its result.vbdcmm, or else for those of the folders in it.</summary>
    public static IEnumerable<string> FilesAt(string path)
    {
        string own = Path.Combine(path, OutputFolder.ResultName);
        return !Directory.Exists(path) ? [path]
            : File.Exists(own) ? [own]
            : Directory.GetDirectories(path).Order(StringComparer.Ordinal).Select(folder => Path.Combine(folder, OutputFolder.ResultName))
            .Where(File.Exists).DefaultIfEmpty(own);
    }

    public void Run(IEnumerable<string> paths)
    {
        List<ResultReader> shards = [];
        try
        {
            foreach (string path in paths)
            {
                ResultReader? file = Open(path);
                if (file?.Header.Shard is not null)
                {
                    shards.Add(file);
                }
                else if (file is not null)
                {
                    using (file)
                    {
                        Read([file], null);
                    }
                }
            }

            if (shards.Count > 0)
            {
                Merge(shards);
            }

            Release(last: true);
        }
        finally
        {
            shards.ForEach(file => file.Dispose());
        }
    }

    private ResultReader? Open(string path)
    {
        try
        {
            return File.Exists(path) ? new(path) : throw Formats.TraceFiles.NotFound(path);
        }
        catch (Exception fault) when (fault is VbDcmmException or IOException or UnauthorizedAccessException)
        {
            Fail(VbDcmmException.From(fault, path));
            return null;
        }
    }

    private void Merge(List<ResultReader> shards)
    {
        VbDcmmException? incomplete = new ResultMerge(shards, cancellation).Incomplete;
        if (incomplete is not null && shards.Count == 1)
        {
            // Looking into one shard is no mistake; Invoke-VbDcmm still refuses to merge it.
            warn($"{shards[0].Path} holds only {shards[0].Header.Shard}.");
        }
        else if (incomplete is not null)
        {
            fail(incomplete);
        }

        Read(shards, incomplete);
    }

    private void Read(List<ResultReader> files, VbDcmmException? incomplete)
    {
        var work = new OrderedWork(threads, cancellation);
        foreach ((ResultReader file, ResultRecord record) in ResultMerge.InOrder(files, fault => work.Add(() => fault, Fail, _ => { })))
        {
            work.Add(() => file.Decode(record), item => Take(item, file, incomplete), fault => Fail(VbDcmmException.From(fault, file.Path)));
        }

        work.Finish();
    }

    private void Take(object item, ResultReader file, VbDcmmException? incomplete)
    {
        if (item is VbDcmmException fault)
        {
            fault.WasSaved = true;
            saved.Add(fault);
            return;
        }

        Release(last: false);
        held = item is SchemeFit scheme ? scheme with { LoadedFrom = file.Path } : item;
        foreach (TraceOrigin loaded in SourceFiles.TracesOf(item).Select(trace => trace.Origin).OfType<TraceOrigin>())
        {
            loaded.LoadedFrom = file.Path;
            loaded.IsMerged = file.Header.Shard is not null;
        }

        if (Stages.OriginOf(item) is { } origin)
        {
            origin.Incomplete = incomplete;
            origin.FaultsBefore.AddRange(saved);
            saved.Clear();
        }
    }

    private void Release(bool last)
    {
        if (held is not null)
        {
            Stages.OriginOf(held)?.FaultsAfter.AddRange(last ? saved : []);
            emit(held);
        }
    }

    private void Fail(VbDcmmException fault)
    {
        saved.Add(fault);
        fail(fault);
    }
}
