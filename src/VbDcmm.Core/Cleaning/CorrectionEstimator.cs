using static System.FormattableString;

namespace VbDcmm.Cleaning;

/// <summary>Estimates each correction factor that was not given, as the weighted median over the molecules that show it.</summary>
internal static class CorrectionEstimator
{
    // An estimate with a larger standard error may do more harm than good: for a share, and for gamma relative to its value.
    private const double LoosestShare = 0.02, LoosestGamma = 0.1;

    // The standard error of a median, in those of a mean.
    private const double MedianError = 1.2533;

    /// <param name="molecules">Those of one condition.</param>
    /// <param name="given">These stay. A direct excitation among them is already out of the readings.</param>
    /// <param name="backgroundFree">Whether a molecule that is never dark may be taken to have no background.</param>
    /// <param name="warn">Hears of each factor that the data do not give.</param>
    public static Corrections Run(IReadOnlyList<BleachReadings> molecules, Corrections given, bool backgroundFree, Action<string> warn)
    {
        Factor? leakage = given.Leakage ?? Leakage(molecules, backgroundFree);
        if (given.Leakage is null && leakage is not null && IsRealLevel(molecules, leakage))
        {
            warn(Invariant($"Some molecules end at FRET {Apparent(leakage):F2}, but others jump to and from it, so it may be a real level. ")
                + "Leakage and gamma were not estimated from it. Give -Leakage and -Gamma.");
            return given;
        }

        if (given.Leakage is null)
        {
            leakage = Checked(leakage, LoosestShare, "leakage", "-Leakage", "the donor shines alone", warn);
        }

        Factor? direct = null;
        bool seeksDirect = given.DirectExcitation is null && molecules.Any(molecule => molecule.HasDirect);
        if (seeksDirect)
        {
            direct = Ratio(molecules, molecule => molecule.AcceptorOnly, reading => reading.Acceptor / reading.Direct, backgroundFree);
            direct = Checked(direct, LoosestShare, "direct excitation", "-DirectExcitation", "the acceptor shines alone", warn);
        }

        Factor? gamma = given.Gamma;
        if (gamma is null)
        {
            gamma = Gamma(molecules, leakage?.Value ?? 0, direct?.Value ?? 0);
            gamma = Checked(gamma, LoosestGamma * (gamma?.Value ?? 0), "gamma", "-Gamma", "the acceptor bleaches before the donor", warn);
            if (gamma is not null && seeksDirect && direct is null)
            {
                warn("Without the direct excitation, the estimate of gamma may be too high. Give -DirectExcitation, even as 0, or -Gamma.");
            }
        }

        return new(leakage, given.DirectExcitation ?? direct, gamma);
    }

    private static Factor? Leakage(IReadOnlyList<BleachReadings> molecules, bool backgroundFree) =>
        Ratio(molecules, molecule => molecule.DonorOnly, reading => reading.Acceptor / reading.Donor, backgroundFree);

    /// <summary>What the acceptor loses as it bleaches, over what the donor gains.</summary>
    private static Factor? Gamma(IReadOnlyList<BleachReadings> molecules, double leakage, double direct) => Median(
        molecules.Select(molecule => molecule.Step),
        step => (step.Acceptor - (leakage * step.Donor) - (direct * step.Direct)) / -step.Donor);

    /// <summary>A ratio of two channels above the background. Molecules that show their own background are preferred.</summary>
    private static Factor? Ratio(
        IReadOnlyList<BleachReadings> molecules, Func<BleachReadings, Reading?> lit, Func<Reading, double> ratio, bool backgroundFree)
    {
        Factor? Over(Reading? assumed) => Median(molecules.Select(molecule => lit(molecule) - (molecule.Dark ?? assumed)), ratio);
        return Over(assumed: null) ?? (backgroundFree ? Over(assumed: new Reading(0, 0, 0, Variance: 0)) : null);
    }

    /// <summary>
    /// Without a direct channel, a long last stay on a low level passes for bleaching. Other molecules show that the level is real.
    /// </summary>
    private static bool IsRealLevel(IReadOnlyList<BleachReadings> molecules, Factor leakage) =>
        molecules.Count(molecule => molecule.RevisitedLevel is { } level && Math.Abs(level - Apparent(leakage)) < LostTransfer.SameLevel)
            >= molecules.Count(molecule => molecule.DonorOnly is not null);

    private static double Apparent(Factor leakage) => leakage.Value / (1 + leakage.Value);

    /// <summary>A blink of five frames counts for less than a long tail. The value is rounded, so that the one recorded is the one applied.</summary>
    private static Factor? Median(IEnumerable<Reading?> readings, Func<Reading, double> estimate)
    {
        (double Value, double Weight)[] samples =
        [
            .. readings.OfType<Reading>()
                .Select(reading => (Value: estimate(reading), Weight: 1 / reading.Variance))
                .Where(sample => double.IsFinite(sample.Value))
                .Order(),
        ];
        if (samples.Length < PeerBackground.FewestSpots)
        {
            return null;
        }

        double weight = samples.Sum(sample => sample.Weight), below = 0;
        double median = samples.First(sample => (below += sample.Weight) >= weight / 2).Value;
        double spread = Intensity.CenterAndSpread([.. samples.Select(sample => (sample.Value - median) * Math.Sqrt(sample.Weight))]).Spread;
        return new(Math.Round(median, 4), MedianError * spread / Math.Sqrt(weight), samples.Length);
    }

    private static Factor? Checked(Factor? estimate, double loosest, string name, string parameter, string need, Action<string> warn)
    {
        if (estimate is not null && estimate.StandardError <= loosest)
        {
            return estimate;
        }

        string cause = estimate is null
            ? Invariant($"That needs {PeerBackground.FewestSpots} molecules in which {need}, on a known background.")
            : Invariant($"Its {estimate.MoleculeCount} molecules disagree: {estimate.Value}, with a standard error of {estimate.StandardError:G2}.");
        warn($"The {name} was not estimated, and FRET is not corrected for it. {cause} Give {parameter} if you know it.");
        return null;
    }
}
