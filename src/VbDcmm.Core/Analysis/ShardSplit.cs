using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using VbDcmm.Formats;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>Deals an input out, and keeps one hand: trace by trace, or file by file where the files are known ahead and small enough.</summary>
internal sealed class ShardSplit(Shard shard)
{
    private readonly XxHash3 input = new();
    private long position;

    // Goes on from the files that were dealt whole, so that files of one trace each are spread evenly too.
    private long turn;

    /// <summary>The place of the next trace if it is ours, or else null. A fault goes with the trace after it.</summary>
    public TraceOrigin? Place => turn % shard.Count == shard.Number - 1 ? new() { Shard = shard, Position = position } : null;

    public TraceOrigin? Deal(TimeTrace trace)
    {
        if (trace.Origin?.Shard is { } earlier)
        {
            throw new VbDcmmException("InvalidSetting", "-Shard", $"The input is already {earlier}.", "Give -Shard to one command only.");
        }

        return Deal(trace.Name, MemoryMarshal.AsBytes(trace.Signal.Span));
    }

    /// <summary>The place of a recording of any kind if it is ours, or else null.</summary>
    public TraceOrigin? Deal(string name, ReadOnlySpan<byte> content)
    {
        input.Append(Encoding.UTF8.GetBytes(name));
        input.Append(content);
        TraceOrigin? place = Place;
        (position, turn) = (position + 1, turn + 1);
        return place;
    }

    /// <summary>The place of a file that cannot be shared out if it is ours, or else null.</summary>
    public TraceOrigin? DealWhole(SharedFile file) =>
        file.IsWhole || (file.FirstPosition >> 32) % shard.Count == shard.Number - 1 ? new() { Shard = shard, Position = file.FirstPosition } : null;

    /// <summary>Makes shards that read their files in different ways count as having different inputs.</summary>
    public void Note(ImportOptions options) =>
        input.Append(Encoding.UTF8.GetBytes(string.Join('\n', [$"{options}", .. options.SignalColumns, "", .. options.Datasets])));

    /// <summary>The files that this shard must read. Shards tell that they had one input by its files' names, sizes and times.</summary>
    public SharedFile[] Share(IReadOnlyList<TraceFile> files)
    {
        long[] sizes = new long[files.Count];
        for (int i = 0; i < files.Count; i++)
        {
            (sizes[i], long written) = Stamp(files[i].Path);
            input.Append(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{files[i].Name} {sizes[i]} {written}\n")));
        }

        int[] owners = FileShares.Deal(sizes, shard.Count);
        turn += owners.Count(owner => owner != FileShares.Everyone);
        return
        [
            .. from i in Enumerable.Range(0, files.Count)
               where owners[i] == FileShares.Everyone || owners[i] == shard.Number - 1
               select new SharedFile(files[i], FirstPosition: (i + 1L) << 32, IsWhole: owners[i] != FileShares.Everyone),
        ];
    }

    /// <summary>Our part of what came of one of the files from <see cref="Share"/>, each fault and trace with its place.</summary>
    public IEnumerable<(object Item, TraceOrigin Origin)> Deal(SharedFile file, FileTraces read)
    {
        long next = file.FirstPosition;
        foreach (object item in read.Faults.Concat<object>(read.Traces))
        {
            if (file.IsWhole || turn % shard.Count == shard.Number - 1)
            {
                yield return (item, new() { Shard = shard, Position = next });
            }

            next++;
            turn += !file.IsWhole && item is TimeTrace ? 1 : 0;
        }
    }

    /// <summary>The same, for an import: each trace carries its place.</summary>
    public FileTraces Keep(SharedFile file, FileTraces read)
    {
        (object Item, TraceOrigin Origin)[] ours = [.. Deal(file, read)];
        return read with
        {
            Traces = [.. ours.Where(one => one.Item is TimeTrace).Select(one => (TimeTrace)one.Item with { Origin = one.Origin })],
            Faults = [.. ours.Select(one => one.Item).OfType<VbDcmmException>()],
        };
    }

    public void Finish() => shard.Input = input.GetCurrentHashAsUInt64();

    /// <summary>Zeros for a file that cannot be reached; reading it will say why.</summary>
    private static (long Size, long Written) Stamp(string path)
    {
        try
        {
            FileInfo file = File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new(path);
            return (file.Length, file.LastWriteTimeUtc.Ticks);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return (0, 0);
        }
    }
}

/// <summary>A file that a shard reads.</summary>
/// <param name="File">The file.</param>
/// <param name="FirstPosition">Puts its traces in their place in the merge, though no shard knows how many the files before it hold.</param>
/// <param name="IsWhole">Whether all its traces are this shard's.</param>
internal sealed record SharedFile(TraceFile File, long FirstPosition, bool IsWhole);
