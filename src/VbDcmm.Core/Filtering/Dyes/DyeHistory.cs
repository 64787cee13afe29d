using MathNet.Numerics.Statistics;
using VbDcmm.Traces;

namespace VbDcmm.Filtering;

/// <summary>When each dye of a FRET pair was dark. Frames count from the start of the trace as it is.</summary>
internal sealed class DyeHistory
{
    // The background is read this near the light, as it drifts.
    private const int BackgroundReach = 100;

    // With more apparent FRET than this there is an acceptor, so a direct channel that is dark throughout was not recorded.
    private const double SureTransfer = 0.25;

    /// <param name="trace">With a donor and an acceptor.</param>
    /// <param name="leakage">The donor's share in the acceptor channel, if known.</param>
    /// <param name="subtracted">Whether the background is known to be gone.</param>
    /// <param name="cancellation">Stops the fits.</param>
    public DyeHistory(TimeTrace trace, double? leakage, bool subtracted, CancellationToken cancellation)
    {
        int n = trace.FrameCount;
        double[] total = Intensity.Each(n, t => trace.Donor![t] + trace.Acceptor![t]);
        double[] donor = Intensity.Each(n, t => double.IsNaN(total[t]) ? double.NaN : trace.Donor![t]), acceptor = Intensity.Each(n, t => total[t] - donor[t]);
        Brightness = LostLight.Levels(total, cancellation);
        Darkness unlit = Brightness is null ? Darkness.Everywhere(total, dark: false) : LostLight.Find(Brightness, subtracted, donor, acceptor);
        Donor = unlit.WithEdges();
        int donorEnd = Donor.Bleach ?? n;
        bool Unlit(int t) => unlit[t] && t < donorEnd + BackgroundReach && (t == 0 || unlit[t - 1]) && (t == n - 1 || unlit[t + 1]);
        if (Intensity.Where(donor, Unlit) is { Length: >= Intensity.FewestFrames } floor)
        {
            Background = (floor.Median(), Intensity.Where(acceptor, Unlit).Median());
        }

        // A background that the user gave is trusted over a few dark frames.
        (double donorFloor, double acceptorFloor) = subtracted ? default : Background ?? default;
        double[] efficiency = Intensity.Each(n, t =>
        {
            double given = donor[t] - donorFloor, taken = acceptor[t] - acceptorFloor - ((leakage ?? 0) * given);
            return t >= donorEnd || Donor[t] ? double.NaN : taken / (given + taken);
        });
        Darkness? direct = trace.DirectAcceptor is { } series && LostLight.Levels(series.ToArray(), cancellation) is { } fit ? LostLight.Find(fit, subtracted: false) : null;
        if (direct is null || (direct.Bleach == 0 && Intensity.Where(efficiency, _ => true).Median() > SureTransfer))
        {
            (direct, Doubt) = LostTransfer.Find(efficiency, leakage is not null, subtracted || Background is not null, cancellation);
        }

        Acceptor = direct.WithEdges();
        End = Math.Min(donorEnd, Acceptor.Bleach ?? n);
    }

    public Darkness Donor { get; }

    public Darkness Acceptor { get; }

    /// <summary>The first frame after the first bleaching, or the frame count.</summary>
    public int End { get; }

    /// <summary>The levels of donor plus acceptor.</summary>
    public FilteredTrace? Brightness { get; }

    /// <summary>What each channel reads while the donor is dark, if it ever is.</summary>
    public (double Donor, double Acceptor)? Background { get; }

    /// <summary>What might be a dark acceptor, but was taken for a level.</summary>
    public string? Doubt { get; }

    /// <summary>The dye whose bleaching is at <see cref="End"/>.</summary>
    public string FirstDye => Donor.Bleach == End ? "donor" : "acceptor";

    public bool IsDark(int frame) => Donor[frame] || Acceptor[frame];

    /// <summary>The stretches before <see cref="End"/> in which either dye is dark.</summary>
    public int BlinkCount() => Enumerable.Range(0, End).Count(t => IsDark(t) && (t == 0 || !IsDark(t - 1)));
}
