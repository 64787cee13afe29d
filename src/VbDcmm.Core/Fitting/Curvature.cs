using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using VbDcmm.Numerics;

namespace VbDcmm.Fitting;

/// <summary>The posterior's real curvature at a fit, from differences of its gradient: one pass for each shared parameter, or two.</summary>
internal sealed class Curvature
{
    // The step of a difference, in standard errors that a known path would give, and its limit.
    private const double StepSize = 0.5, LongestStep = 0.05;

    private readonly Fit fit;

    // For each parameter that was moved, the fall of the gradient for each unit of it.
    private readonly double[][] rows;

    /// <param name="fit">At the top of its posterior.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="central">Whether to step both ways, which is more exact.</param>
    public Curvature(Fit fit, Workers workers, bool central = true)
        : this(fit, Measure(fit, 0..fit.Model.Parameters.Length, central, workers))
    {
    }

    private Curvature(Fit fit, double[][] rows)
    {
        (this.fit, this.rows) = (fit, rows);
        Posterior top = fit.Posterior;
        Model model = fit.Model;
        if (model.Parameters.Length == 0 || !double.IsFinite(fit.Evidence))
        {
            (Covariance, Evidence) = (Matrix<double>.Build.DenseIdentity(Math.Max(model.Parameters.Length, 1)), fit.Evidence);
            return;
        }

        Matrix<double> known = top.KnownPathCurvature();
        Matrix<double> hessian = known.MapIndexed((p, q, cell) => p < rows.Length && q < rows.Length ? rows[p][q] : cell);
        Covariance = Invert(Symmetrize(hessian, known), model);
        if (top.Scatters.Length > 0)
        {
            // The differences held each molecule's offsets. Their scatter adds what it would add if the path were known.
            var identity = Matrix<double>.Build.DenseIdentity(known.RowCount);
            Matrix<double> added = top.Factor().Solve(identity) - known.Cholesky().Solve(identity);
            Covariance += (added + added.Transpose()) / 2;
        }

        Evidence = top.Value + fit.LogVolume + (Covariance.Cholesky().DeterminantLn / 2);
    }

    /// <summary>Of the shared parameters, in the model's order.</summary>
    public Matrix<double> Covariance { get; }

    /// <summary>Laplace's approximation to the log evidence.</summary>
    public double Evidence { get; }

    /// <summary>It costs no pass, and will do for a model that trails whatever its curvature.</summary>
    public static Curvature OfKnownPath(Fit fit) => new(fit, rows: []);

    /// <summary>For comparing kinetics with one instrument: its parameters keep the curvature of a known path, and cost no pass.</summary>
    public static Curvature OfKinetics(Fit fit, Workers workers) => new(fit, Measure(fit, 0..fit.Model.KineticCount, central: false, workers));

    /// <summary>Measures the parameters that are left.</summary>
    public Curvature Completed(Workers workers) =>
        new(fit, [.. rows, .. Measure(fit, rows.Length..fit.Model.Parameters.Length, central: false, workers)]);

    private static double[][] Measure(Fit fit, Range parameters, bool central, Workers workers)
    {
        Posterior top = fit.Posterior;
        if (parameters.Start.Value >= parameters.End.Value || !double.IsFinite(fit.Evidence))
        {
            return [];
        }

        Matrix<double> known = top.KnownPathCurvature();
        double[] Row(int p)
        {
            double step = Math.Min(StepSize / Math.Sqrt(known[p, p]), LongestStep * fit.Model.Parameters[p].LongestStep);
            Posterior below = Moved(top, p, -step, workers);
            Posterior above = central || below == top ? Moved(top, p, step, workers) : top;
            double distance = above.Position[p] - below.Position[p];
            return [.. known.Row(p).Select((cell, q) => distance > 0 ? (below.Gradient[q] - above.Gradient[q]) / distance : cell)];
        }

        return workers.Map(parameters.End.Value - parameters.Start.Value, index => Row(parameters.Start.Value + index));
    }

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
}
