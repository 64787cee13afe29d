using System.Runtime.CompilerServices;

namespace VbDcmm.Ensemble.Model;

/// <summary>One number that each trace has its own value of, drawn from a normal distribution that is learned.</summary>
/// <param name="Values">Each trace's value.</param>
/// <param name="Centre">The distribution's mean.</param>
/// <param name="Spread">Its standard deviation.</param>
/// <param name="Expected">The mean of the prior on the centre.</param>
/// <param name="Doubt">That prior's standard deviation.</param>
internal sealed record Scatter(double[] Values, double Centre, double Spread, double Expected, double Doubt)
{
    /// <summary>What the values cost the bound, given the precision with which each trace's data fix its own.</summary>
    public double Penalty(ReadOnlySpan<double> precisions)
    {
        double variance = Spread * Spread, sum = Square((Centre - Expected) / Doubt);
        for (int n = 0; n < Values.Length; n++)
        {
            sum += (Square(Values[n] - Centre) / variance) + Math.Log(1 + (variance * precisions[n]));
        }

        return sum / 2;
    }

    /// <summary>What learning the centre and the spread costs the evidence, by Laplace's approximation.</summary>
    public double Charge(ReadOnlySpan<double> precisions)
    {
        double variance = Spread * Spread, centre = 0, spread = 0;
        foreach (double precision in precisions)
        {
            centre += precision / (1 + (variance * precision));
            spread += 2 * Square(variance * precision / (1 + (variance * precision)));
        }

        return (Math.Log(1 + (centre * Doubt * Doubt)) + Math.Log(1 + spread)) / 2;
    }

    /// <summary>The best values, centre and spread, given what each trace alone would choose (MacKay's fixed point, 1992).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Scatter Refit(ReadOnlySpan<double> targets, ReadOnlySpan<double> precisions, double leastSpread, double leastValue)
    {
        double centre = Centre, variance = Spread * Spread;
        for (int round = 0; round < 6; round++)
        {
            double weights = 1 / (Doubt * Doubt), sum = Expected * weights, squares = 0, determined = 1e-9;
            for (int n = 0; n < targets.Length; n++)
            {
                double weight = precisions[n] / (1 + (variance * precisions[n]));
                weights += weight;
                sum += weight * targets[n];
                squares += Square(variance * weight * (targets[n] - centre));
                determined += variance * weight;
            }

            centre = Math.Max(sum / weights, leastValue);
            variance = Math.Max(targets.Length > 1 ? squares / determined : 0, leastSpread * leastSpread);
        }

        double[] values = new double[targets.Length];
        for (int n = 0; n < values.Length; n++)
        {
            values[n] = Math.Max(leastValue, double.Lerp(targets[n], centre, 1 / (1 + (variance * precisions[n]))));
        }

        return this with { Values = values, Centre = centre, Spread = Math.Sqrt(variance) };
    }

    /// <summary>Goes on past this by a share of the step that led here.</summary>
    public Scatter Beyond(Scatter last, double momentum, double leastValue) => this with
    {
        Values = [.. Values.Zip(last.Values, (now, before) => Math.Max(leastValue, now + (momentum * (now - before))))],
        Centre = Math.Max(leastValue, Centre + (momentum * (Centre - last.Centre))),
    };

    private static double Square(double value) => value * value;
}
