using VbDcmm.Traces;

namespace VbDcmm.Instruments.Photons;

/// <summary>The kinds of photon that a fit tells apart, numbered from 0: the dyes under the donor's laser, and last the direct acceptor.</summary>
/// <param name="DyeCount">The donor comes first. With fewer than a stream has, its last dyes are pooled.</param>
/// <param name="HasDirect">Whether the acceptor's photons under its own laser are fitted too.</param>
internal sealed record ColourSet(int DyeCount, bool HasDirect = false)
{
    public const int NotFitted = -1;

    private static readonly PhotonChannel[] Dyes = [PhotonChannel.Donor, PhotonChannel.Acceptor, PhotonChannel.SecondAcceptor];

    public int Count => DyeCount + (HasDirect ? 1 : 0);

    /// <summary>All the dyes of a stream.</summary>
    public static ColourSet Of(PhotonStream stream) => new(stream.HasSecondAcceptor ? 3 : 2);

    public int ColourOf(PhotonChannel channel) => channel switch
    {
        PhotonChannel.Donor => 0,
        PhotonChannel.Acceptor => Math.Min(1, DyeCount - 1),
        PhotonChannel.SecondAcceptor => Math.Min(2, DyeCount - 1),
        PhotonChannel.DirectAcceptor when HasDirect => DyeCount,
        _ => NotFitted,
    };

    public PhotonChannel ChannelOf(int colour) => colour < DyeCount ? Dyes[colour] : PhotonChannel.DirectAcceptor;

    /// <summary>The stray photons of each colour, in a unit of time.</summary>
    public double[] StrayRates(PhotonBackground background)
    {
        double[] rates = new double[Count];
        foreach (PhotonChannel channel in HasDirect ? [.. Dyes, PhotonChannel.DirectAcceptor] : Dyes)
        {
            rates[ColourOf(channel)] += background[channel];
        }

        return rates;
    }
}
