using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Cleaning.Photons;

/// <summary>
/// The background of a recording of diffusing molecules, period by period. Long gaps between photons fall between the molecules,
/// and their excess over any threshold is exponential with the background's rate.
/// </summary>
internal sealed class BackgroundRates
{
    /// <summary>
    /// The threshold, in mean gaps of the background. It keeps 14% of them; a lower one lets in the dim edges of bursts.
    /// </summary>
    public const double TailStart = 2;

    // The threshold follows the rate for this many rounds, while this many gaps lie beyond it.
    private const int Rounds = 5, FewestGaps = 30;

    // A period holds at least this many photons on average, whatever its length was asked to be.
    private const int FewestPhotons = 1000;

    private readonly long first;
    private readonly double periodTicks;
    private readonly PhotonBackground[] periods;
    private readonly double[] directDonor;

    public BackgroundRates(PhotonStream stream, BurstSettings settings, CancellationToken cancellation)
    {
        ReadOnlySpan<long> ticks = stream.Ticks.Span;
        int count = (int)Math.Clamp(Math.Round(stream.Duration / settings.BackgroundTime), 1, Math.Max(1, ticks.Length / FewestPhotons));
        (first, periodTicks) = (ticks[0], (ticks[^1] - ticks[0] + 1.0) / count);
        (periods, directDonor) = (new PhotonBackground[count], new double[count]);
        for (int period = 0, start = 0, end = 0; period < count; period++, start = end)
        {
            cancellation.ThrowIfCancellationRequested();
            while (end < ticks.Length && PeriodOf(ticks[end]) == period)
            {
                end++;
            }

            double Rate(PhotonChannel channel) => TailRate(stream, start..end, channel) / stream.Tick;
            periods[period] = settings.GivenBackground
                ?? new(Rate(PhotonChannel.Donor), Rate(PhotonChannel.Acceptor), Rate(PhotonChannel.DirectAcceptor), Rate(PhotonChannel.SecondAcceptor));
            directDonor[period] = Rate(PhotonChannel.DirectDonor);
        }
    }

    public PhotonBackground At(long tick) => periods[PeriodOf(tick)];

    /// <summary>Each period's stray photons a second, in a run of channels together.</summary>
    public double[] Sums(PhotonChannel from, PhotonChannel to) =>
    [
        .. periods.Select((rates, period) =>
            new[] { rates.Donor, rates.Acceptors, directDonor[period], rates.DirectAcceptor }[(int)from..((int)to + 1)].Sum()),
    ];

    public int PeriodOf(long tick) => Math.Min(periods.Length - 1, (int)((tick - first) / periodTicks));

    /// <summary>The number of one channel's gaps that are longer than a threshold, and the sum of their excess.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Count, double Excess) Tail(List<long> gaps, double threshold)
    {
        (int count, double excess) = (0, 0);
        foreach (long gap in gaps)
        {
            count += gap > threshold ? 1 : 0;
            excess += Math.Max(0, gap - threshold);
        }

        return (count, excess);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double TailRate(PhotonStream stream, Range photons, PhotonChannel channel)
    {
        ReadOnlySpan<long> ticks = stream.Ticks.Span[photons];
        ReadOnlySpan<PhotonChannel> channels = stream.Channels.Span[photons];
        List<long> gaps = [];
        for (int photon = 0, last = -1; photon < ticks.Length; photon++)
        {
            if (channels[photon] == channel)
            {
                if (last >= 0)
                {
                    gaps.Add(ticks[photon] - ticks[last]);
                }

                last = photon;
            }
        }

        double rate = gaps.Count / periodTicks;
        for (int round = 0; round < Rounds && Tail(gaps, TailStart / rate) is ( >= FewestGaps, _) tail; round++)
        {
            rate = tail.Count / tail.Excess;
        }

        return rate;
    }
}
