using VbDcmm.Traces;

namespace VbDcmm.Formats.Photons;

/// <summary>When a laser is on: pairs of start and end, half open. A pair that ends before it starts wraps round the period.</summary>
internal sealed record LaserWindow(double[] Edges)
{
    public static LaserWindow FromNanoseconds(double[] window, double secondsPerBin) => new([.. window.Select(edge => edge * 1e-9 / secondsPerBin)]);

    public bool Holds(long phase)
    {
        for (int pair = 0; pair + 1 < Edges.Length; pair += 2)
        {
            (double start, double end) = (Edges[pair], Edges[pair + 1]);
            if (start <= end ? phase >= start && phase < end : phase >= start || phase < end)
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>Gives a photon its channel, from its detector and its place in the lasers' period.</summary>
internal sealed class ChannelMap
{
    public const int DetectorCount = 256;

    private readonly PhotonChannel[] colours = new PhotonChannel[DetectorCount];
    private readonly (LaserWindow Donor, LaserWindow Acceptor)? lasers;

    /// <param name="options">The user's choice of detectors.</param>
    /// <param name="lasers">Null where one laser is always on.</param>
    /// <param name="donors">The file's own donor detectors, if it names them.</param>
    /// <param name="acceptors">The same for the acceptor.</param>
    public ChannelMap(PhotonOptions options, (LaserWindow Donor, LaserWindow Acceptor)? lasers = null, int[]? donors = null, int[]? acceptors = null)
    {
        this.lasers = lasers;
        Array.Fill(colours, PhotonChannel.Other);
        Assign(options.DonorDetectors is null ? donors ?? [0] : [], PhotonChannel.Donor);
        Assign(options.AcceptorDetectors ?? acceptors ?? [1], PhotonChannel.Acceptor);
        Assign(options.DonorDetectors ?? [], PhotonChannel.Donor);
        Assign(options.DirectAcceptorDetectors, PhotonChannel.DirectAcceptor);
        HasTwoLasers = lasers is not null || options.DirectAcceptorDetectors.Length > 0;
    }

    public bool HasTwoLasers { get; }

    public PhotonChannel ColourOf(int detector) => colours[detector];

    public PhotonChannel ChannelOf(int detector, long phase)
    {
        PhotonChannel colour = colours[detector];
        if (lasers is not var (donor, acceptor) || colour > PhotonChannel.Acceptor || donor.Holds(phase))
        {
            return colour;
        }

        return !acceptor.Holds(phase) ? PhotonChannel.Other : colour == PhotonChannel.Donor ? PhotonChannel.DirectDonor : PhotonChannel.DirectAcceptor;
    }

    private void Assign(int[] detectors, PhotonChannel colour)
    {
        foreach (int detector in detectors.Where(detector => detector is >= 0 and < DetectorCount))
        {
            colours[detector] = colour;
        }
    }
}
