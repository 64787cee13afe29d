using MathNet.Numerics.Statistics;
using VbDcmm.Traces;

namespace VbDcmm.Cleaning;

/// <summary>The numbers by which to choose molecules. All are taken over the usable frames, and are null where the trace cannot give them.</summary>
public sealed record TraceQuality
{
    // A bleaching step takes this share of the full light. A FRET transition gives back more than the second share of its fall in the other channel.
    private const double LeastStep = 0.25, MostReturn = 0.25;
    private const int StepWindow = 8;

    internal TraceQuality(TimeTrace trace) => Trace = trace;

    /// <summary>The trace's name.</summary>
    public string Name => Trace.Name;

    /// <summary>The trace's condition.</summary>
    public string? Condition => Trace.Condition;

    /// <summary>The trace that was measured.</summary>
    public TimeTrace Trace { get; }

    /// <summary>All of its frames.</summary>
    public int FrameCount => Trace.FrameCount;

    /// <summary>The frames that have a signal and both dyes lit, before any bleaching.</summary>
    public int UsableFrameCount { get; internal init; }

    /// <summary>The signal's median.</summary>
    public double? MedianSignal { get; internal init; }

    /// <summary>The signal's standard deviation from frame to frame, transitions aside.</summary>
    public double? Noise { get; internal init; }

    /// <summary>The median of donor plus acceptor, above their dark level if the trace shows one.</summary>
    public double? Brightness { get; internal init; }

    /// <summary>The brightness over its own noise.</summary>
    public double? BrightnessToNoise { get; internal init; }

    /// <summary>Pearson's correlation of donor and acceptor. FRET transitions make it negative.</summary>
    public double? Correlation { get; internal init; }

    /// <summary>The brightness over itself plus the directly excited acceptor: near 0.5 for one dye of each kind.</summary>
    public double? Stoichiometry { get; internal init; }

    /// <summary>The lasting steps down in donor plus acceptor. More than one means more than one donor.</summary>
    public int? BleachSteps { get; internal init; }

    /// <summary>The original number of the first frame after the donor bleached.</summary>
    public int? DonorBleachFrame { get; internal init; }

    /// <summary>The original number of the first frame after the acceptor bleached.</summary>
    public int? AcceptorBleachFrame { get; internal init; }

    /// <summary>The stretches before any bleaching in which a dye is dark.</summary>
    public int? BlinkCount { get; internal init; }

    /// <summary>
    /// The frames from the first light to the first bleaching, without the end, counted from the trace's start; null if there are none.
    /// </summary>
    internal (int Start, int End)? Lit { get; init; }

    /// <summary>Measures one trace.</summary>
    public static TraceQuality Of(TimeTrace trace, CancellationToken cancellation = default)
    {
        DyeHistory? dyes = trace.Donor is null || trace.Acceptor is null ? null : new(trace, new(), cancellation);
        bool Usable(int t) => !double.IsNaN(trace.Signal[t]) && (dyes is null || (t < dyes.End && !dyes.IsDark(t)));
        double[] signal = Intensity.Where(trace.Signal, Usable);
        var quality = new TraceQuality(trace) { UsableFrameCount = signal.Length, MedianSignal = Known(signal.Median()), Noise = Known(Intensity.Noise(signal)) };
        if (dyes is null)
        {
            return quality;
        }

        double floor = dyes.Background is var (donor, acceptor) ? donor + acceptor : 0;
        double[] total = Intensity.Each(trace.FrameCount, t => trace.Donor![t] + trace.Acceptor![t] - floor), light = Intensity.Where(total, Usable);
        bool Paired(int t) => Usable(t) && !double.IsNaN(total[t]);

        // A molecule with no acceptor has no usable frames, and is just what stoichiometry is for.
        bool Excited(int t) => light.Length > 0 ? Usable(t) : !dyes.Donor[t];
        double excited = Intensity.Where(total, Excited).Median();
        return quality with
        {
            Brightness = Known(light.Median()),
            BrightnessToNoise = Known(light.Median() / Intensity.Noise(light)),
            Correlation = light.Length < 2 ? null : Known(MathNet.Numerics.Statistics.Correlation.Pearson(Intensity.Where(trace.Donor!, Paired), Intensity.Where(trace.Acceptor!, Paired))),
            Stoichiometry = trace.DirectAcceptor is { } direct ? Known(excited / (excited + Intensity.Where(direct, Excited).Median())) : null,
            BleachSteps = CountSteps(trace, dyes, floor),
            DonorBleachFrame = trace.FirstFrame + dyes.Donor.Bleach,
            AcceptorBleachFrame = trace.FirstFrame + dyes.Acceptor.Bleach,
            BlinkCount = dyes.BlinkCount(),
            Lit = dyes.End > dyes.Start ? (dyes.Start, dyes.End) : null,
        };
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    private static double? Known(double value) => double.IsFinite(value) ? value : null;

    /// <summary>The donor's bleaching, and before it each last departure from a level of brightness that is a true loss of light.</summary>
    private static int CountSteps(TimeTrace trace, DyeHistory dyes, double floor)
    {
        int end = dyes.Donor.Bleach ?? trace.FrameCount, steps = dyes.Donor.Bleach > 0 ? 1 : 0;
        for (int t = end - 1, highest = 0; t >= LostLight.LongestFlash && dyes.Brightness is { } fit; t--)
        {
            if (fit.LevelPath[t] > highest && !dyes.Donor[t])
            {
                double donor = Fall(trace.Donor!, t), acceptor = Fall(trace.Acceptor!, t), fall = donor + acceptor;
                steps += highest > 0 && fall >= LeastStep * (fit.Levels[fit.LevelPath[t] - 1] - floor) && Math.Min(donor, acceptor) > -MostReturn * fall ? 1 : 0;
                highest = fit.LevelPath[t];
            }
        }

        return steps;

        double Fall(FrameSeries channel, int last) =>
            Intensity.Where(channel, t => t <= last && t > last - StepWindow && !dyes.Donor[t]).Median()
            - Intensity.Where(channel, t => t > last && t <= last + StepWindow && t < end && !dyes.Donor[t]).Median();
    }
}
