using VbDcmm.Numerics;

namespace VbDcmm.Mechanisms;

/// <summary>A continuous-time Markov chain: all that an instrument knows of the kinetics.</summary>
/// <param name="Generator">Q, in row order. Each row sums to 0.</param>
/// <param name="First">The chance of each node at the start of a recording.</param>
internal sealed record Chain(double[] Generator, double[] First)
{
    public int Size => First.Length;

    public static Chain Of(IKinetics kinetics, IReadOnlyList<Step> steps, ReadOnlySpan<double> values)
    {
        int n = kinetics.Nodes.Count;
        double[] generator = new double[n * n];
        foreach (Step step in steps)
        {
            double rate = step.Rate(values);
            generator[(step.From * n) + step.To] += rate;
            generator[(step.From * n) + step.From] -= rate;
        }

        double[]? equilibrium = kinetics.StartsAtEquilibrium ? Equilibrium.Of(generator, n) : null;
        double[] first = new double[n];
        for (int node = 0; node < n; node++)
        {
            first[node] = (equilibrium?[node] ?? 1) * Math.Exp(Step.Sum(kinetics.FirstTerms(node), values));
        }

        RowMath.Normalize(first, first);
        return new(generator, first);
    }
}
