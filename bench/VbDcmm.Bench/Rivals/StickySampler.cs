using MathNet.Numerics.Distributions;
using VbDcmm.Traces;

namespace VbDcmm.Bench.Rivals;

/// <summary>
/// A weak-limit Gibbs sampler for the sticky hierarchical Dirichlet process chain (Fox et al., 2008), aggregated:
/// each hidden state shows one level. Row j is Dirichlet(alpha beta + kappa at j), and beta is Dirichlet(gamma / L).
/// </summary>
internal sealed class StickySampler(FramePath levels, double kappa, double alpha, double gamma, Random random)
{
    public const int PerLevel = 6, StateCount = 2 * PerLevel;

    private readonly PairChain chain = new(levels, PerLevel);
    private readonly double[] initial = [.. Enumerable.Repeat(1.0 / PerLevel, PerLevel)];
    private readonly double[][] counts = [.. Enumerable.Range(0, StateCount).Select(_ => new double[StateCount])];
    private double[] beta = [.. Enumerable.Repeat(1.0 / StateCount, StateCount)];

    /// <summary>The last draw's state in each frame, from 1.</summary>
    public byte[] Path { get; } = new byte[levels.Count];

    /// <summary>Starts with every state in use, each on one stretch of the trace. A sampler drops states far more readily than it finds them.</summary>
    public void Start()
    {
        for (int t = 0; t < Path.Length; t++)
        {
            Path[t] = (byte)(t * PerLevel / Path.Length);
        }

        Tally();
    }

    public void Sweep()
    {
        beta = Draw([.. Enumerable.Range(0, StateCount).Select(to => (gamma / StateCount) + Enumerable.Range(0, StateCount).Sum(from => Tables(from, to)))]);
        for (int from = 0; from < StateCount; from++)
        {
            double[] row = Draw([.. counts[from].Select((count, to) => count + Prior(from, to))]);
            for (int level = 0; level < 2; level++)
            {
                Array.Copy(row, level * PerLevel, chain.Matrices[(2 * (from / PerLevel)) + level], from % PerLevel * PerLevel, PerLevel);
            }
        }

        chain.Filter(initial);
        chain.Sample(Path, random);
        Tally();
    }

    private double Prior(int from, int to) => (alpha * beta[to]) + (from == to ? kappa : 0);

    /// <summary>The tables of the Chinese restaurant that owe their dish to beta, not to stickiness.</summary>
    private int Tables(int from, int to)
    {
        int tables = 0;
        double prior = Prior(from, to), shared = alpha * beta[to];
        for (int seated = 0; seated < counts[from][to]; seated++)
        {
            tables += random.NextDouble() * (seated + prior) < shared ? 1 : 0;
        }

        return tables;
    }

    // The floor keeps products of weights out of the slow denormal range.
    private double[] Draw(double[] weights)
    {
        double[] draws = Array.ConvertAll(weights, weight => Math.Max(Gamma.Sample(random, weight, 1), 1e-60));
        double total = draws.Sum();
        return Array.ConvertAll(draws, draw => draw / total);
    }

    private void Tally()
    {
        Array.ForEach(counts, Array.Clear);
        for (int t = 0; t < Path.Length; t++)
        {
            Path[t] += (byte)(((levels[t] - 1) * PerLevel) + 1);
            if (t > 0)
            {
                counts[Path[t - 1] - 1][Path[t] - 1]++;
            }
        }
    }
}
