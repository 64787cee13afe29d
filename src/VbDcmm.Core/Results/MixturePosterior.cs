using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Results;

/// <summary>
/// The posterior of a mixture of m exponentials, given dwells in whole frames. A position is the m values of ln(rate a frame), then
/// the m of ln(area) up to a constant. A dwell whose start was seen belongs to a component in proportion to its area times its chance
/// of covering a frame. One that was already going on does so in proportion to its area times its mean length.
/// </summary>
/// <param name="dwells">Each kind of dwell, with its count.</param>
/// <param name="centre">The prior's mean of each ln(rate).</param>
internal sealed class MixturePosterior(KeyValuePair<DwellLength, int>[] dwells, double centre)
{
    /// <summary>The prior's standard deviations: within two of them lie rates 150 times the mean rate either way, and areas of 1 in 300.</summary>
    public const double RateSpread = 2.5, AreaSpread = 2;

    private readonly double count = dwells.Sum(kind => (double)kind.Value);
    private readonly double entered = dwells.Sum(kind => kind.Key.Entered ? (double)kind.Value : 0);

    public double Centre => centre;

    public double EventCount { get; } = dwells.Sum(kind => kind.Key.Left ? (double)kind.Value : 0);

    /// <summary>The logarithm of the likelihood times the prior's density. It also writes the gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogDensity(ReadOnlySpan<double> position, Span<double> gradient)
    {
        int m = position.Length / 2;
        Span<double> rates = stackalloc double[m], logExits = stackalloc double[m], exitSlopes = stackalloc double[m];
        Span<double> logOngoing = stackalloc double[m], shares = stackalloc double[m];
        double value = 0;
        for (int j = 0; j < m; j++)
        {
            rates[j] = Math.Exp(position[j]);
            double exit = rates[j] < 1e-6 ? rates[j] * (1 - (rates[j] / 2)) : 1 - Math.Exp(-rates[j]);
            logExits[j] = Math.Log(exit);
            exitSlopes[j] = rates[j] * (1 - exit) / exit;
            logOngoing[j] = position[m + j] - position[j];
            value += LogPrior(position[j] - centre, RateSpread, out gradient[j]) + LogPrior(position[m + j], AreaSpread, out gradient[m + j]);
        }

        foreach ((DwellLength dwell, int times) in dwells)
        {
            value += Add(dwell, times, rates, logExits, exitSlopes, logOngoing, shares, gradient);
        }

        // The two sets of weights are normalised by the same sum, taken over a dwell that has only just been met.
        value += Add(new(Stays: 0, Entered: true, Left: false), -entered, rates, logExits, exitSlopes, logOngoing, shares, gradient);
        return value + Add(new(Stays: 0, Entered: false, Left: false), entered - count, rates, logExits, exitSlopes, logOngoing, shares, gradient);
    }

    private static double LogPrior(double offset, double spread, out double slope)
    {
        slope = -offset / (spread * spread);
        return (offset * slope / 2) - Math.Log(spread * Math.Sqrt(2 * Math.PI));
    }

    /// <summary>One kind of dwell's term, before normalising. Its slopes are added to the gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Add(
        DwellLength dwell,
        double times,
        ReadOnlySpan<double> rates,
        ReadOnlySpan<double> logExits,
        ReadOnlySpan<double> exitSlopes,
        ReadOnlySpan<double> logOngoing,
        Span<double> shares,
        Span<double> gradient)
    {
        int m = rates.Length, edges = (dwell.Entered ? 1 : 0) + (dwell.Left ? 1 : 0);
        double largest = double.NegativeInfinity;
        for (int j = 0; j < m; j++)
        {
            shares[j] = logOngoing[j] + (edges * logExits[j]) - (dwell.Stays * rates[j]);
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
            gradient[j] += members * ((edges * exitSlopes[j]) - 1 - (dwell.Stays * rates[j]));
            gradient[m + j] += members;
        }

        return times * (largest + Math.Log(sum));
    }
}
