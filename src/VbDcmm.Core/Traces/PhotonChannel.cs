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
}
