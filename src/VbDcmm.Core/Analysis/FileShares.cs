namespace VbDcmm.Analysis;

/// <summary>Deals whole files out to shards by their sizes alone, so that every shard finds the same plan without opening one.</summary>
internal static class FileShares
{
    /// <summary>Stands for a file that is too large for one shard: all read it, and share its traces.</summary>
    public const int Everyone = -1;

    // The busiest shard may get this much more than an even share of the bytes.
    private const double MostExcess = 0.25;

    /// <summary>For each file, the shard that reads it, counted from 0, or <see cref="Everyone"/>.</summary>
    public static int[] Deal(IReadOnlyList<long> sizes, int shardCount)
    {
        // Files go round from the largest down. So the first shard is the busiest, with every shardCount-th file.
        int[] order = [.. Enumerable.Range(0, sizes.Count).OrderByDescending(file => sizes[file])];
        double[] busiest = new double[order.Length + shardCount], rest = new double[order.Length + 1];
        for (int rank = order.Length - 1; rank >= 0; rank--)
        {
            busiest[rank] = sizes[order[rank]] + busiest[rank + shardCount];
            rest[rank] = sizes[order[rank]] + rest[rank + 1];
        }

        int shared = 0;
        while (busiest[shared] - (rest[shared] / shardCount) > MostExcess * rest[0] / shardCount)
        {
            shared++;
        }

        int[] owners = new int[order.Length];
        for (int rank = 0; rank < order.Length; rank++)
        {
            owners[order[rank]] = rank < shared ? Everyone : (rank - shared) % shardCount;
        }

        return owners;
    }
}
