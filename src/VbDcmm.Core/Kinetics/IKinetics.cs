using VbDcmm.Traces;

namespace VbDcmm.Kinetics;

/// <summary>One state of the continuous-time chain: the level that it shows and the hidden state that it belongs to, both from 0.</summary>
internal readonly record struct Node(int Level, int State);

/// <summary>A parameter, by its place in <see cref="IKinetics.Parameters"/>, times a coefficient.</summary>
internal readonly record struct Term(int Parameter, double Coefficient = 1);

/// <summary>A jump between nodes, whose ln(rate) is the offset plus the terms. An offset of minus infinity is a rate of 0.</summary>
internal sealed record Step(int From, int To, double Offset, params Term[] Terms)
{
    /// <summary>The rate bends over smoothly as it nears this, and never passes it.</summary>
    public double Ceiling { get; init; } = double.PositiveInfinity;

    public double Rate(ReadOnlySpan<double> values)
    {
        double rate = Math.Exp(Offset + Sum(Terms, values));
        return double.IsFinite(Ceiling) ? rate / Math.Sqrt(Math.Sqrt(1 + FourthPower(rate / Ceiling))) : rate;
    }

    /// <summary>The slope of ln(rate) in the sum of the terms: 1, but near the ceiling.</summary>
    public double Response(double rate) => double.IsFinite(Ceiling) ? 1 - FourthPower(rate / Ceiling) : 1;

    /// <summary>For each node, itself and those that it can step to.</summary>
    public static int[][] Neighbours(int nodeCount, IReadOnlyList<Step> steps) =>
    [
        .. from node in Enumerable.Range(0, nodeCount)
           select steps.Where(step => step.From == node).Select(step => step.To).Append(node).Distinct().ToArray(),
    ];

    public static double Sum(Term[] terms, ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (Term term in terms)
        {
            sum += term.Coefficient * values[term.Parameter];
        }

        return sum;
    }

    private static double FourthPower(double x) => x * x * x * x;
}

/// <summary>
/// A mechanism: a map from parameters to a generator. Every ln(rate) is linear in the parameters, which covers free, fixed and
/// tied rates, concentrations, forces and detailed balance. Rates are per second, or per frame where there is no frame time.
/// </summary>
internal interface IKinetics
{
    IReadOnlyList<Node> Nodes { get; }

    IReadOnlyList<Parameter> Parameters { get; }

    /// <summary>Whether the first node's chances are the equilibrium's, or else equal, before <see cref="FirstTerms"/> tilt them.</summary>
    bool StartsAtEquilibrium { get; }

    /// <summary>The number of ways to number its nodes that give the same model. Each is a peak of the posterior.</summary>
    double Symmetries => 1;

    /// <summary>The steps under one set of conditions. Their number, order and ends may not depend on the conditions.</summary>
    IReadOnlyList<Step> Steps(VariableSet variables);

    /// <summary>What is added to the logarithm of the chance that a recording starts in this node.</summary>
    Term[] FirstTerms(int node);
}
