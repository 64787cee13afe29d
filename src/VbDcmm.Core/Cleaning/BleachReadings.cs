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

/// <summary>What one molecule reads above its background with each dye alone, from which the correction factors follow. What it never shows is null.</summary>
internal sealed class BleachReadings
{
    // The step at the acceptor's bleaching is read over this many frames on each side, as the brightness drifts.
    // For that reason too, more frames than this give a reading no more weight.
    private const int StepReach = 100;

    public BleachReadings(Spot spot, bool subtracted)
    {
        (TimeTrace trace, SpotHistory history) = (spot.Trace, spot.History!);
        (Glow glow, int bleach) = (history.Donor.Glow, history.AcceptorBleach ?? trace.FrameCount);

        // Without a direct channel, nothing is known of the acceptor while the donor is dark, unless it had bleached.
        bool AcceptorGone(int t) => t >= bleach && (!history.HasDirect || history.AcceptorDark[t]);
        bool DonorAlone(int t) => history[t] == Shows.DonorAlone && AcceptorGone(t);
        bool BothDark(int t) => glow.IsBackground(t) && AcceptorGone(t);
        Reading? dark = Mean(trace, bleach, Enumerable.Range(0, trace.FrameCount).Where(BothDark).Take(2 * StepReach).LastOrDefault(-1) + 1, BothDark);

        // The other spots' background can stand in, and counts for less the more they differ. It may hold direct excitation, so it cannot show that.
        var peers = new Reading(glow.Background.Donor, glow.Background.Acceptor, 0, Math.Pow(glow.Movie.Scatter / glow.Light.Noise, 2));
        Reading? none = subtracted || !glow.Movie.IsNotable ? new(0, 0, history.DirectFloor ?? 0, Variance: 0) : null;
        DonorOnly = Mean(trace, 0, trace.FrameCount, DonorAlone) - (dark ?? (glow.Movie.IsKnown || subtracted ? peers : null));
        AcceptorOnly = history.HasDirect ? Mean(trace, 0, bleach, t => glow.IsBackground(t) && !history.AcceptorDark[t]) - (dark ?? none) : null;

        // Two visits are two molecules, with a brightness each: the step must lie within one.
        Visit visit = history.Donor.VisitAt(Math.Max(0, bleach - 1));
        Step = Mean(trace, Math.Max(visit.Start, bleach - StepReach - 1), bleach, t => history[t] == Shows.BothDyes)
            - Mean(trace, bleach, Math.Min(visit.End, bleach + StepReach + 1), DonorAlone);
        (HasDirect, HasBackground) = (history.HasDirect, glow.Movie.IsNotable || subtracted);
    }

    public Reading? DonorOnly { get; }

    public Reading? AcceptorOnly { get; }

    /// <summary>The counts just before the acceptor bleaches, less those just after.</summary>
    public Reading? Step { get; }

    public bool HasDirect { get; }

    /// <summary>Whether its movie came with a background, and so is raw.</summary>
    public bool HasBackground { get; }

    /// <summary>Leaves out the first and last frame of each stretch, in which a dye may be lit for part of the time.</summary>
    private static Reading? Mean(TimeTrace trace, int start, int end, Func<int, bool> chosen)
    {
        (double donor, double acceptor, double direct, int count) = (0, 0, 0, 0);
        foreach ((int from, int to) in Intensity.Runs(end - start, i => chosen(start + i)))
        {
            for (int t = start + from + 1; t < start + to - 1; t++)
            {
                (double d, double a, double x) = (trace.Donor![t], trace.Acceptor![t], trace.DirectAcceptor?[t] ?? 0);
                if (!double.IsNaN(d + a + x))
                {
                    (donor, acceptor, direct, count) = (donor + d, acceptor + a, direct + x, count + 1);
                }
            }
        }

        return count < Intensity.FewestFrames ? null : new(donor / count, acceptor / count, direct / count, 1.0 / Math.Min(count, StepReach));
    }
}
