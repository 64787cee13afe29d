using VbDcmm.Paper.Evidence;
using VbDcmm.Results;

namespace VbDcmm.Search.States;

/// <summary>The steps on the decoded paths of an ensemble, molecule by molecule.</summary>
internal sealed class PathEvents
{
    private readonly List<Dictionary<QuantityKey, int>> molecules = [];
    private readonly long[,] frames = new long[byte.MaxValue, byte.MaxValue];

    public static PathEvents Of(EnsembleFit fit)
    {
        var events = new PathEvents();
        foreach (DcmmFit member in fit.Fits)
        {
            events.Add(member.Filtered.LevelPath.Span, member.StatePath.Span);
        }

        foreach (PhotonFit burst in fit.Bursts)
        {
            // The other laser's photons make no gap.
            events.Add([.. burst.LevelPath.Where(level => level > 0)], [.. burst.StatePath.Where(state => state > 0)]);
        }

        return events;
    }

    public int Count(QuantityKey key) => molecules.Sum(own => own.GetValueOrDefault(key));

    public int[][] EachCount(QuantityKey[] keys) => [.. molecules.Select(own => Array.ConvertAll(keys, own.GetValueOrDefault))];

    /// <summary>Of the frames, or the photons, that one state has.</summary>
    public double[] LevelShares(int state, int levelCount)
    {
        double[] own = [.. Enumerable.Range(1, levelCount).Select(level => (double)frames[state + 1, level])];
        return Array.ConvertAll(own, count => count / own.Sum());
    }

    private void Add(ReadOnlySpan<byte> levels, ReadOnlySpan<byte> states)
    {
        Dictionary<QuantityKey, int> own = [];
        molecules.Add(own);
        void Tally(QuantityKey key) => own[key] = own.GetValueOrDefault(key) + 1;
        for (int t = 0, last = -1; t < levels.Length; last = levels[t] > 0 ? t : last, t++)
        {
            frames[states[t], levels[t]]++;

            // States outlast gaps, so a switch counts across one. A transition does not.
            if (levels[t] > 0 && last >= 0 && states[t] != states[last])
            {
                Tally(QuantityKey.Switch(states[last] - 1, states[t] - 1));
                Tally(QuantityKey.Switch(states[last] - 1, states[t] - 1, levels[t] - 1));
            }

            if (levels[t] > 0 && last >= 0 && last == t - 1 && levels[t] != levels[last])
            {
                Tally(QuantityKey.Transition(states[last] - 1, levels[last] - 1, levels[t] - 1));
            }
        }
    }
}
