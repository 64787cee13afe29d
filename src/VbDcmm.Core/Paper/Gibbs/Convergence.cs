using MathNet.Numerics.Statistics;

namespace VbDcmm.Paper.Gibbs;

/// <summary>Split R-hat and the effective sample size (Gelman et al., Bayesian Data Analysis, 3rd edition, 11.4 and 11.5).</summary>
internal static class Convergence
{
    /// <param name="draws">The chains one after another, all of one even length.</param>
    /// <param name="chainCount">How many there are.</param>
    public static (double RHat, double EffectiveSamples) Of(double[] draws, int chainCount)
    {
        double[][] halves = [.. draws.Chunk(draws.Length / (2 * chainCount))];
        int n = halves[0].Length;
        double within = halves.Average(ArrayStatistics.Variance);
        double total = (within * (n - 1) / n) + ArrayStatistics.Variance([.. halves.Select(ArrayStatistics.Mean)]);
        if (within <= 0)
        {
            return total > 0 ? (double.PositiveInfinity, halves.Length) : (1, draws.Length);
        }

        // Geyer's rule: add the autocorrelations in pairs, while these stay positive and keep falling.
        double time = -1, pair = double.MaxValue;
        for (int lag = 0; lag + 1 < n && (pair = Math.Min(pair, Correlation(lag) + Correlation(lag + 1))) > 0; lag += 2)
        {
            time += 2 * pair;
        }

        return (Math.Sqrt(total / within), draws.Length / Math.Max(1, time));

        double Correlation(int lag)
        {
            double squares = 0;
            foreach (double[] half in halves)
            {
                for (int t = lag; t < half.Length; t++)
                {
                    squares += (half[t] - half[t - lag]) * (half[t] - half[t - lag]);
                }
            }

            return 1 - (squares / (halves.Length * (n - lag)) / (2 * total));
        }
    }
}
