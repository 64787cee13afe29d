using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;

namespace VbDcmm.Fitting;

/// <summary>
/// A model's log posterior at one position, from one pass. Its preconditioner is the information that a known path would give,
/// so a plain step is close to one of expectation-maximisation.
/// </summary>
internal sealed class Posterior : IAscentPoint
{
    private readonly double[] kineticInformation;

    // For each chain, from KineticGradient.Coupling.
    private readonly double[]?[][] coupling;
    private Cholesky<double>? factor;

    public Posterior(Model model, Scatter[] scatters, double[] position, Workers workers, bool chainEach = false)
    {
        (Model, Scatters, Position) = (model, scatters, position);
        Pass = model.PassAt(position, chainEach, workers);
        model.Likelihood.Evaluate(Pass, workers);
        LogLikelihood = RowMath.Sum(Pass.LogLikelihood);
        Gradient = new double[position.Length];
        Information = new double[position.Length];
        kineticInformation = new double[model.KineticCount * model.KineticCount];
        coupling = new double[Pass.Chains.Length][][];
        ChainSlopes = new double[Pass.Chains.Length][];
        if (!double.IsFinite(LogLikelihood))
        {
            Value = double.NegativeInfinity;
            return;
        }

        AddKinetics(workers);
        AddInstrument();
        double logPrior = AddPriors();
        Value = double.IsFinite(RowMath.Sum(Gradient) + RowMath.Sum(Information)) ? LogLikelihood + logPrior : double.NegativeInfinity;
    }

    public Model Model { get; }

    /// <summary>The spreads that are held during a climb, in the order of <see cref="Model.Scattered"/>.</summary>
    public Scatter[] Scatters { get; }

    public Pass Pass { get; }

    public double[] Position { get; }

    public double LogLikelihood { get; }

    /// <summary>ln L plus the exponents of all the normal priors.</summary>
    public double Value { get; }

    public double[] Gradient { get; }

    /// <summary>For each unknown, the information that the data would hold if the path were known. Priors are left out.</summary>
    public double[] Information { get; }

    /// <summary>The slope of ln L in the kinetics' parameters, for each of the pass's chains.</summary>
    public double[][] ChainSlopes { get; }

    /// <summary>The slopes of one recording's ln L in the parameters of the kinetics and of the instrument. Each must have its own chain.</summary>
    public double[] ScoreOf(int recording) => [.. ChainSlopes[recording], .. Pass.Gradient[recording]];

    /// <summary>The known-path curvature in the shared parameters, priors included, with the offsets held.</summary>
    public Matrix<double> KnownPathCurvature()
    {
        int k = Model.KineticCount;
        Parameter[] parameters = Model.Parameters;
        return Matrix<double>.Build.Dense(parameters.Length, parameters.Length, (p, q) =>
            (p < k && q < k ? kineticInformation[(p * k) + q] : p == q ? Information[p] : 0)
            + (p == q ? Math.Pow(parameters[p].PriorWidth, -2) + (1e-12 * Information[p]) : 0));
    }

    /// <summary>The same with the offsets free to follow, factorised.</summary>
    public Cholesky<double> Factor()
    {
        if (factor is null)
        {
            Matrix<double> curvature = KnownPathCurvature() - Absorbed();
            factor = curvature.Cholesky();
        }

        return factor;
    }

    /// <summary>Eliminates the offsets, solves for the shared parameters, and substitutes back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Precondition(double[] vector)
    {
        double[] shared = vector[..Model.Parameters.Length];
        double[] result = new double[vector.Length];
        for (int s = 0; s < Scatters.Length; s++)
        {
            double precision = Math.Pow(Scatters[s].Spread, -2);
            for (int recording = 0, index = Model.OffsetStart(s); recording < Model.RecordingCount; recording++, index++)
            {
                ReadOnlySpan<double> row = Coupling(s, recording, out int first);
                double own = vector[index] / (Information[index] + precision);
                for (int p = 0; p < row.Length; p++)
                {
                    shared[first + p] -= row[p] * own;
                }
            }
        }

        if (shared.Length > 0)
        {
            Factor().Solve(Vector<double>.Build.Dense(shared)).ToArray().CopyTo(result, 0);
        }

        for (int s = 0; s < Scatters.Length; s++)
        {
            double precision = Math.Pow(Scatters[s].Spread, -2);
            for (int recording = 0, index = Model.OffsetStart(s); recording < Model.RecordingCount; recording++, index++)
            {
                ReadOnlySpan<double> row = Coupling(s, recording, out int first);
                double left = vector[index];
                for (int p = 0; p < row.Length; p++)
                {
                    left -= row[p] * result[first + p];
                }

                result[index] = left / (Information[index] + precision);
            }
        }

        int next = Model.CoefficientStart;
        foreach (Coefficients set in Model.Instrument.Coefficients)
        {
            double precision = Math.Pow(set.PriorWidth, -2);
            for (int end = next + set.Length; next < end; next++)
            {
                result[next] = vector[next] / (Information[next] + precision);
            }
        }

        return result;
    }

