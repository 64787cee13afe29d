using VbDcmm.Markov;

namespace VbDcmm.Tests.Paper.Gibbs;

/// <summary>The exact answers for a tiny trace, by listing every state path.</summary>
internal static class EveryStatePath
{
    public static byte[] Parse(string digits) => [.. digits.Select(digit => (byte)(digit - '0'))];

    /// <summary>Each path's state at each step, and its counts.</summary>
    public static IEnumerable<(int[] States, ChainTable Counts)> Of(byte[] levels, int stateCount, int levelCount)
    {
        for (int code = 0; code < Math.Pow(stateCount, levels.Length - 1); code++)
        {
            var counts = new ChainTable(stateCount, levelCount);
            int[] states = new int[levels.Length - 1];
            for (int t = 0, rest = code; t < states.Length; t++, rest /= stateCount)
            {
                states[t] = rest % stateCount;
                (t == 0 ? counts.Initial : counts.SwitchRow(states[t - 1]))[states[t]]++;
                if (levels[t] != 0 && levels[t + 1] != 0)
                {
                    counts.TransitionRow(states[t], levels[t] - 1)[levels[t + 1] - 1]++;
                }
            }

            yield return (states, counts);
        }
    }

    public static double Likelihood(ChainTable probabilities, ChainTable counts) =>
        probabilities.Values.Zip(counts.Values, Math.Pow).Aggregate((a, b) => a * b);
}
