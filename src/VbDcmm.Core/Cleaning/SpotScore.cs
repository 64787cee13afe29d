using MathNet.Numerics.Statistics;

namespace VbDcmm.Cleaning;

/// <summary>
/// How like one good molecule a spot is: a logistic function of four figures. None of them is the FRET or its changes, so that the
/// score cannot choose by kinetics.
/// </summary>
/// <param name="UsableFrames">With both dyes lit.</param>
/// <param name="Wander">The scatter of the brightness over the donor's life, in blocks of frames, as a share of it.</param>
/// <param name="DarkShare">The share of its frames, before it bleaches, that cannot be used.</param>
/// <param name="RelativeBrightness">Beside the usual spot of its movie; 1 if there are too few.</param>
internal sealed record SpotScore(int UsableFrames, double Wander, double DarkShare, double RelativeBrightness)
{
    /// <summary>
    /// Of <see cref="Terms"/>. The benchmark LabelledAccuracy fits them to the spots that Li, Zhang, Johnson-Buck, Walter and their
    /// colleagues kept or rejected for META-SiM.
    /// </summary>
    public static readonly double[] Weights = [-10.61, 1.57, -1.94, -4.29, -2.29];

    // A longer life earns no more, since long lives may belong to one state. A smaller wander earns little more.
    private const double LongEnough = 200, SteadyEnough = 0.05;

    private const int Block = 10;

    /// <summary>Whether it has enough of a molecule to be judged at all.</summary>
    public bool IsUsable => UsableFrames >= Intensity.ShortestStay && Terms.All(double.IsFinite);

    public double[] Terms =>
        [1, Math.Log(Math.Min(UsableFrames, LongEnough)), Math.Log(Wander + SteadyEnough), DarkShare, Math.Abs(Math.Log(RelativeBrightness))];

    public double Value => ValueWith(Weights);

    public static SpotScore Of(SpotHistory history)
    {
        (DonorHistory donor, Glow glow) = (history.Donor, history.Donor.Glow);
        double[] blocks =
        [
            .. Enumerable.Range(0, donor.End).Where(t => !donor.Dark[t]).Select(glow.BalancedAt).Where(double.IsFinite)
                .Chunk(Block).Where(block => block.Length == Block).Select(block => block.Average()),
        ];
        bool Counts(int t) => !double.IsNaN(glow.Light.Donor[t]) && !(donor.IsVisited && donor.Dark[t]);
        return new(
            history.Usable.Length,
            blocks.PopulationStandardDeviation() / blocks.Mean(),
            1 - ((double)history.Usable.Length / Enumerable.Range(0, history.End).Count(Counts)),
            donor.Usual > 0 ? Array.ConvertAll(history.Usable, glow.BalancedAt).Mean() / donor.Usual : 1);
    }

    public double ValueWith(IEnumerable<double> weights) => IsUsable ? 1 / (1 + Math.Exp(-Terms.Zip(weights, (term, weight) => term * weight).Sum())) : 0;
}
