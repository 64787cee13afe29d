using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace VbDcmm.Instruments.Timing;

/// <summary>
/// The chance that a bin is read as each level, for each class of its true mean: on a level, or in a part of a gap between two.
/// The noise is normal, with its own width on each side of a level, since it may be skewed. A wild bin is read as any level.
/// </summary>
internal sealed class ReadingChances
{
    /// <summary>The mean of a bin is followed in this many parts of each gap between levels. An even number puts a border at the midpoint.</summary>
    public const int PartsPerGap = 4;

    private readonly double[] levels, variances, wildShares;
    private readonly int n;

    // [class, level read]: the chance if the bin is not wild.
    private readonly double[] tame;

    // [class, gap]: the slope in ln(width) of the chance of a reading under the gap's midpoint.
    private readonly double[] underSlopes;

    /// <param name="levels">Rising.</param>
    /// <param name="widths">One molecule's.</param>
    /// <param name="values">Of the instrument's parameters.</param>
    /// <param name="averaged">Whether a bin is a mean. An instant lies in no gap.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadingChances(double[] levels, double[] widths, double[] values, bool averaged)
    {
        (this.levels, n) = (levels, levels.Length);
        (variances, wildShares) = (new double[SideCount(n)], new double[n]);
        for (int side = 0; side < variances.Length; side++)
        {
            variances[side] = widths[(side + 1) / 2] * widths[(side + 1) / 2] * Math.Exp(2 * values[side]);
        }

        for (int level = 0; level < n; level++)
        {
            wildShares[level] = SpecialFunctions.Logistic(values[variances.Length + level]);
        }

        ClassCount = n + (averaged ? (n - 1) * PartsPerGap : 0);
        (Chances, tame, underSlopes) = (new double[ClassCount * n], new double[ClassCount * n], new double[ClassCount * n]);
        for (int kind = 0; kind < ClassCount; kind++)
        {
            (int low, int high, double fraction) = PlaceOf(kind);
            double wild = double.Lerp(wildShares[low], wildShares[high], fraction);
            double below = 0;
            for (int read = 0, cell = kind * n; read < n; read++, cell++)
            {
                (double upTo, underSlopes[cell]) = read + 1 < n ? ChanceUnder(read, kind) : (1, 0);
                tame[cell] = Math.Max(0, upTo - below);
                Chances[cell] = ((1 - wild) * tame[cell]) + (wild / n);
                below = upTo;
            }
        }
    }

    /// <summary>The levels come first, and then the parts, gap by gap.</summary>
    public int ClassCount { get; }

    /// <summary>[class, level read].</summary>
    public double[] Chances { get; }

    /// <summary>The sides of levels that face another level.</summary>
    public static int SideCount(int levelCount) => 2 * (levelCount - 1);

    /// <summary>The class of a bin with this mean, if it did not stay on one level.</summary>
    public int PartAt(double mean)
    {
        int low = 0;
        while (low + 2 < n && mean > levels[low + 1])
        {
            low++;
        }

        int part = (int)(PartsPerGap * (mean - levels[low]) / (levels[low + 1] - levels[low]));
        return n + (low * PartsPerGap) + Math.Clamp(part, 0, PartsPerGap - 1);
    }

    /// <summary>Carries the slopes of ln L in <see cref="Chances"/> to the parameters, with the information that a known path would give.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSlopes(double[] chanceSlopes, double[] gradient, double[] information)
    {
        for (int kind = 0; kind < ClassCount; kind++)
        {
            (int low, int high, double fraction) = PlaceOf(kind);
            double wild = double.Lerp(wildShares[low], wildShares[high], fraction);
            double bins = 0;
            for (int cell = kind * n; cell < (kind + 1) * n; cell++)
            {
                bins += Chances[cell] * chanceSlopes[cell];
            }

            foreach ((int level, double weight) in (ReadOnlySpan<(int, double)>)[(low, 1 - fraction), (high, fraction)])
            {
                for (int cell = kind * n; cell < (kind + 1) * n && weight > 0; cell++)
                {
                    double byWild = ((1.0 / n) - tame[cell]) * weight * wildShares[level] * (1 - wildShares[level]);
                    gradient[variances.Length + level] += chanceSlopes[cell] * byWild;
                    information[variances.Length + level] += bins * byWild * byWild / Chances[cell];
                }

                // What a wider side takes from the reading on one side of a midpoint, it gives to the other.
                for (int gap = 0, cell = kind * n; gap < n - 1 && weight > 0; gap++, cell++)
                {
                    int side = SideOf(level, gap);
                    double byWidth = (1 - wild) * underSlopes[cell] * weight * variances[side] / VarianceOf(kind, gap);
                    gradient[side] += (chanceSlopes[cell] - chanceSlopes[cell + 1]) * byWidth;
                    information[side] += bins * byWidth * byWidth * ((1 / Chances[cell]) + (1 / Chances[cell + 1]));
                }
            }
        }
    }

    /// <summary>The side of a level that faces a gap.</summary>
    private static int SideOf(int level, int gap) => gap >= level ? 2 * level : (2 * level) - 1;

    private static double Density(double z) => Math.Exp(-z * z / 2) * Constants.InvSqrt2Pi;

    private static double Cumulative(double z) => SpecialFunctions.Erfc(-z * Constants.Sqrt1Over2) / 2;

    /// <summary>The middle of a class lies this fraction of the way from one level to the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Low, int High, double Fraction) PlaceOf(int kind)
    {
        (int gap, int part) = Math.DivRem(kind - n, PartsPerGap);
        return kind < n ? (kind, kind, 0) : (gap, gap + 1, (part + 0.5) / PartsPerGap);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double VarianceOf(int kind, int gap)
    {
        (int low, int high, double fraction) = PlaceOf(kind);
        return double.Lerp(variances[SideOf(low, gap)], variances[SideOf(high, gap)], fraction);
    }

    /// <summary>The chance of a reading under a gap's midpoint, and its slope in ln(width). Within a part, the mean is uniform.</summary>
    private (double Chance, double Slope) ChanceUnder(int gap, int kind)
    {
        (int low, int high, double fraction) = PlaceOf(kind);
        double width = Math.Sqrt(VarianceOf(kind, gap));
        double threshold = (levels[gap] + levels[gap + 1]) / 2;
        double z = (threshold - double.Lerp(levels[low], levels[high], fraction)) / width;
        if (low == high)
        {
            return (Cumulative(z), -z * Density(z));
        }

        double span = (levels[high] - levels[low]) / PartsPerGap / width;
        (double upper, double lower) = (z + (span / 2), z - (span / 2));
        double slope = (Density(upper) - Density(lower)) / span;
        return ((((upper * Cumulative(upper)) - (lower * Cumulative(lower))) / span) + slope, slope);
    }
}
