using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Numerics;

namespace VbDcmm.Mechanisms;

/// <summary>The stationary distribution of a generator, and its derivative.</summary>
internal static class Equilibrium
{
    // Added to every step, as a share of the fastest, so that a chain that falls into parts has one answer.
    private const double Leak = 1e-15;

    /// <summary>By the elimination of Grassmann, Taksar and Heyman (1985), which never subtracts, so rare nodes keep their digits.</summary>
    public static double[] Of(ReadOnlySpan<double> generator, int n)
    {
        double[] rates = WithLeak(generator, n);
        for (int last = n - 1; last > 0; last--)
        {
            double exit = RowMath.Sum(rates.AsSpan(last * n, last));
            for (int i = 0; i < last; i++)
            {
                rates[(i * n) + last] /= exit;
                for (int j = 0; j < last; j++)
                {
                    rates[(i * n) + j] += rates[(i * n) + last] * rates[(last * n) + j];
                }
            }
        }

        double[] shares = new double[n];
        shares[0] = 1;
        for (int j = 1; j < n; j++)
        {
            for (int i = 0; i < j; i++)
            {
                shares[j] += shares[i] * rates[(i * n) + j];
            }
        }

        RowMath.Normalize(shares, shares);
        return shares;
    }

    /// <summary>Adds to a gradient in the generator what comes through its equilibrium.</summary>
    /// <param name="generator">In row order.</param>
    /// <param name="shares">Its equilibrium.</param>
    /// <param name="shareGradient">The gradient in the equilibrium.</param>
    /// <param name="generatorGradient">Is added to.</param>
    public static void AddGradient(ReadOnlySpan<double> generator, double[] shares, double[] shareGradient, Span<double> generatorGradient)
    {
        int n = shares.Length;
        double[] rates = WithLeak(generator, n);
        double scale = Fastest(generator);
        double mean = shares.Zip(shareGradient, (share, slope) => share * slope).Sum();
        var system = Matrix<double>.Build.Dense(n, n, (i, j) => (scale * shares[j]) - rates[(i * n) + j]);
        Vector<double> potential = system.LU().Solve(Vector<double>.Build.Dense(n, i => shareGradient[i] - mean));
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                generatorGradient[(i * n) + j] += shares[i] * potential[j];
            }
        }
    }

    private static double Fastest(ReadOnlySpan<double> generator)
    {
        double fastest = 0;
        foreach (double rate in generator)
        {
            fastest = Math.Max(fastest, rate);
        }

        return fastest > 0 ? fastest : 1;
    }

    private static double[] WithLeak(ReadOnlySpan<double> generator, int n)
    {
        double leak = Leak * Fastest(generator);
        double[] rates = generator.ToArray();
        for (int cell = 0; cell < rates.Length; cell++)
        {
            rates[cell] += cell % (n + 1) == 0 ? -(n - 1) * leak : leak;
        }

        return rates;
    }
}
