using VbDcmm.Analysis;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Photons;

/// <summary>Molecules with two levels and one state, on set-ups with the usual flaws. The tests and the studies both use them.</summary>
internal static class FlawedSetUp
{
    /// <summary>The photons a second of a molecule on a surface, and about those within a burst.</summary>
    public const double SurfaceRate = 4e4, BurstRate = 5e4;

    /// <summary>Gives a recording one laser, two pulsed ones, or two that alternate every 50 us.</summary>
    public static MadePhotons With(this MadePhotons made, string lasers)
    {
        made.Direct = lasers == "one" ? 0 : 1;
        made.Lasers = time => lasers == "alternating" ? (time / 50e-6 % 1 < 0.5, time / 50e-6 % 1 >= 0.5) : (true, true);
        made.Nanotime = lasers == "pulsed" ? photon => photon.IsStray ? made.Between(0, 50) : ((photon.IsDirect ? 27 : 2) + made.Wait(2)) % 50 : null;
        return made;
    }

    /// <summary>As the cmdlets find them by default. A molecule on a surface comes ready-made, with its background.</summary>
    public static IReadOnlyList<PhotonStream> Molecules(this MadePhotons made)
    {
        PhotonStream stream = made.Read(options: new() { SecondAcceptorDetectors = made.SecondShares is null ? [] : [2] });
        double stray = stream.HasTwoLasers ? made.Background / 2 : made.Background;
        return made.SteadyRate is null
            ? new Stages(CancellationToken.None).Molecules(stream)
            : [stream with { IsBurst = true, Background = new(stray, stray, stream.HasTwoLasers ? stray : 0) }];
    }

    /// <summary>
    /// All flaws at once: afterpulses of up to 3%, one level half as bright as the other, and with two lasers an acceptor that is dark
    /// for 1 to 20% of the time. A dwell has 5 to 50 photons.
    /// </summary>
    public static MadePhotons Random(int seed, string lasers, bool onSurface)
    {
        MadePhotons made = new MadePhotons(seed).With(lasers);
        (made.SteadyRate, made.Duration) = onSurface ? (SurfaceRate, 2) : ((double?)null, 25);
        made.Duration *= lasers == "alternating" ? 2 : 1;
        made.Efficiencies = [made.Between(0.15, 0.3), made.Between(0.7, 0.85)];
        made.Brightness = made.Between(0, 1) < 0.5 ? [1, 0.5] : [0.5, 1];
        made.SwitchRate = (onSurface ? 0.75 * SurfaceRate : BurstRate) / (lasers == "alternating" ? 2 : 1) / (5 * Math.Pow(10, made.Between(0, 1)));
        (made.AfterpulseChance, made.AfterpulseTime) = (made.Between(0, 0.03), made.Between(0.1e-6, 1e-6));
        (made.BlinkRate, made.BlinkTime) = (lasers == "one" ? 0 : made.Between(100, 500), made.Between(100e-6, 500e-6));
        return made;
    }
}
