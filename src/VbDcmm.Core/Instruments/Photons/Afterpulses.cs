using System.Runtime.CompilerServices;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// A detector may fire again just after a photon. That echo repeats the photon's colour, which passes for very fast kinetics.
/// So every photon that comes within a dead time of any other is set aside. The rule looks at times alone, and fits take the times as given,
/// so the colours of the photons that stay are those of the molecule.
/// </summary>
internal static class Afterpulses
{
    /// <summary>Pairs of one colour must be in excess by this many standard errors for a detector to have afterpulses.</summary>
    public const double FoundScore = 3.5;

    /// <summary>And they must stand this many above the trend of the longer lags.</summary>
    public const double SteepScore = 2.5;

    /// <summary>The dead time ends before the first range of lags whose excess is below this many standard errors.</summary>
    public const double GoneScore = 2;

    // Bounds the work where many photons share a tick. No detector gives so many within the longest lag.
    private const int MostNeighbours = 200;

    // Pairs are counted by dye: those of each dye alone, and then all the mixed ones.
    private const int Mixed = 3;

    // Each dye's detector by itself, and all together.
    private static readonly int[][] SameColours = [[0], [1], [2], [0, 1, 2]];

    private static readonly ColourSet Dyes = new(Mixed);

    // Seconds. The ranges of lags double. The last two are taken to be free of afterpulses.
    private static readonly double[] Edges = [0, 0.125e-6, 0.25e-6, 0.5e-6, 1e-6, 2e-6, 4e-6, 8e-6, 16e-6];

    /// <summary>The bursts of one set-up without their afterpulses, and what is to be said of that; null if nothing is.</summary>
    /// <param name="bursts">They keep their order.</param>
    /// <param name="given">The dead time in seconds; null to measure it.</param>
    public static (PhotonStream[] Bursts, string? Warning) Clear(IReadOnlyCollection<PhotonStream> bursts, double? given)
    {
        double deadTime = given ?? DeadTime(bursts);
        PhotonStream[] cleared = [.. bursts.Select(burst => SetAside(burst, deadTime) with { AfterpulsesSettled = true })];
        double lost = 1 - (cleared.Sum(burst => (double)burst.DonorLaserCount) / bursts.Sum(burst => (double)burst.DonorLaserCount));
        return (cleared, given is not null || deadTime == 0 ? null
            : Invariant($"Its detectors give afterpulses, which look like very fast kinetics. So photons within {deadTime * 1e6:G3} \u00b5s ")
            + Invariant($"of another were set aside: {100 * lost:F0}% of them. To keep them, give Find-PhotonBurst -DeadTime 0."));
    }

    /// <summary>The seconds after a photon in which these bursts show afterpulses; 0 if they show none.</summary>
    public static double DeadTime(IReadOnlyCollection<PhotonStream> bursts)
    {
        double[][] pairs = [.. Edges.Skip(1).Select(_ => new double[Mixed + 1])];
        foreach (PhotonStream burst in bursts.Where(burst => burst.TickTime is not null && !burst.IsOneColour))
        {
            CountPairs(burst, pairs);
        }

        return SameColours.Max(kinds => Edges[RangesInExcess(pairs, kinds)]);
    }

    /// <summary>The burst with the photons in the dead time made <see cref="PhotonChannel.Other"/>.</summary>
    public static PhotonStream SetAside(PhotonStream burst, double deadTime)
    {
        if (deadTime <= burst.DeadTime)
        {
            return burst;
        }

        ReadOnlySpan<long> ticks = burst.Ticks.Span;
        PhotonChannel[] channels = burst.Channels.Span.ToArray();
        for (int photon = 1; photon < ticks.Length; photon++)
        {
            channels[photon] = (ticks[photon] - ticks[photon - 1]) * burst.Tick < deadTime ? PhotonChannel.Other : channels[photon];
        }

        // Stray photons are lost in the same proportion.
        double kept = (double)channels.Count(IsUsed) / Math.Max(1, burst.Channels.Count(IsUsed));
        return burst.WithPhotons(burst.Ticks.Memory, channels) with
        {
            DeadTime = deadTime,
            Background = burst.Background.Times(kept),
            TrueLevels = burst.TrueLevels,
            TrueStates = burst.TrueStates,
            Warnings = burst.Warnings,
        };
    }

