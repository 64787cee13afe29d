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

    private readonly string folder, path;
    private readonly List<ResultReader> earlier = [];
    private readonly Dictionary<ulong, (ResultReader File, long Offset)> finished = [];
    private FileStream? stream;
    private ResultWriter? writer;

    public RunJournal(string folder)
    {
        this.folder = folder;
        path = Path.Combine(folder, Pattern.Replace("*", Guid.NewGuid().ToString("N"), StringComparison.Ordinal));
    }

    /// <summary>Whether the folder holds an earlier run of this same analysis, whose files may then be replaced.</summary>
    public bool IsResumed => earlier.Count > 0;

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
    public void Resume(ResultHeader header, CancellationToken cancellation)
    {
        foreach (string file in Unfinished.Append(Path.Combine(folder, ResultName)).Where(File.Exists))
        {
            if (Open(file) is not { } reader)
            {
                continue;
            }

            string? difference = reader.Header.Difference(header)
                ?? (header.Shard is null || reader.Header.Shard!.Number == header.Shard.Number ? null : $"it is {reader.Header.Shard}");
            if (difference is null)
            {
                earlier.Add(reader);
                Index(reader, cancellation);
                continue;
            }

            reader.Dispose();

            // A finished result beside a journal of ours is the one that a forced run was about to replace.
            if (!IsResumed || Path.GetFileName(file) != ResultName)
            {
                throw new VbDcmmException(
                    "SettingsDiffer", folder, $"The run there has other settings: {difference}.", "Resume with the same settings, or start again with -Force in place of -Resume.");
            }
        }
    }

    /// <summary>The finished result for this input, if there is one. Any thread may call it.</summary>
    public (ResultRecord Record, object Item)? Find(ulong key)
    {
        if (!finished.TryGetValue(key, out (ResultReader File, long Offset) place))
        {
            return null;
        }

        ResultRecord record;
        lock (place.File)
        {
            record = place.File.At(place.Offset);
        }

        return (record, place.File.Decode(record));
    }

    public void Start(ResultHeader header)
    {
        if (!IsResumed)
        {
            DeleteLeftovers(Pattern);
        }

        stream = new(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16);
        writer = new(stream, header);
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

    private void Index(ResultReader reader, CancellationToken cancellation)
    {
        // A journal ends in mid-record or with no end record; that is expected, and all before it is good.
        long offset = reader.Offset;
        foreach ((_, ResultRecord record) in ResultMerge.InOrder([reader], _ => { }))
        {
            cancellation.ThrowIfCancellationRequested();
            if (record.Key != 0)
            {
                finished[record.Key] = (reader, offset);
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
