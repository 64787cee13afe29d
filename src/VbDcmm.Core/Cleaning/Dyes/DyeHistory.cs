using MathNet.Numerics.Statistics;
using VbDcmm.Fitting.Filtering;
using VbDcmm.Traces;

namespace VbDcmm.Cleaning;

/// <summary>What is known of the instrument before the dyes are looked at.</summary>
/// <param name="Leakage">The donor's share in the acceptor channel, if known.</param>
/// <param name="Subtracted">Whether the background is known to be gone.</param>
/// <param name="SeeksLeakage">Whether the aim is to measure the leakage, so that a large one must not hide a bleached acceptor.</param>
internal readonly record struct DyeHints(double? Leakage = null, bool Subtracted = false, bool SeeksLeakage = false);

/// <summary>When each dye of a FRET pair was dark. Frames count from the start of the trace as it is.</summary>
internal sealed class DyeHistory
{
    // The background is read this near the light, as it drifts.
    private const int BackgroundReach = 100;

    // With more apparent FRET than this there is an acceptor, so a direct channel that is dark throughout was not recorded.
    private const double SureTransfer = 0.25;

    // One late stretch of light may be a stray beside a bleached molecule. With this many, molecules come and go.
    private const int FewestReturns = 2;

    /// <param name="trace">With a donor and an acceptor.</param>
    /// <param name="hints">What is known already.</param>
    /// <param name="cancellation">Stops the fits.</param>
    public DyeHistory(TimeTrace trace, DyeHints hints, CancellationToken cancellation)
    {
        int n = trace.FrameCount;
        double[] total = Intensity.Each(n, t => trace.Donor![t] + trace.Acceptor![t]);
        double[] donor = Intensity.Each(n, t => double.IsNaN(total[t]) ? double.NaN : trace.Donor![t]);
        double[] acceptor = Intensity.Each(n, t => total[t] - donor[t]);
        Brightness = LostLight.Levels(total, cancellation);
        Darkness unlit = Brightness is null ? Darkness.Everywhere(total, dark: false) : LostLight.Find(Brightness, hints.Subtracted, donor, acceptor);
        (List<Visit> visits, bool[] resting) = Cleaning.Visits.Find(donor, acceptor, hints.Subtracted);
        Visits = visits.Count == 0 || IsOneResident(visits, resting, unlit, total) ? [] : visits;
        Donor = HasVisits ? Darkness.Outside(Visits, total) : unlit.WithEdges();
        int donorEnd = Donor.Bleach ?? n;
        Background = HasVisits
            ? (Visits.Select(visit => visit.DonorFloor).Median(), Visits.Select(visit => visit.AcceptorFloor).Median())
            : DarkLevel(unlit, donor, acceptor, donorEnd);

        // A background that the user gave is trusted over a few dark frames.
        double[] efficiency = Intensity.Each(n, t =>
        {
            (double donorFloor, double acceptorFloor) = hints.Subtracted ? default : BackgroundAt(t);
            double given = donor[t] - donorFloor, taken = acceptor[t] - acceptorFloor - ((hints.Leakage ?? 0) * given);
            return t >= donorEnd || Donor[t] ? double.NaN : taken / (given + taken);
        });
        Darkness? direct = trace.DirectAcceptor is { } series && LostLight.Levels(series.ToArray(), cancellation) is { } fit
            ? LostLight.Find(fit, subtracted: false)
            : null;
        HasDirect = direct is not null && !(direct.Bleach == 0 && Intensity.Where(efficiency, _ => true).Median() > SureTransfer);
        if (!HasDirect)
        {
            (direct, Doubt, RevisitedLevel) = LostTransfer.Find(efficiency, hints, hints.Subtracted || Background is not null, cancellation);
        }

        Acceptor = direct!.WithEdges();
        End = OnlyFlashes(n) ? 0 : Math.Min(donorEnd, Acceptor.Bleach ?? n);
        if (HasVisits)
        {
            End = Enumerable.Range(0, End).LastOrDefault(t => !IsDark(t), -1) + 1;
            Start = Enumerable.Range(0, End).FirstOrDefault(t => !IsDark(t));
        }
    }

