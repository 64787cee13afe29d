using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.Search.Schemes;

/// <summary>An estimate and its 95% limits, on the scale on which it is normal. The limits are infinite if it is not determined.</summary>
internal readonly record struct Limits(double Value, double Lower, double Upper)
{
    public const double Quantile = 1.959964;

    public bool Determined => double.IsFinite(Upper - Lower);

    public bool IsUpperLimit => double.IsNegativeInfinity(Lower) && double.IsFinite(Upper);

    public double StandardError => (Upper - Lower) / (2 * Quantile);
}

/// <summary>The normal posterior of a scheme's values.</summary>
/// <param name="Values">Its mean.</param>
/// <param name="Covariance">In row order; NaN if nothing was fitted.</param>
/// <param name="FromPrior">The part of the covariance that comes from the doubt in the prior's mean.</param>
internal sealed record SchemeEstimate(double[] Values, double[] Covariance, double[] FromPrior)
{
    /// <summary>
    /// A quantity is determined if at most this share of its variance comes from the prior. For a rate by itself that takes
    /// about one event; along a ridge of equally good fits the share is near 1, however narrow the interval seems.
    /// </summary>
    public const double MostFromPrior = 0.1;

    /// <summary>An upper limit needs the data to give at least half as much precision as the prior, as an ensemble's does.</summary>
    public const double MostFromPriorForLimit = 2.0 / 3;

    /// <summary>Null where the limits are those of the posterior alone.</summary>
    public SchemeScatter? Scatter { get; init; }

    /// <summary>The places of the rate constants that the data can do without.</summary>
    public int[] Unseen { get; init; } = [];

    /// <summary>The quadratic form of a matrix in row order.</summary>
    public static double Form(double[] matrix, double[] coefficients) =>
        matrix.Select((cell, place) => coefficients[place / coefficients.Length] * cell * coefficients[place % coefficients.Length]).Sum();

    public static SchemeEstimate Of(SchemeKinetics kinetics, double[] position, Matrix<double> covariance, IEnumerable<double> priorWidths)
    {
        var precision = Matrix<double>.Build.DenseOfDiagonalArray([.. priorWidths.Select(width => 1 / (width * width))]);
        return new(kinetics.ValuesAt(position), kinetics.Carry(covariance), kinetics.Carry(covariance * precision * covariance));
    }

    public static SchemeEstimate Unfitted(double[] values)
    {
        double[] unknown = [.. Enumerable.Repeat(double.NaN, values.Length * values.Length)];
        return new(values, unknown, unknown);
    }

    public Limits OfParameter(int parameter) => Of(0, [.. Values.Select((_, p) => p == parameter ? 1.0 : 0)]);

    /// <summary>Of the logarithm of the sum of some steps' rates.</summary>
    public Limits OfRate(IEnumerable<SchemeStep> steps, VariableSet variables) => steps.Sum(step => step.Rate(variables, Values)) == 0
        ? new(double.NegativeInfinity, double.NegativeInfinity, double.NegativeInfinity)
        : OfRates(0, (1, [.. steps], variables));

    /// <summary>Of an offset plus a weighted sum of such logarithms. The rates must be above 0.</summary>
    public Limits OfRates(double offset, params (double Weight, SchemeStep[] Steps, VariableSet Variables)[] terms)
    {
        double[] slopes = new double[Values.Length];
        foreach ((double weight, SchemeStep[] steps, VariableSet variables) in terms)
        {
            offset += weight * Math.Log(steps.Sum(step => step.Rate(variables, Values)));
            slopes = [.. slopes.Zip(SlopesOfRate(steps, variables), (sum, slope) => sum + (weight * slope))];
        }

        return Of(offset - slopes.Zip(Values, (slope, value) => slope * value).Sum(), slopes);
    }

    /// <summary>How the logarithm of such a sum changes with each value. The rate must be above 0.</summary>
    public double[] SlopesOfRate(IEnumerable<SchemeStep> steps, VariableSet variables)
    {
        double total = steps.Sum(step => step.Rate(variables, Values));
        double[] slopes = new double[Values.Length];
        foreach (SchemeStep step in steps)
        {
            double share = step.Rate(variables, Values) / total;
            slopes = [.. slopes.Zip(step.At(variables, Values.Length).Coefficients, (sum, coefficient) => sum + (share * coefficient))];
        }

        return slopes;
    }

    /// <summary>Of an offset plus coefficients times the values.</summary>
    public Limits Of(double offset, double[] coefficients)
    {
        double value = offset + coefficients.Zip(Values, (coefficient, other) => coefficient * other).Sum();
        double variance = Math.Max(0, Form(Covariance, coefficients));
        double priorShare = variance > 0 ? Form(FromPrior, coefficients) / variance : 0;

        // A sum of routes is unseen only if most of it is.
        if (Unseen.Sum(parameter => coefficients[parameter]) > 0.5)
        {
            return new(value, double.NegativeInfinity, value + UpperReach(variance, priorShare));
        }

        double reach = priorShare > MostFromPrior ? double.PositiveInfinity
            : Scatter is not null && variance > 0 ? Scatter.Reach(coefficients, variance)
            : Limits.Quantile * Math.Sqrt(variance);
        return new(value, value - reach, value + reach);
    }

    /// <summary>What the data add to the precision of a ln(rate) is its expected number of events. The limit is that of such a Poisson count.</summary>
    private static double UpperReach(double variance, double priorShare)
    {
        double events = (1 - priorShare) / variance;
        return priorShare < MostFromPriorForLimit ? Math.Log(Gamma.InvCDF(events + 1, 1, 1 - RateInterval.Tail) / events) : double.PositiveInfinity;
    }
}
