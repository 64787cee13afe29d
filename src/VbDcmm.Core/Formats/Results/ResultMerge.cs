using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

/// <summary>The files of one sharded run, checked to be that run's, each once, and read as one file in the input's order.</summary>
internal sealed class ResultMerge
{
    /// <exception cref="VbDcmmException">A shard is doubled, or from another run.</exception>
    public ResultMerge(IEnumerable<ResultReader> files, CancellationToken cancellation)
    {
        ResultReader[] shards = [.. files.OrderBy(file => file.Header.Shard!.Number)];
        ResultReader[] whole = [.. shards.Where(file => IsWhole(file, cancellation))];
        foreach ((ResultReader before, ResultReader file) in shards.Zip(shards.Skip(1)))
        {
            Shard shard = file.Header.Shard!;
            string? difference = file.Header.Difference(before.Header)
                ?? (whole.Contains(file) && file.InputKey != whole[0].InputKey ? "the input differs" : null);
            if (difference is not null)
            {
                throw new VbDcmmException(
                    "MismatchedShards", file.Path, $"It is not from the same run as {before.Path}: {difference}.", "Merge the shards of one run at a time.");
            }

            if (shard.Number == before.Header.Shard!.Number)
            {
                throw new VbDcmmException("DoubledShard", file.Path, $"It holds {shard}, and so does {before.Path}.", "Leave one of them out.");
            }
        }

        int count = shards[0].Header.Shard!.Count;
        int[] missing = [.. Enumerable.Range(1, count).Except(whole.Select(file => file.Header.Shard!.Number))];
        Incomplete = missing.Length == 0 ? null : new(
            "MissingShard",
            $"Shard {string.Join(", ", missing)} of {count}",
            $"No whole result was given for {(missing.Length == 1 ? "it" : "them")}.",
            "Finish each with Invoke-VbDcmm -Resume, and give all the shards to one Import-VbDcmmResult.");
    }

    /// <summary>Names the shards that are absent or damaged, if any.</summary>
    public VbDcmmException? Incomplete { get; }

    /// <summary>The records of these files by rising position. A damaged file goes to <paramref name="fail"/>, and the others go on.</summary>
    public static IEnumerable<(ResultReader File, ResultRecord Record)> InOrder(IEnumerable<ResultReader> files, Action<VbDcmmException> fail)
    {
        var heads = new PriorityQueue<(ResultReader File, ResultRecord Record), long>();
        foreach (ResultReader file in files)
        {
            Advance(file);
        }

        while (heads.TryDequeue(out (ResultReader File, ResultRecord Record) head, out _))
        {
            yield return head;
            Advance(head.File);
        }

        void Advance(ResultReader file)
        {
            try
            {
                if (file.Next() is { } record)
                {
                    heads.Enqueue((file, record), record.Position);
                }
            }
            catch (VbDcmmException fault)
            {
                fail(fault);
            }
        }
    }

    /// <summary>Checked ahead, since a merge that finds damage halfway has already handed on half a result.</summary>
    private static bool IsWhole(ResultReader file, CancellationToken cancellation)
    {
        bool whole = true;
        foreach (var _ in InOrder([file], _ => whole = false))
        {
            cancellation.ThrowIfCancellationRequested();
        }

        file.Rewind();
        return whole;
    }
}
