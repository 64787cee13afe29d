using VbDcmm.Numerics;
using static System.FormattableString;

namespace VbDcmm.Cleaning;

/// <summary>
/// Estimates each correction factor that was not given, as the weighted median over the molecules that show it. One is applied only
/// if it is well determined, physically plausible, and not what corrected data would give.
/// </summary>
/// <param name="molecules">All that are cleaned together.</param>
/// <param name="warn">Hears of each factor that the data do not give.</param>
internal sealed class CorrectionEstimator(IReadOnlyList<BleachReadings> molecules, Action<string> warn)
{
    // An estimate with a larger standard error may do more harm than good: for a share, and for gamma relative to its value.
    private const double LoosestShare = 0.02, LoosestGamma = 0.1;

    // No usable microscope has a larger leakage or direct excitation.
    private const double LargestShare = 0.3;

    // The standard error of a median, in those of a mean.
    private const double MedianError = 1.2533;

    // A share differs from 0 by this many standard errors. Noise alone scatters the molecules' shares by about the second.
    private const double ClearErrors = 2.5, UsualNoise = 0.01;

    /// <param name="given">These stay. A direct excitation among them is already out of the readings.</param>
    public Corrections Run(Corrections given)
    {
        Factor? leakage = given.Leakage
            ?? Share("leakage", "-Leakage", "the donor shines alone", molecule => molecule.DonorOnly, reading => reading.Acceptor / reading.Donor);
        bool seeksDirect = given.DirectExcitation is null && molecules.Any(molecule => molecule.HasDirect);
        Factor? direct = !seeksDirect ? null
            : Share("direct excitation", "-DirectExcitation", "the acceptor shines alone", molecule => molecule.AcceptorOnly, one => one.Acceptor / one.Direct);
        Factor? gamma = given.Gamma ?? Gamma(leakage?.Value ?? 0, direct?.Value ?? 0);
        if (given.Gamma is null && gamma is not null && seeksDirect && direct is null)
        {
            warn("Without the direct excitation, the estimate of gamma may be too high. Give -DirectExcitation, even as 0, or -Gamma.");
        }

        return new(
            given.Leakage ?? Needed(leakage),
            given.DirectExcitation ?? Needed(direct),
            given.Gamma ?? (Math.Abs(gamma?.Value - 1 ?? 0) > 2 * gamma?.StandardError ? gamma : null));
    }

    /// <summary>Data with no background may be corrected already. Their molecules then scatter to both sides of 0, where no raw one can be.</summary>
    private Factor? Needed(Factor? share)
    {
        double error = share?.StandardError ?? 0, scatter = error * Math.Sqrt(share?.MoleculeCount ?? 0) / MedianError;
        double least = molecules.Any(molecule => molecule.HasBackground) ? 0 : Math.Max(ClearErrors * error, scatter - UsualNoise);
        return share?.Value > least ? share : null;
    }

    /// <summary>What the acceptor loses as it bleaches, over what the donor gains.</summary>
    private Factor? Gamma(double leakage, double direct)
    {
        Factor? gamma = Median(
            molecules.Select(molecule => molecule.Step), step => (step.Acceptor - (leakage * step.Donor) - (direct * step.Direct)) / -step.Donor);
        return Checked(gamma, LoosestGamma * Math.Abs(gamma?.Value ?? 0), Light.Gammas, "gamma", "-Gamma", "the acceptor bleaches before the donor");
    }

    /// <summary>A ratio of two channels above the background.</summary>
    private Factor? Share(string name, string parameter, string need, Func<BleachReadings, Reading?> lit, Func<Reading, double> ratio)
    {
        Factor? share = Median(molecules.Select(lit), ratio);
        return Checked(share, LoosestShare, (-2 * LoosestShare, LargestShare), name, parameter, need);
    }

    /// <summary>A blink of five frames counts for less than a long tail. The value is rounded, so that the one recorded is the one applied.</summary>
    private static Factor? Median(IEnumerable<Reading?> readings, Func<Reading, double> estimate)
    {
        (double Value, double Weight)[] samples =
            [.. readings.OfType<Reading>().Select(reading => (Value: estimate(reading), 1 / reading.Variance)).Where(sample => double.IsFinite(sample.Value))];
        double median = samples.Quantile(sample => sample.Value, sample => sample.Weight);
        double spread = Intensity.CenterAndSpread(samples.Select(sample => (sample.Value - median) * Math.Sqrt(sample.Weight))).Spread;
        double error = MedianError * spread / Math.Sqrt(samples.Sum(sample => sample.Weight));
        return samples.Length < Intensity.FewestSpots ? null : new(Math.Round(median, 4), error, samples.Length);
    }

    private Factor? Checked(Factor? estimate, double loosest, (double Least, double Most) plausible, string name, string parameter, string need)
    {
        string? cause = estimate is null ? Invariant($"That needs {Intensity.FewestSpots} molecules in which {need}, on a known background.")
            : estimate.StandardError > loosest
                ? Invariant($"Its {estimate.MoleculeCount} molecules disagree: they give {estimate.Value:G2} ± {estimate.StandardError:G2}.")
            : estimate.Value < plausible.Least || estimate.Value > plausible.Most ? Invariant($"The molecules give {estimate.Value}, which is not plausible.")
            : null;
        if (cause is not null)
        {
            warn($"The {name} was not estimated, and FRET is not corrected for it. {cause} Give {parameter} if you know it.");
        }

        return cause is null ? estimate : null;
    }
}
