using VbDcmm.Traces;

namespace VbDcmm.Cleaning;

/// <summary>
/// The mean counts of the three channels over some frames, and their variance in that of one frame. Direct is 0 without that channel.
/// </summary>
internal readonly record struct Reading(double Donor, double Acceptor, double Direct, double Variance)
{
    public static Reading operator -(Reading a, Reading b) =>
        new(a.Donor - b.Donor, a.Acceptor - b.Acceptor, a.Direct - b.Direct, a.Variance + b.Variance);
}

/// <summary>What one molecule reads with each dye lit or dark, from which the correction factors follow. What it never shows is null.</summary>
internal sealed class BleachReadings
{
    // The step at the acceptor's bleaching is read over this many frames on each side, as the brightness drifts.
    // For that reason too, more frames than this give a reading no more weight.
    private const int StepReach = 100;

    public BleachReadings(Spot spot)
    {
        (TimeTrace trace, DyeHistory dyes) = (spot.Trace, spot.Dyes!);
        (int acceptorEnd, int donorEnd) = (dyes.Acceptor.Bleach ?? trace.FrameCount, dyes.Donor.Bleach ?? trace.FrameCount);
        bool DonorLit(int t) => t < donorEnd && !dyes.Donor[t];

        // Without a direct channel, nothing is known of the acceptor while the donor is dark, unless it had bleached.
        bool AcceptorGone(int t) => t >= acceptorEnd && (!dyes.HasDirect || dyes.Acceptor[t]);
        bool AcceptorLit(int t) => t < acceptorEnd && !dyes.Acceptor[t];
        DonorOnly = Mean(trace, t => DonorLit(t) && AcceptorGone(t));
        Dark = Mean(trace, t => dyes.Donor[t] && AcceptorGone(t));
        AcceptorOnly = dyes.HasDirect ? Mean(trace, t => dyes.Donor[t] && AcceptorLit(t)) : null;

        // Two visits are two molecules, with a brightness each: the step must lie within one.
        (int first, int end) = dyes.HasVisits
            ? dyes.Visits.Where(visit => visit.Start < acceptorEnd).Select(visit => (visit.Start, visit.End)).LastOrDefault()
            : (0, trace.FrameCount);
        bool AtStep(int t) => t >= first && t < end && Math.Abs(t - acceptorEnd) <= StepReach && DonorLit(t);
        Step = Mean(trace, t => AtStep(t) && AcceptorLit(t)) - Mean(trace, t => AtStep(t) && AcceptorGone(t));
        (HasDirect, RevisitedLevel) = (dyes.HasDirect, dyes.RevisitedLevel);
    }

    public Reading? DonorOnly { get; }

    public Reading? AcceptorOnly { get; }

    public Reading? Dark { get; }

    /// <summary>The counts just before the acceptor bleaches, less those just after.</summary>
    public Reading? Step { get; }

    public bool HasDirect { get; }

    public double? RevisitedLevel { get; }

    /// <summary>Leaves out the first and last frame of each stretch, in which a dye may be lit for part of the time.</summary>
    private static Reading? Mean(TimeTrace trace, Func<int, bool> chosen)
    {
        Reading[] frames =
        [
            .. Enumerable.Range(1, Math.Max(0, trace.FrameCount - 2))
                .Where(t => chosen(t - 1) && chosen(t) && chosen(t + 1))
                .Select(t => new Reading(trace.Donor![t], trace.Acceptor![t], trace.DirectAcceptor?[t] ?? 0, Variance: 1))
                .Where(frame => !double.IsNaN(frame.Donor + frame.Acceptor + frame.Direct)),
        ];
        double variance = 1.0 / Math.Min(frames.Length, StepReach);
        return frames.Length < Intensity.FewestFrames
            ? null
            : new(frames.Average(frame => frame.Donor), frames.Average(frame => frame.Acceptor), frames.Average(frame => frame.Direct), variance);
    }
}
