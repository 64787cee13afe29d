using System.Runtime.InteropServices;

namespace VbDcmm.Figures.Pooling;

/// <summary>A histogram at each time, pooled from traces that share their frame time.</summary>
internal sealed class TimeGrid
{
    private readonly Dictionary<(int Power, int Slot), SparseGrid> slots = [];

    public IEnumerable<SparseGrid> Slots => slots.Values;

    public void Add(TimeTally tally)
    {
        foreach (((int slot, int row), int count) in tally.Counts)
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(slots, (tally.SlotPower, slot), out _) ??= new()).Add(new(tally.RowPower, row, 0), count);
        }
    }

    /// <summary>The counts as [time][row].</summary>
    /// <param name="times">In frames; their width is a power of two, and they start at a multiple of it.</param>
    /// <param name="rows">The same, in the rows' units.</param>
    public double[][] Gather(Bins times, Bins rows)
    {
        double[][] gathered = [.. Enumerable.Range(0, times.Length).Select(_ => new double[rows.Length])];
        foreach (((int power, int slot), SparseGrid grid) in slots)
        {
            (int from, int to, double share) = times.Covered(power, slot);
            double[] counts = from < to ? grid.Gather(rows, square: false) : [];
            for (int time = from; time < to; time++)
            {
                for (int row = 0; row < counts.Length; row++)
                {
                    gathered[time][row] += share * counts[row];
                }
            }
        }

        return gathered;
    }
}
