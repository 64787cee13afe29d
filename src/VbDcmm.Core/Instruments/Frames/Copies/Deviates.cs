using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Frames.Copies;

/// <summary>Random numbers by the million. MathNet's counts cost a draw for every photon, and its normals throw half of each pair away.</summary>
internal sealed class Deviates(SeededRandom random)
{
    // A count with a larger variance is drawn as a rounded normal.
    private const double NormalVariance = 30;

    private double spare = double.NaN;

    /// <summary>Marsaglia's polar method.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Normal()
    {
        double value = spare;
        spare = double.NaN;
        while (double.IsNaN(value))
        {
            double x = (2 * random.NextDouble()) - 1;
            double y = (2 * random.NextDouble()) - 1;
            double square = (x * x) + (y * y);
            if (square is > 0 and < 1)
            {
                double scale = Math.Sqrt(-2 * Math.Log(square) / square);
                (value, spare) = (x * scale, y * scale);
            }
        }

        return value;
    }

    public double Cauchy() => Math.Tan(Math.PI * (random.NextDouble() - 0.5));

    [MethodImpl(AggressiveOptimization)]
    public double Poisson(double mean)
    {
        if (mean > NormalVariance)
        {
            return Math.Max(0, Math.Round(mean + (Math.Sqrt(mean) * Normal())));
        }

        int count = 0;
        for (double term = Math.Exp(-mean), left = random.NextDouble() - term; left > 0 && term > 0; left -= term)
        {
            term *= mean / ++count;
        }

        return count;
    }

    [MethodImpl(AggressiveOptimization)]
    public double Binomial(double trials, double chance)
    {
        double rarer = Math.Min(chance, 1 - chance);
        double variance = trials * rarer * (1 - rarer);
        if (variance > NormalVariance)
        {
            return Math.Clamp(Math.Round((trials * chance) + (Math.Sqrt(variance) * Normal())), 0, trials);
        }

        int count = 0;
        double odds = rarer / (1 - rarer);
        for (double term = Math.Pow(1 - rarer, trials), left = random.NextDouble() - term; left > 0 && count < trials; left -= term)
        {
            term *= odds * (trials - count) / ++count;
        }

        return chance > 0.5 ? trials - count : count;
    }
}
