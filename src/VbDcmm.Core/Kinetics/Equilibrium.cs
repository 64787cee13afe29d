using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Kinetics;

/// <summary>
/// The stationary distribution of a generator, and its derivative. Both come from the elimination of Grassmann, Taksar and
/// Heyman (1985), which never subtracts, so rare nodes keep their digits.
/// </summary>
internal sealed class Equilibrium
{
    // Added to every step, as a share of the fastest, so that a chain that falls into parts has one answer.
    private const double Leak = 1e-15;

    private readonly int n;

    // As each node was eliminated: its rates to the earlier ones, their sum on the diagonal, and their rates to it over that sum.
    private readonly double[] reduced;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Equilibrium(ReadOnlySpan<double> generator, int n)
    {
        this.n = n;
        reduced = WithLeak(generator);
        for (int last = n - 1; last > 0; last--)
        {
            ReadOnlySpan<double> exits = reduced.AsSpan(last * n, last);
            double exit = reduced[last * (n + 1)] = RowMath.Sum(exits);
            for (int i = 0; i < last; i++)
            {
                double through = reduced[(i * n) + last] /= exit;
                Span<double> row = reduced.AsSpan(i * n, exits.Length);
                for (int j = 0; j < exits.Length; j++)
                {
                    row[j] += through * exits[j];
                }
            }
        }

        Shares = new double[n];
        Shares[0] = 1;
        for (int j = 1; j < n; j++)
        {
            for (int i = 0; i < j; i++)
            {
                Shares[j] += Shares[i] * reduced[(i * n) + j];
            }
        }

        RowMath.Normalize(Shares, Shares);
    }

    public double[] Shares { get; }

    public static double[] Of(ReadOnlySpan<double> generator, int n) => new Equilibrium(generator, n).Shares;

    /// <summary>The steps in a unit of time, from rates in row order with 0 on the diagonal.</summary>
    public static double JumpRate(double[] rates, int n) => Of(rates, n).Zip(rates.Chunk(n), (share, row) => share * row.Sum()).Sum();

    /// <summary>
    /// From slopes in the logarithms of the shares, which sum to 0, to each node's potential. The slope in the rate of a step is
    /// the share of its start times the rise in potential along it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Potentials(double[] logSlopes)
    {
        double[] potentials = new double[n];
        for (int node = 0; node < n; node++)
        {
            potentials[node] = logSlopes[node] / Shares[node];
        }

        for (int last = n - 1; last > 0; last--)
        {
            for (int i = 0; i < last; i++)
            {
                potentials[i] += reduced[(i * n) + last] * potentials[last];
            }
        }

        potentials[0] = 0;
        for (int node = 1; node < n; node++)
        {
            for (int j = 0; j < node; j++)
            {
                potentials[node] += reduced[(node * n) + j] * potentials[j];
            }

            potentials[node] /= reduced[node * (n + 1)];
        }

        return potentials;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] WithLeak(ReadOnlySpan<double> generator)
    {
        double fastest = 0;
        foreach (double rate in generator)
        {
            fastest = rate > fastest ? rate : fastest;
        }

        double leak = Leak * (fastest > 0 ? fastest : 1);
        double[] rates = generator.ToArray();
        for (int cell = 0; cell < rates.Length; cell++)
        {
            rates[cell] += leak;
        }

        return rates;
    }
}
