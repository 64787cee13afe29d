using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VbDcmm.Instruments.Timing;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>The pooled histogram of some signals, after averaging so many frames, smoothed by half their noise.</summary>
internal sealed class BinHistogram
{
    /// <summary>The dip between a peak and any higher one must fall to this share of its height, and by this many standard errors.</summary>
    public const double DipShare = 0.8, DipErrors = 3;

    // In the set's units. What lies farther out is left to the search for rare levels.
    private const double Reach = 8;

    // The smoothing kernel is this many cells wide, as a standard deviation, and ends at three times that.
    private const int KernelCells = 2, MostCells = 4000;

    // A long recording is cut into about this many stretches, whose scatter gives the errors.
    private const int Stretches = 32;

    // The lower quartile of the distance between two standard normal deviates. A median would be spoilt by fast transitions.
    private const double QuartileStep = 0.4506;

    private const int MostSteps = 20_000;

    private static readonly double[] Kernel =
        [.. Enumerable.Range(0, (3 * KernelCells) + 1).Select(cell => Math.Exp(-0.5 * cell * cell / (KernelCells * KernelCells)))];

    private readonly float[][] bins;

    private BinHistogram(float[][] bins, int size, double noise, double first, double cell, int cellCount) =>
        (this.bins, Size, Noise, First, Cell, Heights) = (bins, size, noise, first, cell, new double[cellCount]);

    /// <summary>The frames in a bin.</summary>
    public int Size { get; }

    /// <summary>The width of a bin's noise, from the steps between neighbours.</summary>
    public double Noise { get; }

    /// <summary>The signal at the first of <see cref="Heights"/>.</summary>
    public double First { get; }

    /// <summary>From one of them to the next.</summary>
    public double Cell { get; }

    public double[] Heights { get; }

    /// <param name="signals">Each molecule's.</param>
    /// <param name="size">The frames in a bin.</param>
    /// <param name="leastWidth">The width that rounding alone gives a frame.</param>
    public static BinHistogram Of(FlatSignal[] signals, int size, double leastWidth)
    {
        float[][] bins = Array.ConvertAll(signals, signal => signal.Bins(size));
        double noise = Math.Max(NoiseOf(bins), 4 * leastWidth / size);
        (double least, double most) = RangeOf(bins);
        double cell = Math.Max(noise / 2 / KernelCells, (most - least) / MostCells);
        int cellCount = (int)((most - least) / cell) + (2 * Kernel.Length) + 2;
        var histogram = new BinHistogram(bins, size, noise, least - (Kernel.Length * cell), cell, cellCount);
        histogram.Fill();
        return histogram;
    }

    /// <summary>The places of the peaks that stand clear, rising.</summary>
    /// <param name="common">Whether the molecules, and the stretches of time, must agree on each.</param>
    public double[] Peaks(bool common = true) =>
        [.. Enumerable.Range(1, Heights.Length - 2).Where(cell => StandsClear(cell, common)).Select(cell => First + (cell * Cell))];

