using VbDcmm.Kinetics;
using VbDcmm.Numerics;

namespace VbDcmm.Fitting;

/// <summary>The ways in which one state may really be two, as starts.</summary>
internal static class StateSplits
{
    // Each half of an even split is this much faster or slower than the whole.
    private const double Even = 1.8;

    // A rare twin holds this share of the time, and rests this much longer or jumps this much faster.
    private const double RareShare = 0.1, Resting = 12, Bursting = 6;

    // A twin is started with about this many of its transitions between two switches.
    private const double SlowLife = 60, BriefLife = 6;

    public static IEnumerable<StateStart> Of(StateStart start, int state)
    {
        double pace = start.Pace(state);
        int highest = start.LevelCount - 1;

        // Slow and fast; and one that prefers the low levels beside one that prefers the high.
        yield return start.Split(state, _ => 1 / Even, _ => Even, 0.5, pace / SlowLife);
        yield return start.Split(
            state, level => Math.Pow(Even, 1 - (2.0 * level / highest)), level => Math.Pow(Even, (2.0 * level / highest) - 1), 0.5, pace / SlowLife);

        // A state that rests on the lowest or the highest level. It lasts, even if it comes from a brief one.
        foreach (int resting in new[] { 0, highest })
        {
            yield return start.Split(state, _ => 1.1, level => level == resting ? 1 / Resting : 1, RareShare, pace / SlowLife)
                .WithLastingTwin(state, pace / SlowLife);
        }

        // Brief bursts.
        yield return start.Split(state, _ => 1 / Even, _ => Bursting, RareShare, Bursting * pace / BriefLife);
    }

    /// <summary>A shut time that two kinds of burst share may be two alike, one in each mode of gating.</summary>
    public static IEnumerable<StateStart> ByNeighbour(StateStart start) =>
        from pair in StateKinetics.Pairs(start.StateCount)
        where start.ExitShare(pair.From, pair.To) is > RareShare and < 1 - RareShare
        select start.Parted(pair.From, pair.To, leak: 1 / Resting);

    public static StateStart Random(StateStart start, SeededRandom random)
    {
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        int state = random.Next(start.StateCount);
        double[] factors = [.. Enumerable.Range(0, start.LevelCount).Select(_ => Between(1 / Resting, Bursting))];
        return start.Split(state, _ => 1, level => factors[level], Between(RareShare / 2, 0.5), start.Pace(state) / Between(1, 3 * SlowLife));
    }

    /// <summary>Of each state that has at least half an even share of the molecules.</summary>
    public static IEnumerable<StateStart> Of(StateStart start) => Enumerable.Range(0, start.StateCount)
        .Where(state => 2 * start.StateCount * start.First[state].Sum() >= 1)
        .SelectMany(state => Of(start, state));
}