    public double LongestStep(double[] direction)
    {
        double longest = double.PositiveInfinity;
        for (int p = 0; p < Model.Parameters.Length; p++)
        {
            longest = Math.Min(longest, Model.Parameters[p].LongestStep / Math.Abs(direction[p]));
        }

        return longest;
    }

    /// <summary>The information between one molecule's offset and a run of the shared parameters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> Coupling(int scattered, int recording, out int first)
    {
        int p = Model.Scattered[scattered];
        first = p < Model.KineticCount ? 0 : p;
        return p < Model.KineticCount ? coupling[recording][p] : Information.AsSpan(Model.OffsetStart(scattered) + recording, 1);
    }

    /// <summary>The curvature that the shared parameters lose when the offsets are free to follow them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix<double> Absorbed()
    {
        int count = Model.Parameters.Length;
        double[] sums = new double[count * count];
        for (int s = 0; s < Scatters.Length; s++)
        {
            double precision = Math.Pow(Scatters[s].Spread, -2);
            for (int recording = 0; recording < Model.RecordingCount; recording++)
            {
                ReadOnlySpan<double> row = Coupling(s, recording, out int first);
                double variance = 1 / (Information[Model.OffsetStart(s) + recording] + precision);
                for (int p = 0; p < row.Length; p++)
                {
                    for (int q = 0; q < row.Length && row[p] != 0; q++)
                    {
                        sums[((first + p) * count) + first + q] += row[p] * row[q] * variance;
                    }
                }
            }
        }

        return Matrix<double>.Build.Dense(count, count, sums);
    }

    private void AddKinetics(Workers workers)
    {
        bool chainEach = Pass.ChainOf != Model.ConditionOf;
        var slopes = new KineticGradient[Pass.Chains.Length];
        double[][] informations = workers.Map(Model.RunCount(slopes.Length), run =>
        {
            double[] information = new double[kineticInformation.Length];
            for (int chain = run * Model.RunLength; chain < Math.Min(slopes.Length, (run + 1) * Model.RunLength); chain++)
            {
                IReadOnlyList<Step> steps = Model.StepsOfCondition[chainEach ? Model.ConditionOf[chain] : chain];
                slopes[chain] = new(Model, steps, Pass.Chains[chain], Pass.ChainGradients[chain], information);
            }

            return information;
        });
        Array.ForEach(informations, information => RowMath.Add(kineticInformation, information));
        for (int chain = 0; chain < slopes.Length; chain++)
        {
            (ChainSlopes[chain], coupling[chain]) = (slopes[chain].Gradient, slopes[chain].Coupling);
            Add(0, slopes[chain].Gradient, slopes[chain].Information, chain);
        }
    }

    private void AddInstrument()
    {
        for (int recording = 0; recording < Model.RecordingCount; recording++)
        {
            Add(Model.KineticCount, Pass.Gradient[recording], Pass.Information[recording], recording);
        }

        for (int set = 0, start = Model.CoefficientStart; set < Pass.Coefficients.Length; start += Pass.Coefficients[set++].Length)
        {
            Pass.CoefficientGradient[set].CopyTo(Gradient, start);
            Pass.CoefficientInformation[set].CopyTo(Information, start);
        }
    }

    /// <summary>Adds one recording's share in a run of the parameters, to them and to its own offsets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int first, double[] gradient, double[] information, int recording)
    {
        for (int p = 0; p < gradient.Length; p++)
        {
            Gradient[first + p] += gradient[p];
            Information[first + p] += information[p];
        }

        for (int s = 0; s < Scatters.Length; s++)
        {
            int p = Model.Scattered[s] - first;
            if (p >= 0 && p < gradient.Length)
            {
                Gradient[Model.OffsetStart(s) + recording] = gradient[p];
                Information[Model.OffsetStart(s) + recording] = information[p];
            }
        }
    }

    private double AddPriors()
    {
        double sum = 0;
        for (int p = 0; p < Model.Parameters.Length; p++)
        {
            sum += AddNormal(p, 1, Model.Parameters[p].PriorMean, Model.Parameters[p].PriorWidth);
        }

        for (int s = 0; s < Scatters.Length; s++)
        {
            sum += AddNormal(Model.OffsetStart(s), Model.RecordingCount, 0, Scatters[s].Spread);
        }

        int start = Model.CoefficientStart;
        foreach (Coefficients set in Model.Instrument.Coefficients)
        {
            sum += AddNormal(start, set.Length, 0, set.PriorWidth);
            start += set.Length;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double AddNormal(int start, int count, double mean, double width)
    {
        double sum = 0;
        for (int index = start; index < start + count; index++)
        {
            double deviation = (Position[index] - mean) / width;
            Gradient[index] -= deviation / width;
            sum -= deviation * deviation / 2;
        }

        return sum;
    }
}
