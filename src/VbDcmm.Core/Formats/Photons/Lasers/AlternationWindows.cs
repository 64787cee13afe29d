using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Photons.Lasers;

/// <summary>
/// Finds the turns of switched lasers in a histogram of phases. The period is cut into the two arcs whose colours differ most,
/// and each arc then loses its dark ends.
/// </summary>
/// <param name="histogram">All photons, which show best where a laser is off.</param>
/// <param name="bright">Those of the bright stretches, which show the colours best.</param>
internal sealed class AlternationWindows(PhaseHistogram histogram, PhaseHistogram bright)
{
    /// <summary>The gain in log likelihood that an arc must bring. The best of all arcs gains about 6 by chance.</summary>
    public const double LeastGain = 20;

    /// <summary>The odds of the acceptor's colour must differ by this factor between the arcs. Room light and ripple stay far below it.</summary>
    public const double LeastOddsRatio = 1.25;

    /// <summary>Light that falls below this share of its level has been switched off.</summary>
    public const double SwitchedOff = 0.8;

    // The lit part of an arc holds at least this share of its photons, so that a laser's overshoot is not taken for its whole turn.
    private const double LitShare = 2.0 / 3;

    // With this many bins in a turn, the two at its edges are left out: they may be shared with the other laser.
    private const int BinsToSpareEdges = 20;

    private readonly CircularCounts donor = bright.Counts(PhotonChannel.Donor), acceptor = bright.Counts(PhotonChannel.Acceptor);
    private readonly CircularCounts allDonor = histogram.Counts(PhotonChannel.Donor), allAcceptor = histogram.Counts(PhotonChannel.Acceptor);
    private readonly int bins = histogram.BinCount;

    /// <summary>Null if the colours do not depend on the phase as two lasers make them.</summary>
    public Turns? Find()
    {
        if (RedderArc() is not { } redder)
        {
            return null;
        }

        var greener = new Arc(redder.Start + redder.Length, bins - redder.Length);
        (Arc first, Arc second) = (Lit(greener), Lit(redder));

        // No laser of the acceptor's excites the donor. So here one laser is switched, and the greener arc is its background.
        if (Rate(donor, first) < SwitchedOff * Rate(donor, second))
        {
            return null;
        }

        return new(
            new(Edges(first), Edges(second)),
            DonorStaysOn: Rate(donor, second) > SwitchedOff * Rate(donor, first),
            SecondStandsOut: second != redder || SwitchedOff * Rate(allAcceptor, second) > Rate(allAcceptor, first),
            MiddleOfSecond: Edges(new(second.Start + (second.Length / 4), second.Length - (second.Length / 4 * 2))),
            SecondOverFirst: (Rate(donor, second) + Rate(acceptor, second)) / (Rate(donor, first) + Rate(acceptor, first)));
    }

    private static double Rate(CircularCounts counts, Arc arc) => counts.Sum(arc.Start, arc.Length) / arc.Length;

    /// <summary>The part of a Poisson or binomial log likelihood that a count brings, at its best rate.</summary>
    private static double Term(double count, double exposure) => count > 0 ? count * Math.Log(count / exposure) : 0;

    private static double Mixture(double donors, double acceptors) => Term(donors, donors + acceptors) + Term(acceptors, donors + acceptors);

    /// <summary>
    /// The colours say roughly where the arc is. Its ends are where the light changes most, among the arcs that keep half of that gain:
    /// light alone might pick out a gap, and colours alone are vague where one side has few photons.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Arc? RedderArc()
    {
        List<(Arc Arc, double ColourGain, double LightGain, double OddsRatio)> arcs = [];
        double total = donor.Total + acceptor.Total, unparted = Mixture(donor.Total, acceptor.Total);
        for (int start = 0; start < bins; start++)
        {
            for (int length = 1; length < bins; length++)
            {
                (double donors, double acceptors) = (donor.Sum(start, length), acceptor.Sum(start, length));
                (double otherDonors, double otherAcceptors) = (donor.Total - donors, acceptor.Total - acceptors);
                double oddsRatio = acceptors * otherDonors / (donors * otherAcceptors);
                double colourGain = oddsRatio > 1 ? Mixture(donors, acceptors) + Mixture(otherDonors, otherAcceptors) - unparted : 0;
                if (colourGain > LeastGain / 2)
                {
                    double lightGain = Term(donors + acceptors, length) + Term(total - donors - acceptors, bins - length);
                    arcs.Add((new(start, length), colourGain, lightGain, oddsRatio));
                }
            }
        }

        double most = arcs.Count > 0 ? arcs.Max(arc => arc.ColourGain) : 0;
        if (most < LeastGain)
        {
            return null;
        }

        var best = arcs.Where(arc => arc.ColourGain >= most / 2).MaxBy(arc => arc.ColourGain + arc.LightGain);
        return best.OddsRatio >= LeastOddsRatio ? best.Arc : null;
    }

    /// <summary>An arc without the ends in which no laser is on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Arc Lit(Arc whole)
    {
        double Photons(int start, int length) => allDonor.Sum(start, length) + allAcceptor.Sum(start, length);
        double total = Photons(whole.Start, whole.Length);
        (Arc best, double most) = (whole, Term(total, whole.Length) + LeastGain);
        for (int skipped = 0; skipped < whole.Length; skipped++)
        {
            for (int length = 1; skipped + length <= whole.Length && length < whole.Length; length++)
            {
                double inside = Photons(whole.Start + skipped, length), outside = total - inside;
                bool isLit = inside >= LitShare * total && outside / (whole.Length - length) < SwitchedOff * inside / length;
                if (isLit && Term(inside, length) + Term(outside, whole.Length - length) is var fit && fit > most)
                {
                    (best, most) = (new(whole.Start + skipped, length), fit);
                }
            }
        }

        return best;
    }

    private double[] Edges(Arc arc)
    {
        int spared = arc.Length >= BinsToSpareEdges ? 1 : 0;
        return [histogram.Edge(arc.Start + spared), histogram.Edge(arc.Start + arc.Length - spared)];
    }

    private readonly record struct Arc(int Start, int Length);
}

/// <summary>Two turns in a period.</summary>
/// <param name="Windows">When they are.</param>
/// <param name="DonorStaysOn">Whether the donor's colour is as bright in the second as in the first.</param>
/// <param name="SecondStandsOut">Whether the second is brighter than background can be: than the gaps, or than the acceptor in the first.</param>
/// <param name="MiddleOfSecond">A window that is surely free of the first's light.</param>
/// <param name="SecondOverFirst">The ratio of their light.</param>
internal sealed record Turns(LaserWindows Windows, bool DonorStaysOn, bool SecondStandsOut, double[] MiddleOfSecond, double SecondOverFirst);