    /// <summary>The mean square distance from a place of the single frames, in those bins that lie on it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double FrameVariance(FlatSignal[] signals, double place)
    {
        (double sum, int count) = (0, 0);
        foreach ((float[] own, FlatSignal signal) in bins.Zip(signals))
        {
            for (int t = 0; t < Math.Min(signal.Values.Length, own.Length * Size); t++)
            {
                if (Math.Abs(own[t / Size] - place) < Math.Max(Noise, Cell) && !float.IsNaN(signal.Values[t]))
                {
                    sum += (signal.Values[t] - place) * (signal.Values[t] - place);
                    count++;
                }
            }
        }

        return sum / count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double NoiseOf(float[][] bins)
    {
        int every = (int)(1 + (bins.Sum(own => (long)own.Length) / MostSteps));
        List<double> steps = [];
        foreach (float[] own in bins)
        {
            for (int t = 1; t < own.Length; t += every)
            {
                steps.Add(Math.Abs(own[t] - own[t - 1]));
            }
        }

        steps.RemoveAll(double.IsNaN);
        return steps.Count == 0 ? 0 : OrderStatistics.Quantile(CollectionsMarshal.AsSpan(steps), 0.25) / QuartileStep;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Least, double Most) RangeOf(float[][] bins)
    {
        (double least, double most) = (0, 0);
        foreach (float[] own in bins)
        {
            foreach (float value in own)
            {
                least = value < least && value > -Reach ? value : least;
                most = value > most && value < Reach ? value : most;
            }
        }

        return (least, most);
    }

    /// <summary>What a value so many cells away adds to a height.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Weight(int cells) => Math.Abs(cells) < Kernel.Length ? Kernel[Math.Abs(cells)] : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CellOf(float value) => Math.Abs(value) < Reach ? (int)(((value - First) / Cell) + 0.5) : -1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill()
    {
        int[] counts = new int[Heights.Length];
        foreach (float[] own in bins)
        {
            foreach (float value in own)
            {
                if (CellOf(value) is >= 0 and int cell)
                {
                    counts[cell]++;
                }
            }
        }

        for (int cell = 0; cell < counts.Length; cell++)
        {
            for (int other = cell - Kernel.Length + 1; other < cell + Kernel.Length && counts[cell] > 0; other++)
            {
                Heights[other] += counts[cell] * Weight(other - cell);
            }
        }
    }

    private bool StandsClear(int peak, bool common) =>
        Heights[peak] > Heights[peak - 1]
        && Heights[peak] >= Heights[peak + 1]
        && new[] { DipToHigher(peak, -1), DipToHigher(peak, 1) }.OfType<int>().All(dip => StandsAbove(peak, dip) && (!common || IsCommon(peak, dip)));

    private bool StandsAbove(int peak, int dip) =>
        Heights[dip] <= DipShare * Heights[peak] && Heights[peak] - Heights[dip] > DipErrors * Math.Sqrt(Heights[peak] + Heights[dip]);

    /// <summary>A peak that only one molecule has, or only one stretch of time, may be no level of them all.</summary>
    private bool IsCommon(int peak, int dip)
    {
        int stretch = (int)Math.Max(1, bins.Sum(own => (long)own.Length) / Stretches);
        return Score(peak, dip, stretch) > DipErrors && (bins.Length == 1 || Score(peak, dip, int.MaxValue) > DipErrors);
    }

    /// <summary>The lowest cell on the way to anything higher; null if there is nothing higher that way.</summary>
    private int? DipToHigher(int peak, int direction)
    {
        for (int cell = peak + direction, dip = peak; cell >= 0 && cell < Heights.Length; cell += direction)
        {
            if (Heights[cell] > Heights[peak])
            {
                return dip;
            }

            dip = Heights[cell] < Heights[dip] ? cell : dip;
        }

        return null;
    }

    /// <summary>The depth of a dip in standard errors, from its scatter over parts of the signals that have at most so many bins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Score(int peak, int dip, int partLength)
    {
        double[] depths = [.. Heights.Select((_, cell) => Weight(cell - peak) - Weight(cell - dip))];
        List<(double Depth, int Length)> parts = [];
        foreach (float[] own in bins)
        {
            for (int start = 0, length; start < own.Length; start += length)
            {
                length = Math.Min(partLength, own.Length - start);
                double depth = 0;
                foreach (float value in own.AsSpan(start, length))
                {
                    depth += CellOf(value) is >= 0 and int cell ? depths[cell] : 0;
                }

                parts.Add((depth, length));
            }
        }

        double total = parts.Sum(part => part.Depth);
        double perBin = total / parts.Sum(part => (double)part.Length);
        double variance = parts.Sum(part => Math.Pow(part.Depth - (perBin * part.Length), 2)) * parts.Count / (parts.Count - 1);
        return total / Math.Sqrt(variance);
    }
}
