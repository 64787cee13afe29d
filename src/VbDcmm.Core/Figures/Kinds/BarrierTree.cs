using VbDcmm.Figures.Drawing;
using VbDcmm.Paper.Landscapes;

namespace VbDcmm.Figures.Kinds;

/// <summary>The top of the barrier on one path, in kT.</summary>
internal sealed record Saddle(LandscapePath Path, double Top);

/// <summary>
/// A disconnectivity graph: two basins' branches meet at the highest barrier on the easiest route between them. However many
/// basins there are, no lines cross.
/// </summary>
internal sealed class BarrierTree
{
    private readonly List<(int Left, int Right, Saddle Saddle)> joins = [];

    public BarrierTree(IEnumerable<int> basins, IEnumerable<Saddle> saddles)
    {
        List<List<int>> groups = [.. basins.Select(basin => new List<int> { basin })];
        foreach (Saddle saddle in saddles.OrderBy(saddle => saddle.Top))
        {
            if (groups.FindAll(group => group.Contains(saddle.Path.From) || group.Contains(saddle.Path.To)) is [List<int> left, List<int> right])
            {
                joins.Add((left[0], right[0], saddle));
                left.AddRange(right);
                groups.Remove(right);
            }
        }

        Order = [.. groups.SelectMany(group => group)];
    }

    /// <summary>The basins from left to right.</summary>
    public int[] Order { get; }

    /// <summary>The branches as one broken line, with the basins at 0, 1, 2 and so on.</summary>
    public List<Datum> Branches(IReadOnlyDictionary<int, double> energy)
    {
        // The tip of each group, under the number of its leftmost basin.
        var tips = Order.ToDictionary(basin => basin, basin => new Datum(Array.IndexOf(Order, basin), energy[basin]));
        List<Datum> line = [];
        foreach ((int left, int right, Saddle saddle) in joins)
        {
            (Datum from, Datum to) = (tips[left], tips[right]);
            Datum corner = new(from.X, saddle.Top, Label: saddle.Path.ToString());
            line.AddRange([from, corner, corner with { X = to.X }, to, new(double.NaN, double.NaN)]);
            tips[left] = new((from.X + to.X) / 2, saddle.Top);
        }

        return line;
    }
}
