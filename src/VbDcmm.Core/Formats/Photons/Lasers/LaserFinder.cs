namespace VbDcmm.Formats.Photons.Lasers;

/// <summary>Finds the lasers from the photons themselves. A period or a claim in the file only says where to look first.</summary>
internal sealed class LaserFinder(DetectedPhotons photons, PhotonSetup setup, CancellationToken cancellation)
{
    /// <summary>In steady light, a second turn that is dimmer than this share of the first is only background.</summary>
    public const double Dark = 0.1;

    /// <summary>Bursts give this many times the close pairs of chance. A background that changes slowly gives fewer.</summary>
    public const double LeastBunching = 1.25;

    // Seconds: about as long as a molecule stays in the focus.
    private const double BurstTime = 1e-3;

    // Seconds. It only sets the range of periods that is searched.
    private const double UsualTick = 25e-9;

    // So few photons take so little time that no clock drifts within them.
    private const int OpeningPhotons = 5000;

    // A sequencer may fire the lasers on different sync pulses, which are the ticks.
    private static readonly int[] SyncCycles = [2, 3, 4];

    private double Tick => setup.TickTime ?? UsualTick;

    /// <summary>Timing without windows where there is one laser; null where lasers take turns but keep no time with the photons' clock.</summary>
    public LaserTiming? Find()
    {
        LaserTiming? pulses = photons.Nanotimes.IsEmpty ? null : At(PhaseClock.OfNanotimes(photons));
        LaserTiming? stated = setup.Period is { } period ? At(new(IsPulsed: false, period, setup.Offset)) : null;
        IEnumerable<LaserTiming> bySync = SyncCycles.Where(_ => pulses is not null).Select(ticks => At(new(IsPulsed: false, ticks)));
        if (new[] { pulses, stated }.Concat(bySync).FirstOrDefault(timing => timing?.Windows is not null) is { } found)
        {
            // A stated period may have been rounded.
            return Drifts(found) ? Searched() : found;
        }

        LaserTiming? searched = IsInOrder() ? Searched() : new();
        return searched is { Windows: null } ? stated ?? pulses ?? searched : searched;
    }

    public LaserTiming At(PhaseClock clock) => At(clock, photons);

    private LaserTiming At(PhaseClock clock, DetectedPhotons some)
    {
        cancellation.ThrowIfCancellationRequested();
        var histogram = PhaseHistogram.Of(some, clock);
        if (clock.IsPulsed)
        {
            return new(histogram, new PulseWindows(histogram, setup.NanotimeUnit).Find(expected: setup.ClaimsTwoLasers));
        }

        Turns? turns = new AlternationWindows(histogram, PhaseHistogram.Of(some.Bright(Stretch(clock, BurstTime)), clock)).Find();
        return turns is not null && IsSecondLit(turns, clock, some) ? new(histogram, turns.Windows, setup.DonorStaysOn ?? turns.DonorStaysOn) : new(histogram);
    }

    /// <summary>While a lone laser is off there is only background, which has no bursts. Where no turn has any, brightness must tell.</summary>
    private bool IsSecondLit(Turns turns, PhaseClock clock, DetectedPhotons some) => turns.SecondStandsOut
        || HasBursts(turns.MiddleOfSecond, clock, some)
        || (turns.SecondOverFirst >= Dark && !HasBursts(turns.Windows.Donor, clock, some));

    /// <summary>Whether a window's photons in one stretch of whole periods make more likely those in the next.</summary>
    private bool HasBursts(double[] window, PhaseClock clock, DetectedPhotons some)
    {
        ReadOnlySpan<long> ticks = some.Ticks.Span;
        double stretch = Stretch(clock, BurstTime / 4);
        (double photonCount, double pairs, double before, double now, long current) = (0, 0, 0, 0, 0);
        foreach (long tick in ticks)
        {
            if (LaserWindows.Holds(window, Math.Floor(clock.PhaseOf(tick))))
            {
                long next = (long)((tick - ticks[0]) / stretch);
                (before, now, current) = next == current ? (before, now, current) : (next == current + 1 ? now : 0, 0, next);
                (photonCount, pairs, now) = (photonCount + 1, pairs + before, now + 1);
            }
        }

        double byChance = photonCount * photonCount / (current + 1);
        return pairs > (LeastBunching * byChance) + (5 * Math.Sqrt(byChance + 1));
    }

    private LaserTiming? Searched()
    {
        if (Period(photons) is { } period && At(new(IsPulsed: false, period)) is { Windows: not null } timing)
        {
            return Drifts(timing) ? null : timing;
        }

        // A phase that drifts far leaves no windows in the whole, but does in a short part.
        DetectedPhotons opening = photons.Part(..Math.Min(photons.Count, OpeningPhotons));
        double? early = opening.Count < photons.Count ? Period(opening) : null;
        return early is not null && At(new(IsPulsed: false, early.Value), opening).Windows is not null ? null : new();
    }

    /// <summary>Whether the phase moves along the recording, and by so much that several parts have other windows than the whole.</summary>
    private bool Drifts(LaserTiming whole)
    {
        PhaseClock clock = whole.Histogram!.Clock;
        int size = photons.Count / PeriodSearch.DriftParts;
        IEnumerable<DetectedPhotons> parts = Enumerable.Range(0, PeriodSearch.DriftParts).Select(part => photons.Part((part * size)..((part + 1) * size)));
        return !clock.IsPulsed && IsInOrder()
            && Searches(photons).Any(search => search.Drifts(clock.Period))
            && parts.Count(part => At(clock, part).Contradicts(whole.Windows!)) > 1;
    }

    private double? Period(DetectedPhotons some) => Searches(some).Select(search => search.Find()).FirstOrDefault(period => period is not null);

    /// <summary>Background may hide the turns of the bursts' colours, or be all that shows them, as in a sample of donors alone.</summary>
    private IEnumerable<PeriodSearch> Searches(DetectedPhotons some) =>
        new[] { some.Bright(BurstTime / Tick), some }.DistinctBy(sample => sample.Count).Select(sample => new PeriodSearch(sample, Tick, cancellation));

    /// <summary>The ticks in the fewest whole periods that last so many seconds. Such stretches favour no phase.</summary>
    private double Stretch(PhaseClock clock, double seconds) => clock.Period * Math.Ceiling(seconds / Tick / clock.Period);

    /// <summary>Ready-made bursts may each have a clock of their own.</summary>
    private bool IsInOrder()
    {
        ReadOnlySpan<long> ticks = photons.Ticks.Span;
        int photon = 1;
        while (photon < ticks.Length && ticks[photon] >= ticks[photon - 1])
        {
            photon++;
        }

        return photon >= ticks.Length;
    }
}
