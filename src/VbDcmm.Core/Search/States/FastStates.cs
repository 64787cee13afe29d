using VbDcmm.Fitting;
using VbDcmm.Kinetics;

namespace VbDcmm.Search.States;

/// <summary>
/// Finds states that exchange faster than either of them jumps. They shape single dwells, and are sub-states of one slow state:
/// dynamic disorder is a change of rates that outlasts the dwells.
/// </summary>
internal static class FastStates
{
    // States that mix within this many frames are fast however often they jump: most of those jumps are never seen.
    private const double FewFrames = 5;

    /// <summary>For each state, the lowest-numbered of those that it exchanges quickly with, itself included.</summary>
    /// <param name="rates">Per unit of time.</param>
    /// <param name="resolution">A frame, in that unit.</param>
    public static int[] Groups(StateStart rates, double resolution)
    {
        int k = rates.StateCount;
        double[][] shares = Array.ConvertAll(rates.Transitions, transitions => LevelShares(transitions, rates.LevelCount));
        double[] jumps = Array.ConvertAll(rates.Transitions, transitions => JumpRate(transitions, rates.LevelCount));
        double Switching(int from, int to) => from == to ? 0 : shares[from].Zip(rates.Switches[from][to], (share, rate) => share * rate).Sum();
        double[] weights = Equilibrium.Of([.. Enumerable.Range(0, k * k).Select(cell => Switching(cell / k, cell % k))], k);

        // Two resting states hardly jump at all, so the molecule's usual pace is the least that counts as fast.
        double usual = rates.First.Zip(jumps, (first, jump) => first.Sum() * jump).Sum();
        double Mean(int[] group, Func<int, double> value) => group.Sum(state => weights[state] * value(state)) / group.Sum(state => weights[state]);
        double Flow(int[] from, int[] to) => Mean(from, state => to.Sum(other => Switching(state, other)));
        double Pace(int[] group) => Math.Min(Math.Max(usual, Mean(group, state => jumps[state])), 1 / (FewFrames * resolution));
        double Haste(int[] a, int[] b) => (Flow(a, b) + Flow(b, a)) / Math.Max(Pace(a), Pace(b));

        // The fastest pair is lumped first, so that a brief state between two slow ones joins one of them, and not both.
        List<int[]> groups = [.. Enumerable.Range(0, k).Select(state => new[] { state })];
        while (groups.Count > 1)
        {
            (int a, int b) = StateKinetics.Pairs(groups.Count).Where(pair => pair.From < pair.To).MaxBy(pair => Haste(groups[pair.From], groups[pair.To]));
            if (!(Haste(groups[a], groups[b]) > 1))
            {
                break;
            }

            groups[a] = [.. groups[a], .. groups[b]];
            groups.RemoveAt(b);
        }

        return [.. Enumerable.Range(0, k).Select(state => groups.First(group => group.Contains(state)).Min())];
    }

    /// <summary>The transitions in a unit of time, of a molecule that keeps these rates.</summary>
    /// <param name="transitions">[from, to], with 0 on the diagonal.</param>
    /// <param name="n">The number of levels.</param>
    public static double JumpRate(double[] transitions, int n) =>
        LevelShares(transitions, n).Zip(transitions.Chunk(n), (share, row) => share * row.Sum()).Sum();

    private static double[] LevelShares(double[] transitions, int n) => Equilibrium.Of(transitions, n);
}
