namespace VbDcmm.Traces;

/// <summary>Where in the lasers' period a recording's photons came, and the windows that sorted them.</summary>
/// <param name="IsPulsed">Whether a phase is a nanotime, in nanoseconds. Otherwise it is a place in the period of alternation, in ticks.</param>
/// <param name="Period">The range of the phases.</param>
/// <param name="BinWidth">The range of one count.</param>
/// <param name="Detectors">Each detector's histogram.</param>
/// <param name="DonorWindow">Pairs of start and end; none if one laser is always on.</param>
/// <param name="AcceptorWindow">The same for the acceptor's laser.</param>
internal sealed record PhotonPhases(
    bool IsPulsed, double Period, double BinWidth, IReadOnlyList<DetectorPhases> Detectors, double[] DonorWindow, double[] AcceptorWindow);

/// <summary>One detector's photons in each bin of the period.</summary>
internal sealed record DetectorPhases(int Detector, PhotonChannel Colour, double[] Counts);