    private static bool IsUsed(PhotonChannel channel) => channel != PhotonChannel.Other;

    /// <summary>From the shortest lags up to where the excess is clearest, and on for as long as it lasts.</summary>
    private static int RangesInExcess(double[][] pairs, int[] kinds)
    {
        int count = Enumerable.Range(1, pairs.Length - 2).MaxBy(end => Excess(pairs, 0, end, kinds));
        bool isSteep = Enumerable.Range(1, count).Any(end => ExcessOverTrend(pairs, end, kinds) >= SteepScore);
        if (Excess(pairs, 0, count, kinds) < FoundScore || !isSteep)
        {
            return 0;
        }

        while (count < pairs.Length - 2 && Excess(pairs, count, count + 1, kinds) > GoneScore)
        {
            count++;
        }

        return count;
    }

    /// <summary>In standard errors. Blinking raises the pairs of mixed colour too, and kinetics take from them what they add to the others.</summary>
    private static double Excess(double[][] pairs, int from, int to, int[] kinds)
    {
        double same = pairs[from..to].Sum(range => kinds.Sum(kind => range[kind])), mixed = pairs[from..to].Sum(range => range[Mixed]);
        double share = (Edges[to] - Edges[from]) / (Edges[^1] - Edges[^2]);
        double steadySame = share * kinds.Sum(kind => pairs[^1][kind]), steadyMixed = share * pairs[^1][Mixed];
        double sameForMixed = steadySame / Math.Max(1, steadyMixed);
        double expected = steadySame + (mixed > steadyMixed ? sameForMixed * (mixed - steadyMixed) : Math.Min(2, kinds.Length) * (steadyMixed - mixed) / 2);
        double variance = ((same + expected) / 2) + (share * steadySame);
        return (same - expected) / Math.Sqrt(1 + variance);
    }

    /// <summary>
    /// In standard errors. Kinetics add more than they take if the levels differ in brightness, or if the lasers alternate. But then
    /// the log odds of a pair of one colour rise slowly, along the line through the last two ranges.
    /// </summary>
    private static double ExcessOverTrend(double[][] pairs, int end, int[] kinds)
    {
        (double Lag, double Odds, double Variance) Within(int from, int to)
        {
            double same = 0.5 + pairs[from..to].Sum(range => kinds.Sum(kind => range[kind])), mixed = 0.5 + pairs[from..to].Sum(range => range[Mixed]);
            return ((Edges[from] + Edges[to]) / 2, Math.Log(same / mixed), (1 / same) + (1 / mixed));
        }

        (var early, var near, var far) = (Within(0, end), Within(pairs.Length - 2, pairs.Length - 1), Within(pairs.Length - 1, pairs.Length));
        double reach = (near.Lag - early.Lag) / (far.Lag - near.Lag);
        double expected = near.Odds + (reach * (near.Odds - far.Odds));
        return (early.Odds - expected) / Math.Sqrt(early.Variance + (Math.Pow(1 + reach, 2) * near.Variance) + (reach * reach * far.Variance));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CountPairs(PhotonStream burst, double[][] pairs)
    {
        // A clock that ticks a few times within a range would give it too many or too few lags, so each lag is spread over its tick.
        ReadOnlySpan<long> ticks = burst.Ticks.Span;
        ReadOnlySpan<PhotonChannel> channels = burst.Channels.Span;
        double tick = burst.Tick;
        for (int first = 0; first < ticks.Length; first++)
        {
            int last = Math.Min(ticks.Length - 1, first + MostNeighbours);
            int dye = Dyes.ColourOf(channels[first]);
            for (int second = first + 1; second <= last && dye != ColourSet.NotFitted; second++)
            {
                double lag = Math.Abs(ticks[second] - ticks[first] + Dither(first + second)) * tick;
                if (lag >= Edges[^1])
                {
                    break;
                }

                if (channels[second].IsUnderDonorLaser())
                {
                    int range = lag < Edges[1] ? 0 : Math.ILogB(lag / Edges[1]) + 1;
                    pairs[range][channels[first] == channels[second] ? dye : Mixed]++;
                }
            }
        }
    }

    /// <summary>Spread evenly from -0.5 to 0.5, and the same in every run.</summary>
    private static double Dither(int number) => (number * 0.6180339887498949 % 1) - 0.5;
}
