using VbDcmm.Traces;

namespace VbDcmm.Formats.Photons.Lasers;

/// <summary>When each laser is on: pairs of start and end, half open. A pair that ends before it starts wraps round the period.</summary>
internal sealed record LaserWindows(double[] Donor, double[] Acceptor)
{
    public static bool Holds(double[] window, double phase)
    {
        for (int pair = 0; pair + 1 < window.Length; pair += 2)
        {
            (double start, double end) = (window[pair], window[pair + 1]);
            if (start <= end ? phase >= start && phase < end : phase >= start || phase < end)
            {
                return true;
            }
        }

        return false;
    }

    public PhotonChannel ChannelOf(PhotonChannel colour, double phase) => colour > PhotonChannel.Acceptor || Holds(Donor, phase) ? colour
        : !Holds(Acceptor, phase) ? PhotonChannel.Other
        : colour == PhotonChannel.Donor ? PhotonChannel.DirectDonor : PhotonChannel.DirectAcceptor;

    public LaserWindows Times(double factor) => new([.. Donor.Select(edge => edge * factor)], [.. Acceptor.Select(edge => edge * factor)]);
}
