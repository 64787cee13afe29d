using VbDcmm.Traces;

namespace VbDcmm.Cleaning.Photons;

/// <summary>
/// How molecules are found in a recording of photons. The defaults are the field's usual ones (Ingargiola et al., 2016).
/// </summary>
internal sealed record BurstSettings
{
    /// <summary>The photons in the sliding window.</summary>
    public int Window { get; init; } = 10;

    /// <summary>A window belongs to a burst if its photons come this many times as fast as the background's.</summary>
    public double Threshold { get; init; } = 6;

    /// <summary>And at least this many a second.</summary>
    public double MinRate { get; init; }

    public int MinPhotonCount { get; init; } = 30;

    /// <summary>Whether the photons under each of two lasers must make a burst by themselves (Nir et al., 2006).</summary>
    public bool DualChannel { get; init; }

    public bool Immobilized { get; init; }

    /// <summary>The seconds over which the background is taken as steady.</summary>
    public double BackgroundTime { get; init; } = 60;

    /// <summary>Stray photons a second: donor, acceptor, and perhaps the acceptor under its own laser and the second acceptor. Null to measure them.</summary>
    public IReadOnlyList<double>? Background { get; init; }

    /// <summary>The seconds after a photon in which the next may be an afterpulse. Null to measure it.</summary>
    public double? DeadTime { get; init; }

    /// <summary>Null where it is not known, which is not the same as none when a dark acceptor is looked for.</summary>
    public double? Leakage { get; init; }

    public double DirectExcitation { get; init; }

    public double Gamma { get; init; } = 1;

    public double Beta { get; init; } = 1;

    public PhotonCorrections Corrections => new(Leakage ?? 0, DirectExcitation, Gamma, Beta);

    public PhotonBackground? GivenBackground =>
        Background is { } rates ? new(rates[0], rates[1], rates.ElementAtOrDefault(2), rates.ElementAtOrDefault(3)) : null;

    public BurstSettings Checked()
    {
        static bool IsSize(double value) => value >= 0 && double.IsFinite(value);
        Setting.Require(Window is >= 3 and <= 10_000, nameof(Window), "3 to 10,000 photons");
        Setting.Require(Threshold > 1 && IsSize(Threshold), nameof(Threshold), "a factor above 1, such as 6");
        Setting.Require(IsSize(MinRate), nameof(MinRate), "photons a second, such as 30000");
        Setting.Require(MinPhotonCount >= 2, nameof(MinPhotonCount), "2 or more");
        Setting.Require(DeadTime is null or (>= 0 and <= 1e-4), nameof(DeadTime), "seconds up to 1e-4, such as 2e-6, or 0 to keep all photons");
        Setting.Require(BackgroundTime > 0, nameof(BackgroundTime), "seconds, such as 60");
        Setting.Require(
            Background is null || (Background.Count is >= 2 and <= 4 && Background.All(IsSize)),
            nameof(Background),
            "stray photons a second for the donor and the acceptor; then, if there are any, for the acceptor under its own laser and for the second acceptor");
        Setting.Require(Leakage is null or (>= 0 and < 1), nameof(Leakage), "a share from 0 to under 1");
        Setting.Require(DirectExcitation is >= 0 and < 1, nameof(DirectExcitation), "a share from 0 to under 1");
        Setting.Require(Gamma > 0 && IsSize(Gamma), nameof(Gamma), "a factor above 0");
        Setting.Require(Beta > 0 && IsSize(Beta), nameof(Beta), "a factor above 0");
        Setting.Require(!(Immobilized && DualChannel), nameof(DualChannel),
            "it without -Immobilized, which uses the second laser by itself");
        return this;
    }
}
