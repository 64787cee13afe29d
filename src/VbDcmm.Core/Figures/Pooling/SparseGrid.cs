using System.Runtime.InteropServices;

namespace VbDcmm.Figures.Pooling;

/// <summary>A bin whose sides are 2^Power long: the I-th along x and the J-th along y.</summary>
internal readonly record struct Cell(int Power, int I, int J);

/// <summary>A run of equal bins.</summary>
internal readonly record struct Bins(double Start, double Width, int Length)
{
    public double End => Edge(Length);

    public double Edge(int bin) => Start + (bin * Width);

    /// <summary>The bins that a cell 2^power wide touches, and each one's share of it. A cell that is wider than a bin is shared evenly.</summary>
    public (int From, int To, double Share) Covered(int power, int index)
    {
        double size = Math.ScaleB(1, power);
        int from = (int)Math.Clamp(Math.Floor(((index * size) - Start) / Width), 0, Length);
        int to = (int)Math.Clamp(Math.Ceiling((((index + 1) * size) - Start) / Width), 0, Length);
        return (from, to, Math.Min(1, Width / size));
    }
}

/// <summary>
/// A histogram of one or two signals whose range is not known until the last trace. Each trace picks its own bin width,
/// a power of two, so that all can be merged exactly afterwards.
/// </summary>
internal sealed class SparseGrid
{
    private readonly Dictionary<Cell, long> counts = [];

    public long Total { get; private set; }

    /// <summary>The greatest index along x.</summary>
    public int Highest => counts.Keys.Max(cell => cell.I);

    public void Add(Cell cell, long count)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(counts, cell, out _) += count;
        Total += count;
    }

    /// <summary>
    /// One set of bins for several conditions, each given as its grids: between <paramref name="least"/> and twice as many,
    /// over all but the farthest <paramref name="tail"/> of each condition at each end of x.
    /// </summary>
    public static Bins Cover(IEnumerable<IEnumerable<SparseGrid>> conditions, int least, double tail = 0.001)
    {
        var bulks = conditions.Select(grids => grids.SelectMany(grid => grid.counts).ToArray())
            .Where(cells => cells.Length > 0).Select(cells => Bulk(cells, tail)).ToArray();
        if (bulks.Length == 0)
        {
            return new(0, 1, 1);
        }

        (double low, double high) = (bulks.Min(bulk => bulk.Low), bulks.Max(bulk => bulk.High));
        double span = Math.Max(high - low, Math.ScaleB(least, bulks.Max(bulk => bulk.Power)));
        double width = Math.ScaleB(1, Math.ILogB(span / least)), start = (Math.Floor((low + high - span) / 2 / width) - 2) * width;
        return new(start, width, (int)(span / width) + 6);
    }

    /// <summary>The counts in these bins, as [y * length + x]; a single row unless <paramref name="square"/>.</summary>
    public double[] Gather(Bins bins, bool square)
    {
        double[] gathered = new double[square ? bins.Length * bins.Length : bins.Length];
        foreach ((Cell cell, long count) in counts)
        {
            (int left, int right, double share) = bins.Covered(cell.Power, cell.I);
            (int bottom, int top, _) = square ? bins.Covered(cell.Power, cell.J) : (0, 1, 1);
            for (int y = bottom; y < top; y++)
            {
                for (int x = left; x < right; x++)
                {
                    gathered[(y * bins.Length) + x] += count * share * (square ? share : 1);
                }
            }
        }

        return gathered;
    }

    private static (double Low, double High, int Power) Bulk(KeyValuePair<Cell, long>[] cells, double tail)
    {
        double[] centres = Array.ConvertAll(cells, cell => Math.ScaleB(cell.Key.I + 0.5, cell.Key.Power));
        Array.Sort(centres, cells);
        (int first, int last, long seen, long total) = (0, 0, 0, cells.Sum(cell => cell.Value));
        for (int i = 0; i < cells.Length; seen += cells[i++].Value)
        {
            (first, last) = (seen <= tail * total ? i : first, seen < (1 - tail) * total ? i : last);
        }

        return (centres[first], centres[last], cells[first].Key.Power);
    }
}
