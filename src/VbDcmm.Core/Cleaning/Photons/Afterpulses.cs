using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Cleaning.Photons;

/// <summary>
/// A detector may fire again just after a photon. That echo repeats the photon's colour, which passes for very fast kinetics.
/// So every photon that comes within a dead time of any other is set aside. The rule looks at times alone, and fits take the times as given,
/// so the colours of the photons that stay are those of the molecule.
/// </summary>
internal static class Afterpulses
{
    /// <summary>Pairs of one colour must be in excess by this many standard errors for a detector to have afterpulses.</summary>
    public const double FoundScore = 3.5;

    /// <summary>The dead time ends before the first range of lags whose excess is below this many standard errors.</summary>
    public const double GoneScore = 1;

    // Bounds the work where many photons share a tick. No detector gives so many within the longest lag.
    private const int MostNeighbours = 200;

    // Pairs by their acceptor photons: those of the donor alone, of the acceptor alone, and of both together.
    private static readonly int[][] SameColours = [[0], [2], [0, 2]];

    // Seconds. The ranges of lags double. The last is taken to be free of afterpulses.
    private static readonly double[] Edges = [0, 0.125e-6, 0.25e-6, 0.5e-6, 1e-6, 2e-6, 4e-6, 8e-6, 16e-6];

    /// <summary>The seconds after a photon in which these bursts show afterpulses; 0 if they show none.</summary>
    public static double DeadTime(IReadOnlyCollection<PhotonStream> bursts)
    {
        // For each range of lags, the pairs with no, one and two acceptor photons.
        double[][] pairs = [.. Edges.Skip(1).Select(_ => new double[3])];
        foreach (PhotonStream burst in bursts.Where(burst => burst.TickTime is not null))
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
        PhotonBackground stray = burst.Background;
        return burst.WithPhotons(burst.Ticks.Memory, channels) with
        {
            DeadTime = deadTime,
            Background = new(kept * stray.Donor, kept * stray.Acceptor, kept * stray.DirectAcceptor),
            TrueLevels = burst.TrueLevels,
            TrueStates = burst.TrueStates,
            Warnings = burst.Warnings,
        };
    }

    private static bool IsUsed(PhotonChannel channel) => channel != PhotonChannel.Other;

    /// <summary>From the shortest lags up to where the excess is clearest, and on for as long as it lasts.</summary>
    private static int RangesInExcess(double[][] pairs, int[] kinds)
    {
        int count = Enumerable.Range(1, pairs.Length - 1).MaxBy(end => Excess(pairs, 0, end, kinds));
        if (Excess(pairs, 0, count, kinds) < FoundScore)
        {
            return 0;
        }

        while (count < pairs.Length - 1 && Excess(pairs, count, count + 1, kinds) > GoneScore)
        {
            count++;
        }

        return count;
    }

    /// <summary>In standard errors. Blinking raises the pairs of mixed colour too, and kinetics take from them what they add to the others.</summary>
    private static double Excess(double[][] pairs, int from, int to, int[] kinds)
    {
        double same = pairs[from..to].Sum(range => kinds.Sum(kind => range[kind])), mixed = pairs[from..to].Sum(range => range[1]);
        double share = (Edges[to] - Edges[from]) / (Edges[^1] - Edges[^2]);
        double steadySame = share * kinds.Sum(kind => pairs[^1][kind]), steadyMixed = share * pairs[^1][1];
        double sameForMixed = steadySame / Math.Max(1, steadyMixed);
        double expected = steadySame + (mixed > steadyMixed ? sameForMixed * (mixed - steadyMixed) : kinds.Length * (steadyMixed - mixed) / 2);
        double variance = ((same + expected) / 2) + (share * steadySame);
        return (same - expected) / Math.Sqrt(1 + variance);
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
            for (int second = first + 1; second <= last && channels[first] <= PhotonChannel.Acceptor; second++)
            {
                double lag = Math.Abs(ticks[second] - ticks[first] + Dither(first + second)) * tick;
                if (lag >= Edges[^1])
                {
                    break;
                }

                if (channels[second] <= PhotonChannel.Acceptor)
                {
                    int range = lag < Edges[1] ? 0 : Math.ILogB(lag / Edges[1]) + 1;
                    pairs[range][(int)channels[first] + (int)channels[second]]++;
                }
            }
        }
    }

    /// <summary>Spread evenly from -0.5 to 0.5, and the same in every run.</summary>
    private static double Dither(int number) => (number * 0.6180339887498949 % 1) - 0.5;
}
