using VbDcmm.Figures.Drawing;

namespace VbDcmm.Figures.Pooling;

/// <summary>A pool for each condition, in the order in which they first came.</summary>
internal sealed class Pools
{
    private readonly List<Pool> pools = [];

    public IReadOnlyList<Pool> All => pools;

    public string SignalName => SignalKind.TitleOf(Signals);

    public IReadOnlyCollection<SignalKind> Signals => [.. pools.SelectMany(pool => pool.Traces).Select(trace => trace.Signal)];

    public int IndexOf(string? condition) => pools.FindLastIndex(pool => pool.Condition == condition);

    /// <summary>Bins of the signal that suit every condition.</summary>
    public Bins Cover(int least) => SparseGrid.Cover(pools.Select(pool => new[] { pool.Signal }), least);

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
