using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Results;

/// <summary>
/// Limits from drawing molecules with replacement. Each resample is fitted by one Newton step from the fit to all, which is the sum
/// of its molecules' influences. The percentiles are widened for small samples (Hesterberg, 2015).
/// </summary>
internal sealed record Bootstrap(int Resamples, int Seed, CancellationToken Cancellation = default)
{
    public const int FewestMolecules = 5;

    /// <summary>
    /// Resampling cannot show events that no molecule had. So it is not used for a rate whose standard error is above this, which
    /// is that of four events.
    /// </summary>
    public const double LargestError = 0.5;

    public static VbDcmmException NeedsMolecules(string name, int moleculeCount) => new(
        "BootstrapNeedsMolecules",
        name,
        FormattableString.Invariant($"-Interval Bootstrap resamples molecules. It needs {FewestMolecules}, and this fit has {moleculeCount}."),
        "Fit more molecules together, as an ensemble or with a scheme, or leave -Interval out.");

    /// <summary>Null where the molecules hold too few events to be resampled.</summary>
    /// <param name="value">A positive estimate.</param>
    /// <param name="error">The model's standard error of its logarithm.</param>
    /// <param name="influences">Each molecule's, on its logarithm. They sum to 0.</param>
    public Bounded? Limits(double value, double error, float[] influences)
    {
        if (!(error < LargestError) || !influences.Any(influence => influence != 0))
        {
            return null;
        }

        // Sorted, so that the order of the input cannot matter.
        float[] sorted = [.. influences.Order()];
        var random = new SeededRandom(Seed);
        double[] shifts = new double[Resamples];
        for (int resample = 0; resample < Resamples; resample++)
        {
            Cancellation.ThrowIfCancellationRequested();
            for (int draw = 0; draw < sorted.Length; draw++)
            {
                shifts[resample] += sorted[random.Next(sorted.Length)];
            }
        }

        double freedom = sorted.Length - 1;
        double widening = Math.Sqrt(sorted.Length / freedom) * StudentT.InvCDF(0, 1, freedom, 1 - RateInterval.Tail) / RateInterval.Deviations;
        double Limit(double share) => value * Math.Exp(widening * shifts.Quantile(share));
        return new(value, Limit(RateInterval.Tail), Limit(1 - RateInterval.Tail));
    }
}
