using VbDcmm.Figures.Drawing;

namespace VbDcmm.Figures.Pooling;

/// <summary>A pool for each condition, in the order in which they first came.</summary>
internal sealed class Pools
{
    private readonly List<Pool> pools = [];

    public IReadOnlyList<Pool> All => pools;

    public string SignalName => pools.TrueForAll(pool => 2 * pool.Traces.Count(trace => trace.IsFret) > pool.Traces.Count) ? "FRET" : "Signal";

    public int IndexOf(string? condition) => pools.FindLastIndex(pool => pool.Condition == condition);

    public void Add(TraceShare share)
    {
        int index = IndexOf(share.Summary.Condition);
        if (index < 0)
        {
            index = pools.Count;
            pools.Add(new(share.Summary.Condition));
        }

        pools[index].Add(share);
    }

    public Figure Draw(Func<Pool, List<string>, IEnumerable<Panel>> draw, int across = 3) => Figure.SideBySide(pools, pool => pool.Condition, draw, across);
}