    public Darkness Donor { get; }

    public Darkness Acceptor { get; }

    /// <summary>The stays of molecules that come and go. There are none where one molecule is there from the start.</summary>
    public IReadOnlyList<Visit> Visits { get; }

    public bool HasVisits => Visits.Count > 0;

    /// <summary>Whether the acceptor was judged by its directly excited channel.</summary>
    public bool HasDirect { get; }

    /// <summary>The first frame of the first visit, or 0.</summary>
    public int Start { get; }

    /// <summary>The first frame after the first bleaching or the last visit, or the frame count.</summary>
    public int End { get; }

    /// <summary>The levels of donor plus acceptor.</summary>
    public FilteredTrace? Brightness { get; }

    /// <summary>What each channel reads while the donor is dark, if it ever is.</summary>
    public (double Donor, double Acceptor)? Background { get; }

    /// <summary>What might be a dark acceptor, but was taken for a level.</summary>
    public string? Doubt { get; }

    /// <summary>The lowest FRET level, if the molecule comes back to it so much that it must be real.</summary>
    public double? RevisitedLevel { get; }

    /// <summary>The dye whose bleaching is at <see cref="End"/>.</summary>
    public string FirstDye => Donor.Bleach == End ? "donor" : "acceptor";

    public bool IsDark(int frame) => Donor[frame] || Acceptor[frame];

    /// <summary>The background of the visit that a frame is in or follows, or else the trace's; 0 if none was seen.</summary>
    public (double Donor, double Acceptor) BackgroundAt(int frame)
    {
        if (!HasVisits)
        {
            return Background ?? default;
        }

        Visit visit = Visits.LastOrDefault(visit => visit.Start <= frame, Visits[0]);
        return (visit.DonorFloor, visit.AcceptorFloor);
    }

    /// <summary>The stretches between <see cref="Start"/> and <see cref="End"/> in which either dye is dark.</summary>
    public int BlinkCount() => Enumerable.Range(Start, End - Start).Count(t => IsDark(t) && (t == 0 || !IsDark(t - 1)));

    /// <summary>Whether the light is that of one molecule, there from the start, whose darkness the fit of levels has found.</summary>
    private static bool IsOneResident(List<Visit> visits, bool[] resting, Darkness unlit, double[] total)
    {
        int end = unlit.Bleach ?? total.Length;
        Visit first = visits[0];
        if (first.DonorFloor + first.AcceptorFloor <= LostLight.NearZero * Intensity.Where(total[first.Start..first.End], _ => true).Median())
        {
            // With no background, light that is dimmer than the visits is still a molecule, if it stands clear of the noise.
            double[] present = Intensity.Where(total, _ => true);
            return first.Start < first.Length || present.Take(first.Length).Median() >= LostLight.LeastFall * Intensity.Noise(present);
        }

        return Enumerable.Range(0, end).Count(t => resting[t] && !unlit[t]) < LostLight.LongestFlash
            && first.Start < first.Length
            && 2 * unlit.Before(end).Frames < end
            && visits.Count(visit => visit.Start >= end) < FewestReturns;
    }

    private static (double Donor, double Acceptor)? DarkLevel(Darkness unlit, double[] donor, double[] acceptor, int donorEnd)
    {
        bool Unlit(int t) => unlit[t] && t < donorEnd + BackgroundReach && (t == 0 || unlit[t - 1]) && (t == donor.Length - 1 || unlit[t + 1]);
        double[] floor = Intensity.Where(donor, Unlit);
        return floor.Length < Intensity.FewestFrames ? null : (floor.Median(), Intensity.Where(acceptor, Unlit).Median());
    }

    /// <summary>Whether the donor is dark for most of the trace, and its light only ever a flash.</summary>
    private bool OnlyFlashes(int frameCount)
    {
        (int run, int longest) = (0, 0);
        for (int t = 0; t < frameCount; t++)
        {
            run = Donor[t] ? 0 : run + 1;
            longest = Math.Max(longest, run);
        }

        return !HasVisits && longest < LostLight.LongestFlash && 2 * Donor.Before(frameCount).Frames > frameCount;
    }
}
