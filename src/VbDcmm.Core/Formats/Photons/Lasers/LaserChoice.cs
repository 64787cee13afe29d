using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Photons.Lasers;

/// <summary>Settles the lasers: the user's word first, then the file's if the photons bear it out, and else what the photons show.</summary>
internal sealed class LaserChoice(PhotonSource source, PhotonSetup setup, DetectedPhotons photons, List<string> warnings)
{
    /// <summary>With this many photons, a second laser that does not show was not on.</summary>
    public const int EnoughPhotons = 2000;

    private const string Figure = "Export-VbDcmmFigure -Kind Alternation shows them";

    private readonly PhotonOptions given = source.Options;
    private readonly LaserFinder finder = new(photons, setup, source.Cancellation);

    /// <param name="mayLook">False for photons of one colour, which cannot tell lasers apart.</param>
    public LaserTiming Choose(bool mayLook)
    {
        if (photons.Count == 0)
        {
            return new();
        }

        if (given.DonorWindow is not null)
        {
            return Given();
        }

        if (given.AlternationPeriod == 0 || given.DirectAcceptorDetectors.Length > 0)
        {
            return new(StatedClock() is { } clock ? PhaseHistogram.Of(photons, clock) : null);
        }

        LaserTiming? stated = given.AlternationPeriod is null ? Stated() : null;
        if (!mayLook)
        {
            return stated ?? new(StatedClock() is { } clock ? PhaseHistogram.Of(photons, clock) : null);
        }

        LaserTiming found = GivenClock() is { } chosen ? finder.At(chosen) : finder.Find() ?? throw Drifting();
        return found.Windows is null ? WithNoneFound(stated, found) : WithFound(stated, found);
    }

    /// <summary>Whether the photons' colours are the same in both windows, to within what would matter.</summary>
    private static bool ShowsNoTurns(LaserTiming timing)
    {
        (double Share, double Variance) Within(double[] window)
        {
            double all = timing.Histogram!.Within(window), share = timing.Histogram.Within(PhotonChannel.Acceptor, window) / all;
            return (share, share * (1 - share) / all);
        }

        (var first, var second) = (Within(timing.Windows!.Donor), Within(timing.Windows.Acceptor));
        double greatestDifference = Math.Abs(first.Share - second.Share) + (2 * Math.Sqrt(first.Variance + second.Variance));
        return greatestDifference < (AlternationWindows.LeastOddsRatio - 1) * first.Share * (1 - first.Share);
    }

    private LaserTiming WithFound(LaserTiming? stated, LaserTiming found)
    {
        bool sameClock = stated?.Histogram!.Clock == found.Histogram!.Clock;
        if (sameClock && !found.Contradicts(stated!.Windows!))
        {
            return stated with { DonorStaysOn = setup.DonorStaysOn ?? false };
        }

        string finding = stated is not null ? "The windows that it gives for its lasers do not fit its photons"
            : setup.ClaimsTwoLasers || given.AlternationPeriod is not null ? "It does not say when each of its lasers is on"
            : "It does not say so, but two lasers take turns";
        warnings.Add($"{finding}. The windows were found from the photons: {Words(found)}. {Figure}. For one steady laser, give -AlternationPeriod 0.");
        return found;
    }

    private LaserTiming WithNoneFound(LaserTiming? stated, LaserTiming found)
    {
        if (stated is not null && (stated.Histogram!.Clock.IsPulsed || !ShowsNoTurns(stated)))
        {
            return stated;
        }

        if (given.AlternationPeriod is not null || (setup.ClaimsTwoLasers && photons.Count < EnoughPhotons))
        {
            throw new VbDcmmException(
                "LasersNotFound",
                source.Path,
                given.AlternationPeriod is null
                    ? "Its lasers take turns, but it does not say when, and has too few photons to tell."
                    : "Its photons show no lasers that take turns with that -AlternationPeriod.",
                "Give -DonorWindow and -AcceptorWindow; or for one laser, -AlternationPeriod 0.");
        }

        if (setup.ClaimsTwoLasers)
        {
            warnings.Add($"It says that two lasers take turns, but its photons show one, so all are counted under the donor's. {Figure}. "
                + "If there are two, give -DonorWindow and -AcceptorWindow.");
        }

        return found;
    }

