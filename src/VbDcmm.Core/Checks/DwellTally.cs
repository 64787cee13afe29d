using System.Runtime.CompilerServices;

namespace VbDcmm.Checks;

/// <summary>The dwells of the data, or of one copy. Lengths are in the instrument's resolution, such as frames.</summary>
internal sealed class DwellTally(int levelCount)
{
    /// <summary>The lengths at which survival is counted: 1, 2, 3, 4, 6, 8, 12 and so on.</summary>
    public static readonly double[] Edges = [1, .. Enumerable.Range(1, 30).SelectMany(power => new[] { Math.ScaleB(1, power), Math.ScaleB(1.5, power) })];

    /// <summary>How many dwells apart the pairs are whose lengths are correlated.</summary>
    public static readonly int[] Lags = [1, 2, 3, 4, 6, 8];

    // A level with fewer dwells has no spread to compare them with.
    private const int FewestDwells = 5;

    private readonly double[] counts = new double[levelCount * Edges.Length], times = new double[levelCount * Edges.Length];
    private readonly double[] logSums = new double[levelCount], logSquares = new double[levelCount];
    private readonly List<(int Level, int Place, double LogLength)> sequence = [];
    private double moleculeTime, moleculeLevel, moleculeSteps;
    private int place;

    public int LevelCount => levelCount;

    /// <summary>For each molecule, ln of its transitions in unit time.</summary>
    public List<double> LogPaces { get; } = [];

    /// <summary>For each molecule, its mean level, from 0 for the lowest to 1 for the highest.</summary>
    public List<double> MeanLevels { get; } = [];

    /// <summary>The correlation of ln(length) at each of <see cref="Lags"/>, once <see cref="Finish"/> has been called.</summary>
    public double[] Correlations { get; private set; } = [];

    /// <summary>Adds the dwell that follows the last. Levels count from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int level, double length)
    {
        int octave = Math.ILogB(Math.Max(length, 1));
        int bin = Math.Min(Edges.Length - 1, octave == 0 ? 0 : (2 * octave) - (length < Math.ScaleB(1.5, octave) ? 1 : 0));
        double log = Math.Log(length);
        counts[(level * Edges.Length) + bin]++;
        times[(level * Edges.Length) + bin] += length;
        logSums[level] += log;
        logSquares[level] += log * log;
        moleculeTime += length;
        moleculeLevel += length * level;
        moleculeSteps += place > 0 ? 1 : 0;
        sequence.Add((level, place++, log));
    }

    /// <summary>Adds the dwells of a path whose levels count from 1, with 0 where none is seen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<byte> path, double sampleLength = 1)
    {
        for (int start = 0, length; start < path.Length; start += length)
        {
            length = path[start..].IndexOfAnyExcept(path[start]) is > 0 and int next ? next : path.Length - start;
            if (path[start] == 0)
            {
                Break();
            }
            else
            {
                Add(path[start] - 1, length * sampleLength);
            }
        }

        Break();
    }

    /// <summary>The next dwell does not follow the last.</summary>
    public void Break() => place = 0;

    public void EndMolecule()
    {
        if (moleculeTime > 0)
        {
            // Half an event gives a molecule that never jumps a finite logarithm.
            LogPaces.Add(Math.Log((moleculeSteps + 0.5) / moleculeTime));
            MeanLevels.Add(moleculeLevel / moleculeTime / Math.Max(1, levelCount - 1));
        }

        (moleculeTime, moleculeLevel, moleculeSteps, place) = (0, 0, 0, 0);
    }

    /// <summary>Correlates the dwells, each against the others on its level, and lets them go.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DwellTally Finish()
    {
        double[] means = new double[levelCount], scales = new double[levelCount];
        for (int level = 0; level < levelCount; level++)
        {
            double count = From(counts, level, 0);
            means[level] = logSums[level] / count;
            double variance = (logSquares[level] / count) - (means[level] * means[level]);
            scales[level] = count >= FewestDwells && variance > 1e-9 ? 1 / Math.Sqrt(variance) : 0;
        }

        double[] scores = new double[sequence.Count], products = new double[Lags.Length], pairs = new double[Lags.Length];
        for (int index = 0; index < scores.Length; index++)
        {
            (int level, int earlier, double log) = sequence[index];
            scores[index] = (log - means[level]) * scales[level];
            for (int lag = 0; lag < Lags.Length && Lags[lag] <= earlier; lag++)
            {
                products[lag] += scores[index] * scores[index - Lags[lag]];
                pairs[lag]++;
            }
        }

        Correlations = [.. products.Zip(pairs, (product, count) => count >= FewestDwells ? product / count : double.NaN)];
        sequence.Clear();
        sequence.TrimExcess();
        return this;
    }

    /// <summary>The share of a level's dwells that last at least as long as an edge.</summary>
    public double Survival(int level, int edge) => From(counts, level, edge) / From(counts, level, 0);

    /// <summary>The share of a level's time that is spent in those dwells.</summary>
    public double TimeShare(int level, int edge) => From(times, level, edge) / From(times, level, 0);

    public double Occupancy(int level) => From(times, level, 0) / times.Sum();

    private static double From(double[] bins, int level, int edge) => Numerics.RowMath.Sum(bins.AsSpan((level * Edges.Length) + edge, Edges.Length - edge));
}
