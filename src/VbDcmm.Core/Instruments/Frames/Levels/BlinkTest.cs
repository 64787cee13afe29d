using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>
/// Tells a dye's blink from a level near 0. A blink begins as often on every level, and the molecule goes on beneath it; a level
/// has its own rate from each other level, and forgets where it was entered from.
/// </summary>
internal static class BlinkTest
{
    /// <summary>A blink's signal is under this share of the highest level, and it takes under this share of the time.</summary>
    public const double DarkSignal = 0.1, DarkTime = 0.2;

    // The frame at a blink's edge lies anywhere, so its neighbour gives the level.
    private const int Edge = 2;

    public static bool LowestLevelIsBlink(FrameFit fit, Workers workers)
    {
        double Raw(int level) => fit.Set.Origin + (fit.Set.Unit * fit.Levels[level]);
        int n = fit.LevelCount;
        if (fit.Setup.Counts || n < 3 || Math.Abs(Raw(0)) > DarkSignal * Raw(n - 1) || fit.LevelSamples[0] > DarkTime * fit.Set.SeenCount)
        {
            return false;
        }

        (int Before, int After, int Length)[] visits = [.. fit.Samples(workers).SelectMany(recording => Visits(recording.Levels))];
        if (visits.Length == 0)
        {
            return false;
        }

        double[] time = fit.LevelSamples;
        double lit = time.Skip(1).Sum();
        double[] generator = fit.Fit.ChainAt(fit.Set.Recordings[0].Variables).Generator;
        double Exits(int level) => (-generator[level * (n + 1)] - generator[level * n]) * fit.Set.Resolution;

        // The lit levels are taken to relax with one rate, which is exact for two.
        double relaxation = Enumerable.Range(1, n - 1).Sum(Exits) / (n - 2);
        double asBlink = 0, asLevel = 0, asEvenLevel = 0;
        foreach ((int before, int after, int length) in visits)
        {
            double memory = Math.Exp(-relaxation * (length + (2 * Edge)));
            asBlink += Math.Log(time[before] / lit) + Math.Log(((1 - memory) * time[after] / lit) + (before == after ? memory : 0));
            asEvenLevel += Math.Log(time[before] / lit) + Math.Log(time[after] / lit);
        }

        foreach (int count in visits.GroupBy(visit => visit.Before).Concat(visits.GroupBy(visit => visit.After)).Select(group => group.Count()))
        {
            asLevel += count * Math.Log((double)count / visits.Length);
        }

        // Schwarz's charge for the level's further rates. A level that is entered evenly from all needs none, and shows only by forgetting.
        return asBlink > Math.Max(asLevel - ((n - 2) * Math.Log(visits.Length)), asEvenLevel - LevelRules.LevelGain);
    }

    private static IEnumerable<(int Before, int After, int Length)> Visits(byte[] levels)
    {
        for (int start = Edge, end; start < levels.Length; start = end + 1)
        {
            end = start;
            while (end < levels.Length && levels[end] == 0)
            {
                end++;
            }

            if (end - start > Edge && end + Edge - 1 < levels.Length && levels[start - Edge] > 0 && levels[end + Edge - 1] > 0)
            {
                yield return (levels[start - Edge], levels[end + Edge - 1], end - start);
            }
        }
    }
}
