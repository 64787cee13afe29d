namespace VbDcmm.Traces;

/// <summary>The colour of a photon, and the laser that was on.</summary>
public enum PhotonChannel : byte
{
    /// <summary>The donor's colour, under the donor's laser.</summary>
    Donor,

    /// <summary>The acceptor's colour, under the donor's laser.</summary>
    Acceptor,

    /// <summary>The donor's colour, under the acceptor's laser.</summary>
    DirectDonor,

    /// <summary>The acceptor's colour, under the acceptor's laser.</summary>
    DirectAcceptor,

    /// <summary>From another detector, between the lasers' turns, or set aside as a possible afterpulse. No analysis uses it.</summary>
    Other,

    /// <summary>The second acceptor's colour, under the donor's laser. Under the acceptor's laser it counts as DirectAcceptor.</summary>
    SecondAcceptor,
}

internal static class PhotonChannels
{
    /// <summary>With both acceptors as one.</summary>
    public static PhotonChannel Pooled(this PhotonChannel channel) => channel == PhotonChannel.SecondAcceptor ? PhotonChannel.Acceptor : channel;

    public static bool IsUnderDonorLaser(this PhotonChannel channel) => channel.Pooled() <= PhotonChannel.Acceptor;
}
