using System.Runtime.InteropServices;

namespace VbDcmm.Figures.Pooling;

/// <summary>A bin whose sides are 2^Power long: the I-th along x and the J-th along y.</summary>
internal readonly record struct Cell(int Power, int I, int J);

/// <summary>A run of equal bins.</summary>
internal readonly record struct Bins(double Start, double Width, int Length)
{
    public double End => Edge(Length);

    public double Edge(int bin) => Start + (bin * Width);
}

/// <summary>
/// A histogram of one or two signals whose range is not known until the last trace. Each trace picks its own bin width,
/// a power of two, so that all can be merged exactly afterwards.
/// </summary>
internal sealed class SparseGrid
{
    private readonly Dictionary<Cell, long> counts = [];

    public long Total { get; private set; }

    public void Add(Cell cell, long count)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(counts, cell, out _) += count;
        Total += count;
    }

    /// <summary>Between <paramref name="least"/> and twice as many bins, over all but the farthest thousandth at each end of x.</summary>
    public Bins Cover(int least)
    {
        Cell[] cells = [.. counts.Keys];
        double[] centres = Array.ConvertAll(cells, cell => Math.ScaleB(cell.I + 0.5, cell.Power));
        int[] order = [.. Enumerable.Range(0, cells.Length)];
        Array.Sort(centres, order);
        (int first, int last, long seen) = (0, 0, 0);
        for (int i = 0; i < order.Length; seen += counts[cells[order[i++]]])
        {
            (first, last) = (seen <= 0.001 * Total ? i : first, seen < 0.999 * Total ? i : last);
        }

        double span = Math.Max(centres[last] - centres[first], Math.ScaleB(least, cells[order[first]].Power));
        double width = Math.ScaleB(1, Math.ILogB(span / least)), start = (Math.Floor((centres[first] + centres[last] - span) / 2 / width) - 2) * width;
        return new(start, width, (int)(span / width) + 6);
    }

    /// <summary>The counts in these bins, as [y * length + x]; a single row unless <paramref name="square"/>.</summary>
    public double[] Gather(Bins bins, bool square)
    {
        double[] gathered = new double[square ? bins.Length * bins.Length : bins.Length];
        foreach ((Cell cell, long count) in counts)
        {
            // A cell that is wider than a bin is shared evenly among those that it covers.
            double size = Math.ScaleB(1, cell.Power), share = Math.Min(1, bins.Width / size);
            (int From, int To) Covered(int index) => (
                (int)Math.Clamp(Math.Floor(((index * size) - bins.Start) / bins.Width), 0, bins.Length),
                (int)Math.Clamp(Math.Ceiling((((index + 1) * size) - bins.Start) / bins.Width), 0, bins.Length));
            ((int left, int right), (int bottom, int top)) = (Covered(cell.I), square ? Covered(cell.J) : (0, 1));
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
}
