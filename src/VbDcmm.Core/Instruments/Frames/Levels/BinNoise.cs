using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>
/// One molecule's bins, each read as its nearest level, and their noise. That is measured in the steady bins: those whose two
/// neighbours show one level.
/// </summary>
internal sealed class BinNoise
{
    // The median size of a normal deviate.
    private const double MedianSize = 0.6745;

    private BinNoise(byte[] symbols, int levelCount) => (Symbols, Widths, SteadyCounts) = (symbols, new double[levelCount], new int[levelCount]);

    /// <summary>Each bin's nearest level, from 1; 0 where it is missing.</summary>
    public byte[] Symbols { get; }

    /// <summary>For each level; 0 if it has no steady bin.</summary>
    public double[] Widths { get; }

    public int[] SteadyCounts { get; }

    /// <summary>The sums of the sizes of the changes over one bin and over two, on a level. They are equal if the noise is white.</summary>
    public (double OverOne, double OverTwo) Changes { get; private set; }

    /// <summary>The jumps, and the sum of the shares of their height that lie beyond the two bins on either side. That is 0 for instants.</summary>
    public (int Count, double Shortfall) Jumps { get; private set; }

    /// <summary>The sum over those jumps of their height across four bins, as a share of the gap that they cross.</summary>
    public double JumpHeights { get; private set; }

    public static BinNoise Of(float[] bins, double[] levels)
    {
        var noise = new BinNoise(Nearest(bins, levels), levels.Length);
        noise.MeasureWidths(bins, levels);
        noise.MeasureChanges(bins, levels);
        return noise;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Nearest(float[] bins, double[] levels)
    {
        byte[] symbols = new byte[bins.Length];
        for (int t = 0; t < bins.Length; t++)
        {
            int symbol = float.IsNaN(bins[t]) ? 0 : 1;
            for (int level = 1; level < levels.Length; level++)
            {
                symbol += 2 * bins[t] > levels[level - 1] + levels[level] ? 1 : 0;
            }

            symbols[t] = (byte)symbol;
        }

        return symbols;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void MeasureWidths(float[] bins, double[] levels)
    {
        using var scratch = new Scratch();
        var distances = new Span<float>(scratch.Take<float>(bins.Length), bins.Length);
        byte[] s = Symbols;
        for (int level = 0; level < levels.Length; level++)
        {
            int count = 0;
            for (int t = 1; t + 1 < bins.Length; t++)
            {
                distances[count] = (float)Math.Abs(bins[t] - levels[level]);
                count += s[t - 1] == level + 1 & s[t] > 0 & s[t + 1] == level + 1 ? 1 : 0;
            }

            SteadyCounts[level] = count;
            Widths[level] = count > 0 ? OrderStatistics.Median(distances[..count]) / MedianSize : 0;
        }
    }

    /// <summary>Goes through every five bins in a row whose outer two on each side agree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureChanges(float[] bins, double[] levels)
    {
        byte[] s = Symbols;
        (double overOne, double overTwo, int jumps, double shortfall) = (0, 0, 0, 0);
        for (int t = 2; t + 2 < bins.Length; t++)
        {
            if (s[t - 1] == 0 || s[t] == 0 || s[t - 2] != s[t - 1] || s[t] != s[t + 1])
            {
                continue;
            }

            if (s[t - 1] != s[t])
            {
                jumps++;
                JumpHeights += (bins[t + 1] - bins[t - 2]) / (levels[s[t] - 1] - levels[s[t - 1] - 1]);
                shortfall += Math.Clamp(1 - ((bins[t] - bins[t - 1]) / (bins[t + 1] - bins[t - 2])), -1, 1);
            }
            else if (s[t + 2] == s[t])
            {
                overOne += Math.Abs(bins[t] - bins[t - 1]);
                overTwo += Math.Abs(bins[t + 1] - bins[t - 1]);
            }
        }

        (Changes, Jumps) = ((overOne, overTwo), (jumps, shortfall));
    }
}
