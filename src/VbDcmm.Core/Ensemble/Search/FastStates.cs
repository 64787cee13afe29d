using VbDcmm.Fitting;
using VbDcmm.Mechanisms;

namespace VbDcmm.Ensemble.Search;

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
        int[] groups = [.. Enumerable.Range(0, rates.StateCount)];
        double[][] shares = Array.ConvertAll(rates.Transitions, transitions => LevelShares(transitions, rates.LevelCount));
        double Switching(int from, int to) => shares[from].Zip(rates.Switches[from][to], (share, rate) => share * rate).Sum();
        double[] jumps = Array.ConvertAll(rates.Transitions, transitions => JumpRate(transitions, rates.LevelCount));

        // Two resting states hardly jump at all, so the molecule's usual pace is the least that counts as fast.
        double usual = rates.First.Zip(jumps, (first, jump) => first.Sum() * jump).Sum();
        foreach ((int a, int b) in StateKinetics.Pairs(rates.StateCount).Where(pair => pair.From < pair.To))
        {
            double jumping = Math.Max(usual, Math.Max(jumps[a], jumps[b]));
            if (Switching(a, b) + Switching(b, a) > Math.Min(jumping, 1 / (FewFrames * resolution)))
            {
                (int low, int high) = (Math.Min(groups[a], groups[b]), Math.Max(groups[a], groups[b]));
                groups.AsSpan().Replace(high, low);
            }
        }

        return groups;
    }

    /// <summary>The transitions in a unit of time, of a molecule that keeps these rates.</summary>
    /// <param name="transitions">[from, to], with 0 on the diagonal.</param>
    /// <param name="n">The number of levels.</param>
    public static double JumpRate(double[] transitions, int n) =>
        LevelShares(transitions, n).Zip(transitions.Chunk(n), (share, row) => share * row.Sum()).Sum();

    private static double[] LevelShares(double[] transitions, int n) => Equilibrium.Of(transitions, n);
}
