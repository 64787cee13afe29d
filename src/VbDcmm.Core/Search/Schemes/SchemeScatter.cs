using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Results;

namespace VbDcmm.Search.Schemes;

/// <summary>How recordings and conditions scatter about a fitted scheme, which the curvature of its posterior does not know of.</summary>
/// <param name="Influences">For each recording, how the values would move if it counted twice.</param>
/// <param name="Durations">Each recording's.</param>
/// <param name="ConditionCount">The different sets of variables among them.</param>
/// <param name="Laws">Those that the conditions scatter about.</param>
internal sealed record SchemeScatter(double[][] Influences, double[] Durations, int ConditionCount, LawScatter[] Laws)
{
    /// <summary>Whether enough recordings repeat a condition to show how recordings differ.</summary>
    public bool HasRepeats => Influences.Length - (ConditionCount - 1) >= Bootstrap.FewestMolecules;

    public static SchemeScatter Of(Fit fit, SchemeKinetics kinetics, Matrix<double> covariance, SchemeSettings settings)
    {
        Posterior apart = fit.Apart(settings.Workers);
        double[] origin = kinetics.ValuesAt(new double[covariance.RowCount]);
        double[] NewtonStep(double[] kinetic, double[] instrument) =>
            [.. kinetics.ValuesAt([.. covariance * Vector<double>.Build.Dense([.. kinetic, .. instrument])]).Zip(origin, (moved, start) => moved - start)];
        return new(
            [.. apart.ChainSlopes.Zip(apart.Pass.Gradient, NewtonStep)],
            [.. fit.Model.Instrument.Recordings.Select(recording => recording.Duration)],
            fit.Model.StepsOfCondition.Length,
            LawScatter.Of(fit, kinetics, covariance, settings));
    }

    /// <summary>
    /// Half the width of the 95% interval of coefficients times the values. Recordings that differ make their conditions differ too,
    /// so it is the wider of what the two give, and not their sum.
    /// </summary>
    public double Reach(double[] coefficients, double variance)
    {
        double[] added = Array.ConvertAll(Laws, law => Math.Max(0, SchemeEstimate.Form(law.Covariance, coefficients)));
        double total = variance + added.Sum();

        // The degrees of freedom are a harmonic mean, by the shares of the variance. Satterthwaite's squares them, and covers too
        // seldom here, since a scatter that is small by chance is then also taken as well known.
        var ofConditions = new Doubt(total, total / added.Zip(Laws, (part, law) => part / law.Freedom).Sum());
        return Math.Max(ofConditions.Reach, OfRecordings(coefficients, Math.Sqrt(variance)));
    }

    private double OfRecordings(double[] coefficients, double error)
    {
        if (!HasRepeats)
        {
            return 0;
        }

        double[] influences = Array.ConvertAll(Influences, own => own.Zip(coefficients, (shift, slope) => shift * slope).Sum());
        double mean = influences.Average();
        Quantity quantity = Quantity.WithError(default, 0, error) with { Influences = Array.ConvertAll(influences, own => (float)(own - mean)) };
        return new Sampling([.. Durations.Select(duration => ((string?)null, duration))]).Reach(quantity);
    }
}
