using VbDcmm.Formats;
using VbDcmm.Formats.Results;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>
/// The result file of a run in progress. It grows under a hidden name, whole record by whole record, and takes its own
/// name last of all. A run that ends any other way leaves it behind, and a resumed run takes its finished results from there.
/// </summary>
internal sealed class RunJournal : IDisposable
{
    private const string ResultName = OutputFolder.ResultName, Pattern = $"{AtomicFile.HiddenPrefix}*.journal";

    private readonly string folder;
    private readonly List<ResultReader> earlier = [];
    private readonly Dictionary<ulong, List<(ResultReader File, long Offset)>> finished = [];
    private string path;
    private ResultHeader? header;
    private FileStream? stream;
    private ResultWriter? writer;

    public RunJournal(string folder)
    {
        this.folder = folder;
        path = NewPath();
    }

    /// <summary>Whether the folder holds an earlier run of this same analysis, whose files may then be replaced.</summary>
    public bool IsResumed { get; private set; }

    /// <summary>Whether an earlier version of the module made that run.</summary>
    public bool HasOlderFits { get; private set; }

    private string[] Unfinished => Directory.Exists(folder) ? [.. Directory.GetFiles(folder, Pattern).Where(file => file != path)] : [];

    /// <summary>For a run that is neither resumed nor forced, and so may not throw away earlier work.</summary>
    public void RefuseUnfinished()
    {
        if (Unfinished.Length > 0)
        {
            throw new VbDcmmException("UnfinishedRun", folder, "It holds a run that did not finish.", "Give -Resume to carry on, or -Force to start again.");
        }
    }

    /// <summary>Finds what earlier runs of the same analysis finished.</summary>
    public void Resume(ResultHeader wanted, CancellationToken cancellation)
    {
        foreach (string file in Unfinished.Append(Path.Combine(folder, ResultName)).Where(File.Exists))
        {
            if (Open(file) is not { } reader)
            {
                continue;
            }

            string? difference = (reader.Header with { ModuleVersion = wanted.ModuleVersion }).Difference(wanted)
                ?? (wanted.Shard is null || reader.Header.Shard!.Number == wanted.Shard.Number ? null : $"it is {reader.Header.Shard}");
            if (difference is null)
            {
                IsResumed = true;
                HasOlderFits |= reader.Header.IsOlderThan(wanted);
                Index(reader, cancellation);
                continue;
            }

            reader.Dispose();

            // A finished result beside a journal of ours is the one that a forced run was about to replace.
            if (!IsResumed || Path.GetFileName(file) != ResultName)
            {
                throw new VbDcmmException(
                    "SettingsDiffer", folder, $"The run there has other settings: {difference}.",
                        "Resume with the same settings, or start again with -Force in place of -Resume.");
            }
        }

        string models = Path.Combine(folder, OutputFolder.ModelName);
        if (IsResumed && File.Exists(models) && Open(models) is { } ensembles)
        {
            Index(ensembles, cancellation);
        }
    }

    /// <summary>A finished result for this input that suits the caller, if there is one. Any thread may call it.</summary>
    public (ResultRecord Record, T Item)? Find<T>(ulong key, Predicate<T> suits)
    {
        foreach ((ResultReader file, long offset) in finished.GetValueOrDefault(key) ?? [])
        {
            ResultRecord record;
            lock (file)
            {
                record = file.At(offset);
            }

            if (file.Decode(record) is T item && suits(item))
            {
                return (record, item);
            }
        }

        return null;
    }

    public void Start(ResultHeader ofRun)
    {
        header = ofRun;
        if (!IsResumed)
        {
            DeleteLeftovers(Pattern);
        }

        Create();
    }

    /// <summary>Begins a new file, and gives the records so far. The old file stays until the run ends, so a stop loses nothing.</summary>
    public IEnumerable<ResultRecord> StartOver()
    {
        writer!.Finish();
        stream!.Dispose();
        var draft = new ResultReader(path);
        earlier.Add(draft);
        path = NewPath();
        Create();
        return ResultMerge.InOrder([draft], fault => throw fault).Select(next => next.Record);
    }

    public void Add(ResultRecord record, TraceOrigin? origin, string name)
    {
        writer!.Add(record, origin, name);
        stream!.Flush();
    }

    /// <summary>Gets every byte onto the disk, closes all files, and returns the path of what is now a whole result file.</summary>
    public string Seal()
    {
        writer!.Finish();
        stream!.Flush(flushToDisk: true);
        writer = null;
        Dispose();
        return path;
    }

    /// <summary>Deletes what stopped runs left behind, once this one's files are in place.</summary>
    public void Tidy()
    {
        DeleteLeftovers(Pattern);
        DeleteLeftovers($"{AtomicFile.HiddenPrefix}*{AtomicFile.PartialExtension}");
    }

    public void Dispose()
    {
        earlier.ForEach(reader => reader.Dispose());
        AtomicFile.Close(stream);
        if (writer?.RecordCount == 0)
        {
            File.Delete(path);
        }
    }

    /// <summary>Null for a journal that was killed before its header was whole.</summary>
    private static ResultReader? Open(string file)
    {
        try
        {
            return new(file);
        }
        catch (VbDcmmException fault) when (fault.ErrorId != "NewerFormat" && Path.GetFileName(file) != ResultName)
        {
            return null;
        }
    }

    private string NewPath() => Path.Combine(folder, Pattern.Replace("*", Guid.NewGuid().ToString("N"), StringComparison.Ordinal));

    private void Create()
    {
        stream = new(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16);
        writer = new(stream, header!);
    }

    private void Index(ResultReader reader, CancellationToken cancellation)
    {
        earlier.Add(reader);

        // A journal ends in mid-record or with no end record; that is expected, and all before it is good.
        long offset = reader.Offset;
        foreach ((_, ResultRecord record) in ResultMerge.InOrder([reader], _ => { }))
        {
            cancellation.ThrowIfCancellationRequested();
            if (record.Key != 0)
            {
                finished.TryAdd(record.Key, []);
                finished[record.Key].Add((reader, offset));
            }

            offset = reader.Offset;
        }
    }

    private void DeleteLeftovers(string pattern)
    {
        foreach (string file in Directory.GetFiles(folder, pattern).Where(file => !InputFiles.Include(file)))
        {
            try
            {
                new FileStream(file, FileMode.Open, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose).Dispose();
            }
            catch (IOException)
            {
                // Another command is still writing it.
            }
        }
    }
}
