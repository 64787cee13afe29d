using VbDcmm.Markov;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Results;

/// <summary>The fit that a trace would have if its states were known: the prior plus the path's counts.</summary>
internal static class KnownFit
{
    public static DcmmFit Of(string levels, string states, int levelCount, int modelSize, double? frameTime = 0.1) =>
        Of([.. levels.Select(digit => (byte)(digit - '0'))], [.. states.Select(digit => (byte)(digit - '0'))], levelCount, modelSize, frameTime);

    public static DcmmFit Of(byte[] levels, byte[] states, int levelCount, int modelSize, double? frameTime = 0.1)
    {
        var prior = new ChainTable(modelSize, levelCount);
        Array.Fill(prior.Values, 1);
        var posterior = new ChainTable(modelSize, levelCount, [.. prior.Values]);
        for (int k = 0; k < modelSize; k++)
        {
            prior.SwitchRow(k)[k] = posterior.SwitchRow(k)[k] = 1000;
        }

        for (int t = 1; t < levels.Length; t++)
        {
            if (levels[t - 1] != 0 && levels[t] != 0)
            {
                posterior.TransitionRow(states[t - 1] - 1, levels[t - 1] - 1)[levels[t] - 1]++;
                posterior.SwitchRow(states[t - 1] - 1)[states[t] - 1]++;
            }
        }

        double[] means = [.. Enumerable.Range(1, levelCount).Select(level => (double)level)];
        var filtered = new FilteredTrace(new TimeTrace("known", levels.Select(level => (double)level), frameTime), means, means, levels);
        return new(filtered, prior, posterior, new(states)) { StateCount = states.Where(state => state > 0).Distinct().Count() };
    }
}
