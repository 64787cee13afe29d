using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Markov;

namespace VbDcmm.Simulation;

/// <summary>The kinetics of the joint chain, whose node is state * N + level. Diagonals are implied, and never read.</summary>
/// <param name="Transitions">For each state, an N x N matrix in row order.</param>
/// <param name="Switches">For each level, a K x K matrix in row order.</param>
/// <param name="PerFrame">Whether the numbers are probabilities per frame, and not rate constants.</param>
internal sealed record ChainLaw(double[][] Transitions, double[][] Switches, bool PerFrame) : IKineticLaw
{
    public int StateCount => Transitions.Length;

    public int LevelCount => Switches.Length;

    public IReadOnlyList<double>? First => null;

    private int NodeCount => StateCount * LevelCount;

    /// <summary>From a table of probabilities, such as a fit's posterior mean.</summary>
    public static ChainLaw FromProbabilities(ChainTable table)
    {
        int k = table.StateCount;
        double[] switches = table.Values[k..(k + (k * k))];
        return new(
            [.. Enumerable.Range(0, k).Select(state => table.Transitions(state).ToArray())],
            [.. Enumerable.Repeat(switches, table.LevelCount)],
            PerFrame: true);
    }

    /// <summary>A square matrix from its off-diagonals in row order.</summary>
    public static double[] Unpack(ReadOnlySpan<double> offDiagonals, int size)
    {
        var matrix = new double[size * size];
        for (int i = 0; i < offDiagonals.Length; i++)
        {
            matrix[i + 1 + (i / size)] = offDiagonals[i];
        }

        return matrix;
    }

    public int LevelOf(int node) => node % LevelCount;

    public int StateOf(int node) => node / LevelCount;

    public IKineticLaw Scaled(Func<double> factor) => this with
    {
        Transitions = [.. Transitions.Select(matrix => PerFrame
            ? ToProbabilities([.. ToRates(matrix, LevelCount).Select(rate => rate * factor())], LevelCount)
            : [.. matrix.Select(rate => rate * factor())])],
    };

    public Matrix<double> Step(double frameTime) => PerFrame
        ? Build((k, i, l, j) => Probability(Transitions[k], LevelCount, i, j) * Probability(Switches[i], StateCount, k, l))
        : JumpChain.Exponential(Rates(frameTime));

    public Matrix<double> Rates(double frameTime)
    {
        double[][] transitions = PerFrame ? [.. Transitions.Select(matrix => ToRates(matrix, LevelCount))] : Transitions;
        double[][] switches = PerFrame ? [.. Switches.Select(matrix => ToRates(matrix, StateCount))] : Switches;
        return (PerFrame ? 1 : frameTime) * Build((k, i, l, j) =>
            (k == l) == (i == j) ? 0 : k == l ? transitions[k][(i * LevelCount) + j] : switches[i][(k * StateCount) + l]);
    }

    private static double Exit(double[] matrix, int size, int row) =>
        Enumerable.Range(0, size).Sum(column => column == row ? 0 : matrix[(row * size) + column]);

    private static double Probability(double[] matrix, int size, int from, int to) =>
        from == to ? Math.Max(0, 1 - Exit(matrix, size, from)) : matrix[(from * size) + to];

    // These two keep the chance of sitting out a whole frame, and the shares of the exits. Unlike the matrix logarithm, they always exist.
    private static double[] ToRates(double[] matrix, int size) => WithExits(matrix, size, exit => -Math.Log(Math.Max(1 - exit, 1e-9)));

    private static double[] ToProbabilities(double[] matrix, int size) => WithExits(matrix, size, exit => 1 - Math.Exp(-exit));

    private static double[] WithExits(double[] matrix, int size, Func<double, double> convert)
    {
        double[] exits = [.. Enumerable.Range(0, size).Select(row => Exit(matrix, size, row))];
        return [.. matrix.Select((value, i) => exits[i / size] > 0 ? value * convert(exits[i / size]) / exits[i / size] : 0)];
    }

    private Matrix<double> Build(Func<int, int, int, int, double> entry) => Matrix<double>.Build.Dense(
        NodeCount, NodeCount, (from, to) => entry(from / LevelCount, from % LevelCount, to / LevelCount, to % LevelCount));
}
