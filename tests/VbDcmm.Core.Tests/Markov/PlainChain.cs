using MathNet.Numerics;
using VbDcmm.Markov;

namespace VbDcmm.Tests.Markov;

/// <summary>The textbook algorithms for the double chain model, as oracles for the tuned ones.</summary>
internal static class PlainChain
{
    public static byte[] RandomPath(Random random, int frames, int levelCount, double jump, double missing = 0)
    {
        byte[] path = new byte[frames];
        for (int t = 0, level = random.Next(levelCount); t < frames; t++)
        {
            // The pace changes along the path, so that there are states to find.
            level = random.NextDouble() < (t / 300 % 2 == 0 ? jump : jump / 6) ? random.Next(levelCount) : level;
            path[t] = (byte)(random.NextDouble() < missing ? 0 : level + 1);
        }

        return path;
    }

    public static ChainTable RandomModel(Random random, int stateCount, int levelCount)
    {
        var table = new ChainTable(stateCount, levelCount);
        for (int e = 0; e < table.Values.Length; e++)
        {
            table.Values[e] = 0.02 + Math.Pow(random.NextDouble(), 3);
        }

        for (int k = 0; k < stateCount; k++)
        {
            table.SwitchRow(k)[k] += 5 * random.NextDouble();
        }

        return table.Normalized();
    }

    public static double LogWeight(byte[] levels, ChainTable weights, IReadOnlyList<byte> states) => Enumerable.Range(0, levels.Length - 1).Sum(t =>
        Math.Log((t == 0 ? weights.Initial[states[0]] : weights.SwitchRow(states[t - 1])[states[t]]) * Emission(levels, weights, t, states[t])));

    public static IEnumerable<byte[]> AllStatePaths(int steps, int stateCount) => Enumerable.Range(0, (int)Math.Pow(stateCount, steps))
        .Select(code => Enumerable.Range(0, steps).Select(t => (byte)(code / (int)Math.Pow(stateCount, t) % stateCount)).ToArray());

    public static (double LnZ, ChainTable Counts) SumOverPaths(byte[] levels, ChainTable weights)
    {
        byte[][] paths = [.. AllStatePaths(levels.Length - 1, weights.StateCount)];
        double z = paths.Sum(states => Math.Exp(LogWeight(levels, weights, states)));
        var counts = new ChainTable(weights.StateCount, weights.LevelCount);
        foreach (byte[] states in paths)
        {
            double share = Math.Exp(LogWeight(levels, weights, states)) / z;
            for (int t = 0; t < states.Length; t++)
            {
                Count(counts, levels, t, t == 0 ? 0 : states[t - 1], states[t], share);
            }
        }

        return (Math.Log(z), counts);
    }

    public static (double LnZ, ChainTable Counts) ForwardBackward(byte[] levels, ChainTable weights)
    {
        int k = weights.StateCount, steps = levels.Length - 1;
        double[,] alpha = new double[steps + 1, k];
        double[] scale = new double[steps];
        alpha[0, 0] = 1;
        for (int t = 0; t < steps; t++)
        {
            for (int e = 0; e < k * k; e++)
            {
                double term = alpha[t, e / k] * Step(levels, weights, t, e / k, e % k);
                alpha[t + 1, e % k] += term;
                scale[t] += term;
            }

            for (int j = 0; j < k; j++)
            {
                alpha[t + 1, j] /= scale[t];
            }
        }

        var counts = new ChainTable(k, weights.LevelCount);
        double[] beta = [.. Enumerable.Repeat(1.0, k)];
        for (int t = steps - 1; t >= 0; t--)
        {
            double[] before = new double[k];
            for (int e = 0; e < k * k; e++)
            {
                double term = Step(levels, weights, t, e / k, e % k) * beta[e % k] / scale[t];
                before[e / k] += term;
                Count(counts, levels, t, e / k, e % k, alpha[t, e / k] * term);
            }

            beta = before;
        }

        return (scale.Sum(Math.Log), counts);
    }

    public static double BestLogWeight(byte[] levels, ChainTable weights)
    {
        int[] states = [.. Enumerable.Range(0, weights.StateCount)];
        double[] best = new double[states.Length];
        for (int t = 0; t < levels.Length - 1; t++)
        {
            best = [.. states.Select(j => states.Max(i => best[i] + Math.Log(Step(levels, weights, t, i, j))))];
        }

        return best.Max();
    }

    public static double Divergence(ChainTable posterior, ChainTable prior) => Enumerable.Range(0, prior.RowCount).Sum(r =>
    {
        double[] w = posterior.Row(r).ToArray(), u = prior.Row(r).ToArray();
        return SpecialFunctions.GammaLn(w.Sum()) - SpecialFunctions.GammaLn(u.Sum()) + w.Zip(u).Sum(p =>
            SpecialFunctions.GammaLn(p.Second) - SpecialFunctions.GammaLn(p.First)
            + ((p.First - p.Second) * (SpecialFunctions.DiGamma(p.First) - SpecialFunctions.DiGamma(w.Sum()))));
    });

    private static double Step(byte[] levels, ChainTable weights, int t, int from, int to) =>
        (t == 0 ? weights.Initial[to] : weights.SwitchRow(from)[to]) * Emission(levels, weights, t, to);

    private static double Emission(byte[] levels, ChainTable weights, int t, int state) =>
        levels[t] == 0 || levels[t + 1] == 0 ? 1 : weights.TransitionRow(state, levels[t] - 1)[levels[t + 1] - 1];

    private static void Count(ChainTable counts, byte[] levels, int t, int from, int to, double share)
    {
        (t == 0 ? counts.Initial : counts.SwitchRow(from))[to] += share;
        if (levels[t] != 0 && levels[t + 1] != 0)
        {
            counts.TransitionRow(to, levels[t] - 1)[levels[t + 1] - 1] += share;
        }
    }
}
