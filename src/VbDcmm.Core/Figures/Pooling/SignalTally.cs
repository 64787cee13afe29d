using System.Runtime.CompilerServices;
using VbDcmm.Markov;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Figures.Pooling;

/// <summary>One trace's part in the signal histogram and the transition density plot.</summary>
internal sealed class SignalTally
{
    private readonly int power, first;
    private readonly int[] counts;
    private readonly List<Cell> transitions = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SignalTally(FilteredTrace filtered)
    {
        (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int level = 0; level < filtered.LevelCount; level++)
        {
            double reach = double.IsFinite(filtered.Widths[level]) ? 6 * filtered.Widths[level] : 0;
            (low, high) = (Math.Min(low, filtered.Levels[level] - reach), Math.Max(high, filtered.Levels[level] + reach));
        }

        double size = Math.Max(Math.Abs(low), Math.Abs(high));
        power = Math.ILogB(Math.Max(high - low, size > 0 ? 1e-6 * size : 1)) - 8;
        double scale = Math.ScaleB(1, -power);
        first = (int)Math.Floor(low * scale);
        counts = new int[(int)Math.Floor(high * scale) - first + 1];

        ReadOnlySpan<double> signal = filtered.Trace.Signal.Span;
        ReadOnlySpan<byte> path = filtered.LevelPath.Span;
        for (int t = 0, before = -1, length; t < path.Length; t += length)
        {
            length = PathRuns.LengthAt(path, t);
            (double sum, int inside) = (0, 0);
            foreach (double value in signal.Slice(t, length))
            {
                if (value >= low && value <= high)
                {
                    counts[(int)Math.Floor(value * scale) - first]++;
                    (sum, inside) = (sum + value, inside + 1);
                }
            }

            int after = path[t] == 0 ? -1 : (int)Math.Floor((inside > 0 ? sum / inside : filtered.Levels[path[t] - 1]) * scale) - first;
            if (before >= 0 && after >= 0)
            {
                transitions.Add(new(power, first + before, first + after));
            }

            before = after;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(SparseGrid frames, SparseGrid steps)
    {
        for (int bin = 0; bin < counts.Length; bin++)
        {
            if (counts[bin] > 0)
            {
                frames.Add(new(power, first + bin, 0), counts[bin]);
            }
        }

        foreach (Cell cell in transitions)
        {
            steps.Add(cell, 1);
        }
    }
}