    private LaserTiming Given()
    {
        PhaseClock? clock = GivenClock() ?? StatedClock();
        LaserTiming found = clock is null ? finder.Find() ?? throw Drifting() : finder.At(clock.Value);
        LaserWindows windows = new(given.DonorWindow!, given.AcceptorWindow!);
        if (found.Histogram?.Clock is not { } used)
        {
            throw new VbDcmmException(
                "NoNanotimes", source.Path, "Its photons have no nanotimes, and show no period.", "Give -AlternationPeriod, or leave out the windows.");
        }

        windows = used.IsPulsed ? windows.Times(1e-9 / setup.NanotimeUnit ?? 1) : InTicks(windows, used.Period);
        if (found.Contradicts(windows))
        {
            warnings.Add($"The windows that were given are used, but its photons show others: {Words(found)}. {Figure}.");
        }

        return found with { Windows = windows, DonorStaysOn = setup.DonorStaysOn ?? found.DonorStaysOn };
    }

    private LaserWindows InTicks(LaserWindows windows, double period)
    {
        double last = windows.Donor.Concat(windows.Acceptor).Max();
        return Ticks(last) <= period + 1 ? new([.. windows.Donor.Select(Edge)], [.. windows.Acceptor.Select(Edge)]) : throw new VbDcmmException(
            "InvalidSetting", source.Path, Invariant($"The windows reach beyond its period of {period:G9} ticks."), "Give them in ticks, or in seconds.");

        double Edge(double edge) => last < 1 ? Ticks(edge) : edge;
    }

    /// <summary>No period is shorter than a tick or as long as a second, so a number below 1 is in seconds.</summary>
    private double Ticks(double time) => time >= 1 ? time : Math.Round(
        time / setup.TickTime ?? throw new VbDcmmException("NoTickTime", source.Path, "It has no tick time.", "Give -TickTime, or the period in ticks."),
        digits: 9);

    private PhaseClock? GivenClock()
    {
        if (given.AlternationPeriod is not (double time and > 0))
        {
            return null;
        }

        double period = Ticks(time);
        Setting.Require(period >= 2, nameof(given.AlternationPeriod), "two ticks or more");
        return new(IsPulsed: false, period, setup.Period is { } own && Math.Abs(own - period) < 1e-6 ? setup.Offset : 0);
    }

    private PhaseClock? StatedClock() => setup is { IsPulsed: false, Period: { } period } ? new(IsPulsed: false, period, setup.Offset)
        : setup.HasNanotimes ? PhaseClock.OfNanotimes(photons)
        : null;

    private LaserTiming? Stated() => setup.Windows is not null && StatedClock() is { } clock
        ? new(PhaseHistogram.Of(photons, clock), setup.Windows, setup.DonorStaysOn ?? false)
        : null;

    private string Words(LaserTiming timing)
    {
        PhotonPhases phases = timing.Phases(setup.NanotimeUnit)!;
        static string Span(double[] window) => string.Join(" and ", window.Chunk(2).Select(pair => Invariant($"{pair[0]:0.##} to {pair[1]:0.##}")));
        string pax = timing.DonorStaysOn ? ", with the donor's laser on in both (PAX)" : "";
        string unit = phases.IsPulsed ? "ns" : Invariant($"of every {phases.Period:G12} ticks");
        return $"the donor's {Span(phases.DonorWindow)}, the acceptor's {Span(phases.AcceptorWindow)} {unit}{pax}";
    }

    private VbDcmmException Drifting() => new(
        "LasersDrift",
        source.Path,
        "Its lasers take turns, but do not keep time with its clock throughout, so no windows hold for all its photons.",
        "Read it in shorter pieces, or give -AlternationPeriod 0 to count all photons under one laser.");
}
