using System.Runtime.CompilerServices;
using VbDcmm.Kinetics;

namespace VbDcmm.Fitting;

/// <summary>Carries an instrument's gradient in one chain back to the kinetics' parameters.</summary>
internal sealed class KineticGradient
{
    private readonly int size;

    /// <param name="model">What made the chain.</param>
    /// <param name="steps">Its steps under this chain's conditions.</param>
    /// <param name="chain">The chain.</param>
    /// <param name="slopes">What the instrument found.</param>
    /// <param name="information">The information in the parameters if the path were known, in row order. Is added to.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public KineticGradient(Model model, IReadOnlyList<Step> steps, Chain chain, ChainGradient slopes, double[] information)
    {
        size = model.KineticCount;
        Gradient = new double[size];
        Information = new double[size];
        Coupling = new double[size][];
        foreach (int p in model.Scattered)
        {
            if (p < size)
            {
                Coupling[p] = new double[size];
            }
        }

        int n = chain.Size;
        double[] logSlopes = new double[n];
        double starts = AddFirstNode(model.Kinetics, chain, slopes, logSlopes, information);
        double[]? potentials = chain.Equilibrium?.Potentials(logSlopes);
        for (int index = 0; index < chain.Rates.Length; index++)
        {
            (Step step, double rate) = (steps[index], chain.Rates[index]);
            double throughFirst = potentials is null ? 0 : chain.Equilibrium!.Shares[step.From] * (potentials[step.To] - potentials[step.From]);
            double slope = rate * (slopes.Generator[(step.From * n) + step.To] - slopes.Generator[step.From * (n + 1)] + throughFirst);

            // The slope is the events seen minus those expected. Their mean as curvature gives nearly the M-step, however far off the rate is.
            double expected = rate * Math.Max(0, slopes.Time[step.From]);
            double events = Math.Max(0, expected + slope);
            double weight = (expected + events) / 2;
            if (potentials is not null && rate > 0)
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

    /// <summary>Fills in the slopes in ln of the first nodes' chances, and returns the number of recordings that start from this chain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double AddFirstNode(IKinetics kinetics, Chain chain, ChainGradient slopes, double[] logSlopes, double[] information)
    {
        int n = chain.Size;
        double starts = 0;
        for (int node = 0; node < n; node++)
        {
            starts += chain.First[node] * slopes.First[node];
        }

        for (int node = 0; node < n; node++)
        {
            double expected = starts * chain.First[node];
            double seen = chain.First[node] * slopes.First[node];
            logSlopes[node] = seen - expected;
            Add(kinetics.FirstTerms(node), logSlopes[node], Math.Max(0, (expected + seen) / 2), information);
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
