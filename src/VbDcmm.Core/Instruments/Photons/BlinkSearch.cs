using MathNet.Numerics.Statistics;
using VbDcmm.Fitting;
using VbDcmm.Numerics;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Photons;

/// <summary>Tells whether the acceptor blinks, from which laser each photon came under. The dyes are pooled, so no level can pass for a blink.</summary>
internal static class BlinkSearch
{
    /// <summary>Lasers whose close photons change laser less than this share as often as all neighbours do are taking turns.</summary>
    public const double LeastMixing = 0.6;

    // With fewer direct photons than this share of all, a blink would have to last hundreds of photons to show.
    private const double LeastDirectShare = 0.02;

    private const double Tolerance = 0.1;
    private const int MostPasses = 100;

    /// <summary>Where a fit with blinks starts; null if they do not show.</summary>
    public static Estimate? Run(IReadOnlyList<PhotonStream> molecules, Workers workers)
    {
        if (!molecules.All(molecule => molecule.HasTwoLasers)
            || molecules.Sum(molecule => (long)molecule.DirectAcceptorCount) <= LeastDirectShare * molecules.Sum(molecule => (long)molecule.PhotonCount))
        {
            return null;
        }

        var lit = new PhotonInstrument(molecules, levelCount: 1, new(DyeCount: 1, HasDirect: true));
        if (!LasersMix(lit))
        {
            return null;
        }

        Fit Best(PhotonInstrument instrument, Estimate start) => new Climb(Model.OneState(instrument), start, workers).Finish(Tolerance, MostPasses);
        Fit steady = Best(lit, Estimate.Empty);
        Fit blinking = Best(lit with { Colours = lit.Colours with { Blinks = true } }, Estimate.Empty);
        return blinking.Evidence > steady.Evidence + StateSearch.ClearLead ? blinking.Estimate : null;
    }

    /// <summary>False where lasers alternate at times that are not known, as in a file that gives the direct photons a detector of their own.</summary>
    private static bool LasersMix(PhotonInstrument instrument)
    {
        (double Gap, int Changes)[] steps =
        [
            .. instrument.Photons.SelectMany(photons => Enumerable.Range(1, Math.Max(0, photons.Length - 1))
                .Select(photon => (photons.Gaps[photon], photons.Colours[photon] ^ photons.Colours[photon - 1]))),
        ];
        double close = steps.Select(step => step.Gap).Median();
        return steps.Where(step => step.Gap <= close).Average(step => step.Changes) >= LeastMixing * steps.Average(step => step.Changes);
    }
}
