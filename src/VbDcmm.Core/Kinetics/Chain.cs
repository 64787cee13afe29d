using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Kinetics;

/// <summary>A continuous-time Markov chain: all that an instrument knows of the kinetics.</summary>
/// <param name="Generator">Q, in row order. Each row sums to 0.</param>
/// <param name="First">The chance of each node at the start of a recording.</param>
internal sealed record Chain(double[] Generator, double[] First)
{
    public double[] ExitRates => [.. Enumerable.Range(0, Size).Select(node => -Generator[node * (Size + 1)])];

    public int Size => First.Length;

    /// <summary>Each step's, if the chain was made from steps.</summary>
    public double[] Rates { get; private init; } = [];

    /// <summary>What <see cref="First"/> was made from, if it was.</summary>
    public Equilibrium? Equilibrium { get; private init; }

    public static Chain Of(IKinetics kinetics, IReadOnlyList<Step> steps, ReadOnlySpan<double> values)
    {
        double[] rates = new double[steps.Count];
        for (int index = 0; index < rates.Length; index++)
        {
            rates[index] = steps[index].Rate(values);
        }

        return Of(kinetics, steps, values, rates);
    }

    /// <summary>The chain at other values, which change only these steps.</summary>
    public Chain With(IKinetics kinetics, IReadOnlyList<Step> steps, ReadOnlySpan<double> values, int[] changed)
    {
        double[] rates = [.. Rates];
        foreach (int index in changed)
        {
            rates[index] = steps[index].Rate(values);
        }

        return Of(kinetics, steps, values, rates);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Chain Of(IKinetics kinetics, IReadOnlyList<Step> steps, ReadOnlySpan<double> values, double[] rates)
    {
        int n = kinetics.Nodes.Count;
        double[] generator = new double[n * n];
        for (int index = 0; index < rates.Length; index++)
        {
            Step step = steps[index];
            generator[(step.From * n) + step.To] += rates[index];
            generator[(step.From * n) + step.From] -= rates[index];
        }

        Equilibrium? equilibrium = kinetics.StartsAtEquilibrium ? new(generator, n) : null;
        double[] first = new double[n];
        for (int node = 0; node < n; node++)
        {
            first[node] = (equilibrium?.Shares[node] ?? 1) * Math.Exp(Step.Sum(kinetics.FirstTerms(node), values));
        }

        RowMath.Normalize(first, first);
        return new(generator, first) { Rates = rates, Equilibrium = equilibrium };
    }

    /// <param name="nodes">For each new node, the old one.</param>
    public Chain Reordered(int[] nodes) =>
        new([.. from row in nodes from column in nodes select Generator[(row * Size) + column]], Array.ConvertAll(nodes, node => First[node]));
}
