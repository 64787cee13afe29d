using System.Runtime.CompilerServices;
using VbDcmm.Instruments;
using VbDcmm.Mechanisms;

namespace VbDcmm.Fitting;

/// <summary>Carries an instrument's gradient in one chain back to the kinetics' parameters.</summary>
internal sealed class KineticGradient
{
    private readonly int size;

    /// <param name="kinetics">What made the chain.</param>
    /// <param name="steps">Its steps under this chain's conditions.</param>
    /// <param name="values">This chain's parameters.</param>
    /// <param name="chain">The chain.</param>
    /// <param name="slopes">What the instrument found.</param>
    /// <param name="information">The information in the parameters if the path were known, in row order. Is added to.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public KineticGradient(IKinetics kinetics, IReadOnlyList<Step> steps, double[] values, Chain chain, ChainGradient slopes, double[] information)
    {
        size = kinetics.Parameters.Count;
        Gradient = new double[size];
        Information = new double[size];
        Coupling = new double[size][];
        for (int p = 0; p < size; p++)
        {
            Coupling[p] = kinetics.Parameters[p].Scatter > 0 ? new double[size] : null;
        }

        int n = chain.Size;
        double[] generatorGradient = [.. slopes.Generator];
        double starts = AddFirstNode(kinetics, chain, slopes, generatorGradient, information);
        foreach (Step step in steps)
        {
            double rate = step.Rate(values);
            double slope = rate * (generatorGradient[(step.From * n) + step.To] - generatorGradient[step.From * (n + 1)]);

            // The slope is the events seen minus those expected. Their mean as curvature gives nearly the M-step, however far off the rate is.
            double expected = rate * Math.Max(0, slopes.Time[step.From]);
            double events = Math.Max(0, expected + slope);
            double weight = (expected + events) / 2;
            if (kinetics.StartsAtEquilibrium && rate > 0)
            {
                double shareOfExits = rate / -chain.Generator[step.From * (n + 1)];
                weight += starts * chain.First[step.From] * (1 - chain.First[step.From]) * shareOfExits * shareOfExits;
            }

            // The response is not squared in the weight, so that steps stay short where the rate bends.
            double response = step.Response(rate);
            Add(step.Terms, response * slope, response * weight, information);
        }
    }

    public double[] Gradient { get; }

    /// <summary>The diagonal of this chain's information.</summary>
    public double[] Information { get; }

    /// <summary>For each parameter that differs between molecules, its whole row of this chain's information.</summary>
    public double[]?[] Coupling { get; }

    /// <summary>Returns the number of recordings that start from this chain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double AddFirstNode(IKinetics kinetics, Chain chain, ChainGradient slopes, double[] generatorGradient, double[] information)
    {
        int n = chain.Size;
        double starts = 0;
        for (int node = 0; node < n; node++)
        {
            starts += chain.First[node] * slopes.First[node];
        }

        double[] logSlopes = new double[n];
        for (int node = 0; node < n; node++)
        {
            double expected = starts * chain.First[node];
            double seen = chain.First[node] * slopes.First[node];
            logSlopes[node] = seen - expected;
            Add(kinetics.FirstTerms(node), logSlopes[node], Math.Max(0, (expected + seen) / 2), information);
        }

        if (kinetics.StartsAtEquilibrium)
        {
            double[] shares = Equilibrium.Of(chain.Generator, n);
            Equilibrium.AddGradient(chain.Generator, shares, [.. logSlopes.Zip(shares, (slope, share) => slope / share)], generatorGradient);
        }

        return Math.Max(0, starts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Term[] terms, double slope, double weight, double[] information)
    {
        foreach (Term term in terms)
        {
            Gradient[term.Parameter] += term.Coefficient * slope;
            Information[term.Parameter] += term.Coefficient * term.Coefficient * weight;
            foreach (Term other in terms)
            {
                information[(term.Parameter * size) + other.Parameter] += term.Coefficient * other.Coefficient * weight;
                if (Coupling[term.Parameter] is { } row)
                {
                    row[other.Parameter] += term.Coefficient * other.Coefficient * weight;
                }
            }
        }
    }
}
