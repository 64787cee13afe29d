using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Cleaning;

/// <summary>What one laser draws from a spot, in segments: donor and acceptor, or the directly excited acceptor alone.</summary>
internal sealed class Light
{
    /// <summary>In widths of one frame's noise: a rise that is surely a molecule.</summary>
    public const double ClearRise = 4;

    // Shares of a molecule's light: above the first a segment counts as lit, and below the second as on the floor.
    private const double LitShare = 0.4, FloorShare = 0.25;

    /// <summary>The range of gamma that real dyes and microscopes give.</summary>
    public static readonly (double Least, double Most) Gammas = (0.3, 3.3);

    public Light(FrameSeries donor, FrameSeries? acceptor, bool[]? leftOut = null)
    {
        bool IsMissing(int t) => leftOut?[t] == true || !double.IsFinite(donor[t] + (acceptor?[t] ?? 0));
        Donor = Intensity.Each(donor.Count, t => IsMissing(t) ? double.NaN : donor[t]);
        Acceptor = Intensity.Each(donor.Count, t => IsMissing(t) ? double.NaN : acceptor?[t] ?? 0);
        Segments = Segmenter.Cut(Donor, Acceptor);
        Segment? dimmest = Lasting(Intensity.FewestFrames).MinBy(segment => segment.Mean.Total + (ClearRise * segment.Error));
        if (dimmest is null)
        {
            return;
        }

        double top = dimmest.Mean.Total + (FloorShare * BrightnessAbove(dimmest.Mean));
        Segment[] floor = [.. Segments.Where(segment => segment.Mean.Total <= top)];
        Floor = new(floor.Quantile(segment => segment.Mean.Donor, Frames), floor.Quantile(segment => segment.Mean.Acceptor, Frames));
        Noise = Math.Sqrt(dimmest.Variance.Total);
        Rise = BrightnessAbove(Floor);
        Lowest = new(Least(segment => segment.Mean.Donor + segment.Error), Least(segment => segment.Mean.Acceptor + segment.Error));
        FloorIsLeast = Rise > Noise && !HasLessThan(Floor, Rise);
        FloorLooksDark = FloorIsLeast && RisesAtOnce();
        int lastLight = Lasting(Intensity.ShortestStay).LastOrDefault(segment => segment.Mean.Total > top)?.End ?? 0;
        double lastFrames = floor.Where(segment => segment.Start >= lastLight).Sum(Frames);
        FloorLasts = lastFrames >= 2 * Intensity.ShortestStay || 2 * floor.Sum(Frames) > Segments.Sum(Frames);

        double Least(Func<Segment, double> channel) => Segments.Quantile(channel, Frames, share: 0.05);
    }

    /// <summary>NaN where either channel is missing.</summary>
    public double[] Donor { get; }

    public double[] Acceptor { get; }

    public Segment[] Segments { get; }

    /// <summary>The dimmest level that lasts. It is the background, or a molecule that is never dark.</summary>
    public Counts Floor { get; }

    /// <summary>Of donor plus acceptor in one frame on the floor.</summary>
    public double Noise { get; }

    /// <summary>The usual light above the floor.</summary>
    public double Rise { get; }

    /// <summary>The least that each channel reads for any length of time.</summary>
    public Counts Lowest { get; }

    /// <summary>Whether both channels are at their least on the floor. A dim level of FRET is the brightest in one of them.</summary>
    public bool FloorIsLeast { get; }

    /// <summary>Whether the spot ends on its floor, or rests there most of the time.</summary>
    public bool FloorLasts { get; }

    /// <summary>Whether the spot rises from its floor as it would from darkness.</summary>
    public bool FloorLooksDark { get; }

    public static double Frames(Segment segment) => segment.Count;

    /// <summary>Whether a channel reads clearly less than a supposed background, beside so much light.</summary>
    public bool HasLessThan(Counts background, double light) =>
        Math.Max(background.Donor - Lowest.Donor, background.Acceptor - Lowest.Acceptor) > FloorShare * light;

    /// <summary>The usual light of the lit segments. Weights that are a power of the light find those, however much darkness there is.</summary>
    public double BrightnessAbove(Counts background, int power = 2)
    {
        double Above(Segment segment) => Math.Max(0, segment.Mean.Total - background.Total);
        double bright = Lasting(Intensity.FewestFrames).Quantile(Above, segment => segment.Count * Math.Pow(Above(segment), power));
        return bright > 0 ? Segments.Where(segment => Above(segment) >= LitShare * bright).Quantile(Above, Frames) : 0;
    }

    /// <summary>
    /// What the acceptor loses for each count that the donor gains, in the steps in which they move apart. With the donor weighted
    /// by it, the sum of the two does not follow FRET.
    /// </summary>
    public double Balance(double brightness)
    {
        Segment[] lasting = Lasting(3);
        double balance = lasting.Zip(lasting.Skip(1), (before, after) => (Step: after.Mean - before.Mean, Frames: Math.Min(before.Count, after.Count)))
            .Where(pair => Math.Abs(pair.Step.Donor - pair.Step.Acceptor) > LitShare * brightness)
            .Select(pair => (Gamma: -pair.Step.Acceptor / pair.Step.Donor, Weight: -pair.Step.Donor * pair.Step.Acceptor * pair.Frames))
            .Where(step => step.Gamma >= Gammas.Least && step.Gamma <= Gammas.Most)
            .Quantile(step => step.Gamma, step => step.Weight);
        return double.IsNaN(balance) ? 1 : balance;
    }

    /// <summary>The segments of at least so many frames, or all if none is that long.</summary>
    private Segment[] Lasting(int frames) => Array.FindAll(Segments, segment => segment.Count >= frames) is [_, ..] lasting ? lasting : Segments;

    /// <summary>A dye lights at once, which drift does not, and adds to both channels, which a change of FRET does not.</summary>
    private bool RisesAtOnce()
    {
        Segment[] lasting = Lasting(2);
        return lasting.Zip(lasting.Skip(1), (a, b) => a.Mean.Total < b.Mean.Total ? (Low: a, High: b) : (Low: b, High: a))
            .Where(pair => pair.Low.Mean.Total - Floor.Total <= FloorShare * Rise)
            .Where(pair => pair.High.Mean.Total - pair.Low.Mean.Total >= LitShare * Rise)
            .Quantile(pair => LeastGain(pair.Low, pair.High), pair => pair.High.Count, share: 0.2) > -Rise / 10;

        static double LeastGain(Segment low, Segment high) => Math.Min(
            high.Mean.Donor - low.Mean.Donor + Math.Sqrt(high.Variance.Donor / high.Count),
            high.Mean.Acceptor - low.Mean.Acceptor + Math.Sqrt(high.Variance.Acceptor / high.Count));
    }
}
