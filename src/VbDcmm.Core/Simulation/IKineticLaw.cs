using MathNet.Numerics.LinearAlgebra;

namespace VbDcmm.Simulation;

/// <summary>A Markov chain of nodes, each of which shows one level and belongs to one state. All three count from 0.</summary>
internal interface IKineticLaw
{
    int StateCount { get; }

    /// <summary>The probability of each first node; null for the equilibrium.</summary>
    IReadOnlyList<double>? First { get; }

    int LevelOf(int node);

    int StateOf(int node);

    /// <summary>Rate constants per frame between nodes, with zeros on the diagonal.</summary>
    Matrix<double> Rates(double frameTime);

    /// <summary>The probability of each node one frame after each other.</summary>
    Matrix<double> Step(double frameTime);

    /// <summary>Each transition's rate times its own factor.</summary>
    IKineticLaw Scaled(Func<double> factor);
}
