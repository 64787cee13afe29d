using MathNet.Numerics.LinearAlgebra;

namespace VbDcmm.Simulation;

/// <summary>Any continuous-time chain, such as a kinetic scheme.</summary>
/// <param name="Generator">Rate constants per second, n x n in row order. The diagonal is never read.</param>
/// <param name="Levels">Each node's level, from 0.</param>
/// <param name="States">Each node's state, from 0.</param>
/// <param name="First">The probability of each first node; null for the equilibrium.</param>
internal sealed record GeneratorLaw(double[] Generator, int[] Levels, int[] States, IReadOnlyList<double>? First) : IKineticLaw
{
    public int StateCount => States.Max() + 1;

    private int NodeCount => Levels.Length;

    public int LevelOf(int node) => Levels[node];

    public int StateOf(int node) => States[node];

    public Matrix<double> Rates(double frameTime) =>
        Matrix<double>.Build.Dense(NodeCount, NodeCount, (from, to) => from == to ? 0 : Generator[(from * NodeCount) + to] * frameTime);

    public Matrix<double> Step(double frameTime) => JumpChain.Exponential(Rates(frameTime));

    public IKineticLaw Scaled(Func<double> factor) => this with
    {
        Generator = [.. Generator.Select((rate, cell) => Levels[cell / NodeCount] == Levels[cell % NodeCount] ? rate : rate * factor())],
    };
}
