using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using VbDcmm.Numerics;

namespace VbDcmm.Fitting;

/// <summary>The posterior's real curvature at a fit, from differences of its gradient: one pass for each shared parameter, or two.</summary>
internal sealed class Curvature
{
    // The step of a difference, in standard errors that a known path would give, and its limit.
    private const double StepSize = 0.5, LongestStep = 0.05;

    /// <param name="fit">At the top of its posterior.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="central">Whether to step both ways, which is needed where intervals are reported.</param>
    public Curvature(Fit fit, Workers workers, bool central = true)
        : this(fit, workers, central, measured: fit.Model.Parameters.Length)
    {
    }

    private Curvature(Fit fit, Workers workers, bool central, int measured)
    {
        Posterior top = fit.Posterior;
        Model model = fit.Model;
        int count = model.Parameters.Length;
        if (count == 0 || !double.IsFinite(fit.Evidence))
        {
            (Covariance, Evidence) = (Matrix<double>.Build.DenseIdentity(Math.Max(count, 1)), fit.Evidence);
            return;
        }

        Matrix<double> known = top.KnownPathCurvature();
        Matrix<double> hessian = known.Clone();
        for (int p = 0; p < measured; p++)
        {
            double step = Math.Min(StepSize / Math.Sqrt(known[p, p]), LongestStep * model.Parameters[p].LongestStep);
            Posterior below = Moved(top, p, -step, workers);
            Posterior above = central || below == top ? Moved(top, p, step, workers) : top;
            double distance = above.Position[p] - below.Position[p];
            for (int q = 0; q < measured && distance > 0; q++)
            {
                hessian[p, q] = (below.Gradient[q] - above.Gradient[q]) / distance;
            }
        }

        Covariance = Invert(Symmetrize(hessian, known), model);
        for (int s = 0; s < top.Scatters.Length; s++)
        {
            Covariance[model.Scattered[s], model.Scattered[s]] += ScatterVariance(top, s);
        }

        Evidence = top.Value + fit.LogVolume + (Covariance.Cholesky().DeterminantLn / 2);
    }

    /// <summary>Of the shared parameters, in the model's order.</summary>
    public Matrix<double> Covariance { get; }

    /// <summary>Laplace's approximation to the log evidence.</summary>
    public double Evidence { get; }

    /// <summary>For comparing kinetics with one instrument: its parameters keep the curvature of a known path, and cost no pass.</summary>
    public static Curvature OfKinetics(Fit fit, Workers workers) => new(fit, workers, central: false, measured: fit.Model.KineticCount);

    public double StandardError(int parameter) => Math.Sqrt(Covariance[parameter, parameter]);

    /// <summary>The posterior with one parameter moved, or the same one if that is out of the instrument's reach.</summary>
    private static Posterior Moved(Posterior top, int parameter, double step, Workers workers)
    {
        double[] position = [.. top.Position];
        position[parameter] += step;
        var moved = new Posterior(top.Model, top.Scatters, position, workers);
        return double.IsFinite(moved.Value) ? moved : top;
    }

    /// <summary>Of the two differences that give a cell, that of the less informed gradient has the smaller rounding error.</summary>
    private static Matrix<double> Symmetrize(Matrix<double> hessian, Matrix<double> known) =>
        hessian.MapIndexed((p, q, cell) => ((cell * known[p, p]) + (hessian[q, p] * known[q, q])) / (known[p, p] + known[q, q]));

    /// <summary>A direction that is flatter than the prior is one that the data do not determine, and gets the prior's width.</summary>
    private static Matrix<double> Invert(Matrix<double> hessian, Model model)
    {
        var widths = Matrix<double>.Build.DenseOfDiagonalArray([.. model.Parameters.Select(parameter => parameter.PriorWidth)]);
        Matrix<double> scaled = widths * hessian * widths;
        Evd<double> eigen = ((scaled + scaled.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        var variances = Matrix<double>.Build.DenseOfDiagonalArray([.. eigen.EigenValues.Select(value => 1 / Math.Max(1, value.Real))]);
        Matrix<double> covariance = widths * eigen.EigenVectors * variances * eigen.EigenVectors.Transpose() * widths;
        return (covariance + covariance.Transpose()) / 2;
    }

    /// <summary>What the scatter between molecules adds to the variance of their shared value.</summary>
    private static double ScatterVariance(Posterior top, int scattered)
    {
        Scatter scatter = top.Scatters[scattered];
        double pooled = Math.Pow(top.Model.Parameters[top.Model.Scattered[scattered]].PriorWidth, -2);
        double apart = pooled;
        foreach (double known in top.Information.AsSpan(top.Model.OffsetStart(scattered), top.Model.RecordingCount))
        {
            double information = scatter.KeptInformation * known;
            pooled += information;
            apart += information / (1 + (information * scatter.Spread * scatter.Spread));
        }

        return (1 / apart) - (1 / pooled);
    }
}
