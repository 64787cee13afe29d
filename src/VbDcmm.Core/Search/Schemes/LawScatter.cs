using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using MathNet.Numerics.RootFinding;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;

namespace VbDcmm.Search.Schemes;

/// <summary>
/// Each condition may miss a rate's law by a factor of its own, whose logarithm is normal. The variance of that is found from the
/// misses that the fit leaves, as in a meta-analysis with random effects (Paule and Mandel, 1982).
/// </summary>
/// <param name="Covariance">What those factors add to the covariance of the scheme's values, in row order.</param>
/// <param name="Freedom">The degrees of freedom that their variance is known with.</param>
internal sealed record LawScatter(double[] Covariance, double Freedom)
{
    // A pattern of misses tells of the scatter if the fit leaves this share of its information, and that is worth this many events.
    private const double LeastShareLeft = 0.1, FewestEvents = 1;

    // The step of a difference, in ln(rate).
    private const double Step = 0.01;

    /// <summary>One for each law that the conditions miss by more than their errors.</summary>
    public static LawScatter[] Of(Fit fit, SchemeKinetics kinetics, Matrix<double> covariance, SchemeSettings settings)
    {
        if (fit.Model.StepsOfCondition.Length == 1)
        {
            return [];
        }

        // A factor that all conditions share gives each one's slopes at once.
        var factored = ConditionKinetics.Alike(kinetics, [.. kinetics.Scheme.Arrows.Select(step => step.Law)]);
        var model = new Model(settings.InPatch(factored), fit.Model.Instrument);
        Range factors = fit.Model.KineticCount..model.KineticCount;
        Matrix<double> Slopes(int? raised)
        {
            double[] position = model.PositionOf(raised is int p ? fit.Estimate.With(model.Parameters[p].Name, Step) : fit.Estimate);
            var apart = new Posterior(model, fit.Posterior.Scatters, position, settings.Workers, chainEach: true);
            var sums = Matrix<double>.Build.Dense(model.Parameters.Length, model.StepsOfCondition.Length);
            for (int recording = 0; recording < model.RecordingCount && double.IsFinite(apart.Value); recording++)
            {
                Vector<double> own = Vector<double>.Build.Dense(apart.ScoreOf(recording));
                sums.SetColumn(model.ConditionOf[recording], sums.Column(model.ConditionOf[recording]) + own);
            }

            return sums;
        }

        Matrix<double> atTop = Slopes(raised: null);
        LawScatter? OfFactor(int factor)
        {
            // [parameter, condition]: the curvature of a condition's ln L between a parameter and its factor.
            Matrix<double> curvature = (atTop - Slopes(factor)) / Step;
            Matrix<double> coupling = Matrix<double>.Build.DenseOfRowVectors(
                curvature.EnumerateRows().Where((_, p) => p < factors.Start.Value || p >= factors.End.Value));
            Matrix<double> response = covariance * coupling;
            (double Information, double ChiSquare)[] misses = Misses(atTop.Row(factor), curvature.Row(factor), coupling.TransposeThisAndMultiply(response));
            double variance = VarianceOf(misses);
            return variance > 0 ? new(kinetics.Carry(variance * response.TransposeAndMultiply(response)), misses.Length) : null;
        }

        return [.. Enumerable.Range(factors.Start.Value, factors.End.Value - factors.Start.Value).Select(OfFactor).OfType<LawScatter>()];
    }

    /// <summary>The independent patterns in which the conditions can miss the law.</summary>
    /// <param name="slopes">Of ln L in each condition's factor.</param>
    /// <param name="information">In each factor, with the fit's parameters held.</param>
    /// <param name="absorbed">The part of it that they take up when they are free.</param>
    private static (double Information, double ChiSquare)[] Misses(Vector<double> slopes, Vector<double> information, Matrix<double> absorbed)
    {
        Matrix<double> left = Matrix<double>.Build.DenseOfDiagonalVector(information) - ((absorbed + absorbed.Transpose()) / 2);
        Evd<double> eigen = left.Evd(Symmetricity.Symmetric);
        return
        [
            .. from place in Enumerable.Range(0, slopes.Count)
               let pattern = eigen.EigenVectors.Column(place)
               let own = eigen.EigenValues[place].Real
               where own > FewestEvents && own > LeastShareLeft * (pattern.PointwisePower(2) * information)
               select (own, Math.Pow(pattern * slopes, 2) / own),
        ];
    }

    /// <summary>The variance with which the misses have the chi-square that is expected of them; 0 if they have less without any.</summary>
    private static double VarianceOf((double Information, double ChiSquare)[] misses)
    {
        double Excess(double variance) => misses.Sum(miss => miss.ChiSquare / (1 + (variance * miss.Information))) - misses.Length;
        return Excess(0) > 0 ? Brent.FindRoot(Excess, 0, misses.Max(miss => miss.ChiSquare / miss.Information), accuracy: 1e-7, maxIterations: 500) : 0;
    }
}
