using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VbDcmm.Paper.Evidence;

/// <summary>Running totals of a path's steps, on a grid, so that the counts in any window cost one subtraction each.</summary>
internal sealed class StepCounts
{
    private readonly int[] totals;
    private readonly int cells, stride, blocks;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StepCounts(List<(int Cell, int Length)> steps, int stepCount, int levelCount)
    {
        StepCount = stepCount;
        cells = levelCount * levelCount;
        stride = Math.Max(Math.Clamp(stepCount / 128, 1, 8), stepCount / 16384);
        blocks = ((stepCount - 1) / stride) + 1;
        totals = new int[(blocks + 1) * cells];
        int at = cells, room = stride;
        foreach ((int cell, int length) in CollectionsMarshal.AsSpan(steps))
        {
            for (int left = length; left > 0;)
            {
                int taken = Math.Min(left, room);
                if (cell < cells)
                {
                    totals[at + cell] += taken;
                }

                left -= taken;
                (at, room) = taken == room ? (at + cells, stride) : (at, room - taken);
            }
        }

        for (int e = cells; e < totals.Length; e++)
        {
            totals[e] += totals[e - cells];
        }
    }

    public int StepCount { get; }

    /// <summary>The N x N counts of the whole path.</summary>
    public ReadOnlySpan<int> All => totals.AsSpan(blocks * cells);

    /// <summary>The counts in a window of about this many steps. Position runs from 0 (at the start) to 1 (at the end).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Window(double position, double length, Span<double> counts)
    {
        int width = Math.Clamp((int)((length / stride) + 0.5), 1, blocks), first = (int)(position * (blocks - width + 1));
        for (int cell = 0; cell < cells; cell++)
        {
            counts[cell] = totals[((first + width) * cells) + cell] - totals[(first * cells) + cell];
        }
    }
}
