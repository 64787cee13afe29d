using VbDcmm.Traces;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// One molecule's photons under the donor's laser. On a level that gives the acceptor the share e of the molecule's own photons,
/// the chance of a photon's colour is the background's chance of that colour, plus its weight times (e - <see cref="StrayShare"/>).
/// </summary>
internal sealed class PhotonRecording
{
    /// <summary>
    /// The brightness at a photon is measured over this many gaps on each side: to 25%, and within a burst's rise and fall.
    /// </summary>
    public const int BrightnessGaps = 8;

    // Even in the dark a photon may be the molecule's. A weight of 0 could not carry its colour as a sign.
    private const double LeastWeight = 0.01;

    public PhotonRecording(PhotonStream stream)
    {
        Stream = stream;
        Gaps = new double[stream.DonorCount + stream.AcceptorCount];
        Weights = new float[Gaps.Length];
        ReadOnlySpan<long> ticks = stream.Ticks.Span;
        ReadOnlySpan<PhotonChannel> channels = stream.Channels.Span;
        for (int photon = 0, used = 0, last = 0; photon < ticks.Length; photon++)
        {
            if (channels[photon] <= PhotonChannel.Acceptor)
            {
                Gaps[used] = used == 0 ? 0 : (ticks[photon] - ticks[last]) * stream.Tick;
                Weights[used] = channels[photon] == PhotonChannel.Acceptor ? 1 : -1;
                Duration += Gaps[used++];
                last = photon;
            }
        }

        double strayRate = stream.Background.Donor + stream.Background.Acceptor;
        StrayShare = strayRate > 0 ? stream.Background.Acceptor / strayRate : 0.5;
        if (strayRate > 0)
        {
            DiscountBackground(strayRate);
        }

        foreach (float weight in Weights)
        {
            SquaredWeight += weight * weight;
        }
    }

    public PhotonStream Stream { get; }

    /// <summary>The time since the photon before; 0 for the first.</summary>
    public double[] Gaps { get; }

    /// <summary>
    /// The chance that a photon is the molecule's and no background: positive for the acceptor's colour, negative for the donor's.
    /// </summary>
    public float[] Weights { get; }

    /// <summary>The acceptor's share of the background.</summary>
    public double StrayShare { get; }

    public double SquaredWeight { get; }

    public double Duration { get; }

    public int Length => Gaps.Length;

    /// <summary>The chance of one photon's colour.</summary>
    public double Chance(int photon, double share) =>
        (Weights[photon] > 0 ? StrayShare : 1 - StrayShare) + (Weights[photon] * (share - StrayShare));

    /// <summary>The chance that a photon would have had the acceptor's colour.</summary>
    public double AcceptorChance(int photon, double share) => StrayShare + (Math.Abs(Weights[photon]) * (share - StrayShare));

    /// <summary>The acceptor's share of the molecule's own photons in a run of them. Noise may put it outside 0 to 1.</summary>
    public double Share(int start, int end)
    {
        (double excess, double own) = (0, 0);
        foreach (float weight in Weights.AsSpan(start..end))
        {
            excess += (weight > 0 ? 1 : 0) - StrayShare;
            own += Math.Abs(weight);
        }

        return StrayShare + (excess / own);
    }

    /// <summary>
    /// The background is steady while a molecule's brightness is not. Only times are used, so the colours' likelihood stays one.
    /// </summary>
    private void DiscountBackground(double strayRate)
    {
        double span = 0;
        for (int photon = 0, first = 0, last = 0; photon < Length; photon++)
        {
            for (; last < Math.Min(photon + BrightnessGaps, Length - 1); last++)
            {
                span += Gaps[last + 1];
            }

            for (; first < photon - BrightnessGaps; first++)
            {
                span -= Gaps[first + 1];
            }

            Weights[photon] *= (float)Math.Clamp(1 - (strayRate * span / Math.Max(1, last - first)), LeastWeight, 1);
        }
    }
}
