using System.Collections.Concurrent;

namespace VbDcmm.Markov.Frames;

/// <summary>How one row's density on one gap between levels is built, from the end that is farther from the row's own level.</summary>
/// <param name="Row">The node in which the frame begins.</param>
/// <param name="Gap">The gap above this level.</param>
/// <param name="Continues">Whether a gap lies beyond that end. Its sweep comes just before this one.</param>
/// <param name="Upward">Whether that end is the lower one.</param>
/// <param name="Carry">The share of each Bernstein coefficient that comes from the one before it.</param>
/// <param name="Landings">The row's neighbours on that end's level. Paths that go there and stay make the density jump.</param>
/// <param name="JumpHeight">By this much.</param>
internal sealed record Sweep(int Row, int Gap, bool Continues, bool Upward, double Carry, int[] Landings, double JumpHeight);

/// <summary>
/// The recurrences that give a frame's matrices by uniformisation: a frame holds a Poisson number of events, each a step of
/// U = I + Q / rate. The distribution of the frame's mean signal is exact, by Sericola's Bernstein recurrence (Stochastic Models
/// 16:479, 2000). It is taken for the density, where it never subtracts, so rare paths keep their digits in single precision.
/// Output 0 is exp(Q). With levels, output 1 is the part that never leaves its level, and the rest are the bins of the mean, gap by gap.
/// </summary>
internal sealed class FrameSeriesPlan
{
    public const int Whole = 0, Stay = 1, FirstBin = 2;

    private readonly int[] nodeLevels;
    private readonly double[] positions;
    private readonly ConcurrentDictionary<int, double[]> masses = new();

    /// <param name="nodeLevels">The level of each node.</param>
    /// <param name="neighbours">For each node, itself and those that it can step to.</param>
    /// <param name="positions">The levels' rising means; empty if only exp(Q) is wanted.</param>
    /// <param name="binsPerGap">The equal bins between two neighbouring levels.</param>
    public FrameSeriesPlan(int[] nodeLevels, int[][] neighbours, double[] positions, int binsPerGap)
    {
        (this.nodeLevels, Neighbours, this.positions, BinsPerGap) = (nodeLevels, neighbours, positions, binsPerGap);
        NeighboursOnLevel = new int[nodeLevels.Length][];
        List<Sweep> sweeps = [];
        for (int row = 0; row < nodeLevels.Length; row++)
        {
            NeighboursOnLevel[row] = NeighboursOn(row, nodeLevels[row]);
            for (int gap = 0; gap < Math.Min(Gaps, nodeLevels[row]); gap++)
            {
                sweeps.Add(SweepOf(row, gap, upward: true));
            }

            for (int gap = Gaps - 1; gap >= nodeLevels[row]; gap--)
            {
                sweeps.Add(SweepOf(row, gap, upward: false));
            }
        }

        Sweeps = [.. sweeps];
        (Sources, SourcesOnLevel) = (Reversed(neighbours), Reversed(NeighboursOnLevel));
    }

    public int[][] Neighbours { get; }

    /// <summary>For each node, those of its neighbours that show its level.</summary>
    public int[][] NeighboursOnLevel { get; }

    /// <summary>For each node, those that have it as a neighbour.</summary>
    public int[][] Sources { get; }

    public int[][] SourcesOnLevel { get; }

    public Sweep[] Sweeps { get; }

    public int BinsPerGap { get; }

    public int Gaps => Math.Max(0, positions.Length - 1);

    public int OutputCount => IsAveraged ? FirstBin + (Gaps * BinsPerGap) : 1;

    public bool IsAveraged => positions.Length > 0;

    /// <summary>The largest total rate out of a node; not a number if any is not.</summary>
    public static double FastestExit(double[] generator, int n)
    {
        double fastest = 0;
        for (int cell = 0; cell < generator.Length; cell += n + 1)
        {
            fastest = Math.Max(fastest, -generator[cell]);
        }

        return fastest;
    }

    public double GapWidth(int gap) => positions[gap + 1] - positions[gap];

    /// <summary>[bin, k]: the integral over each bin of the unit interval of each of so many Bernstein polynomials.</summary>
    public double[] Masses(int count) => masses.GetOrAdd(count, Integrals);

    private static int[][] Reversed(int[][] neighbours) =>
        [.. neighbours.Select((_, node) => Enumerable.Range(0, neighbours.Length).Where(other => neighbours[other].Contains(node)).ToArray())];

    private int[] NeighboursOn(int row, int level) => Array.FindAll(Neighbours[row], node => nodeLevels[node] == level);

    private Sweep SweepOf(int row, int gap, bool upward)
    {
        (int near, int far) = upward ? (gap + 1, gap) : (gap, gap + 1);
        double own = positions[nodeLevels[row]];
        double reach = Math.Abs(own - positions[far]);
        bool continues = far > 0 && far < Gaps;
        return new(row, gap, continues, upward, Math.Abs(own - positions[near]) / reach, NeighboursOn(row, far), 1 / reach);
    }

    /// <summary>The integral of a Bernstein polynomial up to x is the sum of the later ones of the next degree, over their number.</summary>
    private double[] Integrals(int count)
    {
        double[] integrals = new double[BinsPerGap * count];
        double[] below = new double[count + 1];
        below[0] = 1;
        for (int bin = 0; bin < BinsPerGap; bin++)
        {
            double[] above = Bernstein(count, (bin + 1.0) / BinsPerGap);
            double later = 0;
            for (int k = count - 1; k >= 0; k--)
            {
                later += above[k + 1] - below[k + 1];
                integrals[(bin * count) + k] = later > 1e-15 ? later / count : 0;
            }

            below = above;
        }

        return integrals;
    }

    private static double[] Bernstein(int degree, double x)
    {
        double[] values = new double[degree + 1];
        values[0] = 1;
        for (int reached = 1; reached <= degree; reached++)
        {
            for (int k = reached; k > 0; k--)
            {
                values[k] = ((1 - x) * values[k]) + (x * values[k - 1]);
            }

            values[0] *= 1 - x;
        }

        return values;
    }
}
