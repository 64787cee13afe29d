using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using VbDcmm.Fitting;
using VbDcmm.Numerics;
using VbDcmm.Results;

namespace VbDcmm.Search.Schemes;

/// <summary>What one set of variables, with the curvature H, gives to a fit with the covariance C. Both are in the scheme's values, in row order.</summary>
/// <param name="Covariance">C H C, its part of the covariance.</param>
/// <param name="Leverage">C H K H C, by which it draws the fit toward itself. K is the covariance with the instrument held.</param>
internal sealed record ConditionPart(double[] Covariance, double[] Leverage);

/// <summary>How recordings and conditions scatter about a fitted scheme, which the curvature of its posterior does not know of.</summary>
/// <param name="Influences">For each recording, how the values would move if it counted twice.</param>
/// <param name="Durations">Each recording's.</param>
/// <param name="ConditionOf">Each recording's place in the parts.</param>
/// <param name="Parts">Empty for one condition.</param>
internal sealed record SchemeScatter(double[][] Influences, double[] Durations, int[] ConditionOf, ConditionPart[] Parts)
{
    /// <summary>Conditions count as scattering about the law if chance would give so much scatter less often than this.</summary>
    public const double Significance = 0.05;

    // A condition with less than this share of a variance says nothing of that quantity.
    private const double LeastShare = 1e-6;

    // With fewer degrees of freedom than this, the law passes through every condition.
    private const double LeastFreedom = 0.5;

    // The step of a difference, in standard errors that a known path would give, and its limit.
    private const double StepSize = 0.1, LongestStep = 0.01;

    public static SchemeScatter Of(Fit fit, SchemeKinetics kinetics, Matrix<double> covariance, Workers workers)
    {
        Model model = fit.Model;
        Vector<double>[] slopes = Slopes(fit, fit.Posterior.Position, workers);
        double[] origin = kinetics.ValuesAt(new double[covariance.RowCount]);
        double[] NewtonStep(Vector<double> slope) => [.. kinetics.ValuesAt([.. covariance * slope]).Zip(origin, (moved, start) => moved - start)];
        int count = model.KineticCount;
        Matrix<double> ofKinetics = covariance.SubMatrix(0, count, 0, count);
        Matrix<double> instrumentHeld = covariance.Inverse().SubMatrix(0, count, 0, count).Inverse();
        ConditionPart Part(Matrix<double> curvature)
        {
            Matrix<double> pull = ofKinetics * curvature;
            return new(kinetics.Carry(pull * ofKinetics), kinetics.Carry(pull * instrumentHeld * pull.Transpose()));
        }

        return new(
            Array.ConvertAll(slopes, NewtonStep),
            [.. model.Instrument.Recordings.Select(recording => recording.Duration)],
            model.ConditionOf,
            model.StepsOfCondition.Length > 1 ? Array.ConvertAll(Curvatures(fit, slopes, workers), Part) : []);
    }

    /// <summary>Half the width of the 95% interval of coefficients times the values: the widest of the model's, the recordings' and the conditions'.</summary>
    public double Reach(double[] coefficients, double variance)
    {
        double[] influences = Array.ConvertAll(Influences, own => own.Zip(coefficients, (shift, slope) => shift * slope).Sum());
        return Math.Max(OfRecordings(influences, Math.Sqrt(variance)), OfConditions(influences, coefficients, variance));
    }

    /// <summary>Of each recording's ln L.</summary>
    private static Vector<double>[] Slopes(Fit fit, double[] position, Workers workers)
    {
        var apart = new Posterior(fit.Model, fit.Posterior.Scatters, position, workers, chainEach: true);
        return [.. apart.ChainSlopes.Zip(apart.Pass.Gradient, (kinetic, instrument) => Vector<double>.Build.Dense([.. kinetic, .. instrument]))];
    }

    /// <summary>Of each condition's ln L in the kinetics' parameters, from differences of its slopes.</summary>
    private static Matrix<double>[] Curvatures(Fit fit, Vector<double>[] slopes, Workers workers)
    {
        Model model = fit.Model;
        Matrix<double> known = fit.Posterior.KnownPathCurvature();
        Matrix<double>[] curvatures = Array.ConvertAll(model.StepsOfCondition, _ => Matrix<double>.Build.Dense(model.KineticCount, model.KineticCount));
        for (int p = 0; p < model.KineticCount; p++)
        {
            double step = Math.Min(StepSize / Math.Sqrt(known[p, p]), LongestStep * model.Parameters[p].LongestStep);
            double[] position = [.. fit.Posterior.Position];
            position[p] += step;
            foreach ((int recording, Vector<double> moved) in Enumerable.Range(0, slopes.Length).Zip(Slopes(fit, position, workers)))
            {
                Matrix<double> own = curvatures[model.ConditionOf[recording]];
                own.SetRow(p, own.Row(p) + ((slopes[recording] - moved).SubVector(0, model.KineticCount) / step));
            }
        }

        return Array.ConvertAll(curvatures, own => (own + own.Transpose()) / 2);
    }

    private double OfRecordings(double[] influences, double error)
    {
        if (influences.Length < Bootstrap.FewestMolecules)
        {
            return Limits.Quantile * error;
        }

        double mean = influences.Average();
        Quantity quantity = Quantity.WithError(default, 0, error) with { Influences = Array.ConvertAll(influences, own => (float)(own - mean)) };
        return new Sampling([.. Durations.Select(duration => ((string?)null, duration))]).Reach(quantity);
    }

    /// <summary>As in weighted least squares: the variance grows by the conditions' chi-square over its degrees of freedom. 0 if they obey the law.</summary>
    private double OfConditions(double[] influences, double[] coefficients, double variance)
    {
        double[] parts = Array.ConvertAll(Parts, part => Math.Max(0, SchemeEstimate.Form(part.Covariance, coefficients)));
        double total = parts.Sum(), chiSquare = 0, freedom = 0, within = 0;
        foreach (int condition in Enumerable.Range(0, parts.Length).Where(condition => parts[condition] > LeastShare * total))
        {
            double[] own = [.. influences.Where((_, recording) => ConditionOf[recording] == condition)];
            double expected = variance * parts[condition] / total;
            chiSquare += Math.Pow(own.Sum(), 2) / expected;
            freedom += 1 - Math.Min(1, SchemeEstimate.Form(Parts[condition].Leverage, coefficients) / parts[condition]);
            within += own.Length == 1 ? expected : own.Length * own.Variance();
        }

        // Recordings that differ within a condition make the conditions differ too, and that is already allowed for.
        bool scatters = freedom >= LeastFreedom && ChiSquared.CDF(freedom, chiSquare / Math.Max(1, within / variance)) > 1 - Significance;
        return scatters ? new Doubt(variance * chiSquare / freedom, Math.Max(1, freedom)).Reach : 0;
    }
}
