using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Results;

/// <summary>
/// The posterior of a mixture of m exponentials, given dwells in whole steps. A position is the m values of ln(rate a step), then
/// the m of ln(weight) up to a constant. Only dwells whose start was seen count. Which dwells are going on when a record starts or
/// resumes depends on why it does, so they say nothing sure about the weights.
/// </summary>
/// <param name="kinds">Each kind of dwell, with its count.</param>
/// <param name="centre">The prior's mean of each ln(rate).</param>
internal sealed class MixturePosterior(KeyValuePair<DwellLength, int>[] kinds, double centre)
{
    /// <summary>The prior's standard deviations: within two of them lie rates 150 times the centre either way, and weights of 1 in 300.</summary>
    public const double RateSpread = 2.5, WeightSpread = 2;

    private readonly KeyValuePair<DwellLength, int>[] dwells = Array.FindAll(kinds, kind => kind.Key.Entered);

    public double Centre => centre;

    public double DwellCount { get; } = kinds.Sum(kind => kind.Key.Entered ? (double)kind.Value : 0);

    /// <summary>The logarithm of the likelihood times the prior's density. It also writes the gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogDensity(ReadOnlySpan<double> position, Span<double> gradient)
    {
        int m = position.Length / 2;
        Span<double> rates = stackalloc double[m], logExits = stackalloc double[m], exitSlopes = stackalloc double[m], shares = stackalloc double[m];
        double value = 0;
        for (int j = 0; j < m; j++)
        {
            rates[j] = Math.Exp(position[j]);
            double exit = ExitChance(rates[j]);
            logExits[j] = Math.Log(exit);
            exitSlopes[j] = rates[j] * (1 - exit) / exit;
            value += LogPrior(position[j] - centre, RateSpread, out gradient[j]) + LogPrior(position[m + j], WeightSpread, out gradient[m + j]);
        }

        // The last term normalises the weights: it is that of a dwell which has only just begun.
        for (int kind = 0; kind <= dwells.Length; kind++)
        {
            (DwellLength dwell, double times) = kind < dwells.Length ? (dwells[kind].Key, dwells[kind].Value) : (default(DwellLength), -DwellCount);
            double largest = double.NegativeInfinity;
            for (int j = 0; j < m; j++)
            {
                shares[j] = position[m + j] + (dwell.Left ? logExits[j] : 0) - (dwell.Stays * rates[j]);
                largest = Math.Max(largest, shares[j]);
            }

            for (int j = 0; j < m; j++)
            {
                shares[j] = Math.Exp(shares[j] - largest);
            }

            double sum = RowMath.Sum(shares);
            for (int j = 0; j < m; j++)
            {
                double members = times * shares[j] / sum;
                gradient[j] += members * ((dwell.Left ? exitSlopes[j] : 0) - (dwell.Stays * rates[j]));
                gradient[m + j] += members;
            }

            value += times * (largest + Math.Log(sum));
        }

        return value;
    }

    /// <summary>The chance of leaving within one step.</summary>
    public static double ExitChance(double rate) => rate < 1e-6 ? rate * (1 - (rate / 2)) : 1 - Math.Exp(-rate);

    private static double LogPrior(double offset, double spread, out double slope)
    {
        slope = -offset / (spread * spread);
        return (offset * slope / 2) - Math.Log(spread * Math.Sqrt(2 * Math.PI));
    }
}
