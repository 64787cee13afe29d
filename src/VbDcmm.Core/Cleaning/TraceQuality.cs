using MathNet.Numerics.Statistics;
using VbDcmm.Numerics;
using VbDcmm.Traces;
using static MathNet.Numerics.Statistics.Correlation;

namespace VbDcmm.Cleaning;

/// <summary>The numbers by which to choose molecules. All are taken over the usable frames, and are null where the trace cannot give them.</summary>
public sealed record TraceQuality
{
    internal TraceQuality(TimeTrace trace) => Trace = trace;

    /// <summary>The trace's name.</summary>
    public string Name => Trace.Name;

    /// <summary>The trace's condition.</summary>
    public string? Condition => Trace.Condition;

    /// <summary>The trace that was measured.</summary>
    public TimeTrace Trace { get; }

    /// <summary>All of its frames.</summary>
    public int FrameCount => Trace.FrameCount;

    /// <summary>From 0 to 1: how like one good molecule the spot is, among those measured with it. A cleaned trace keeps that of its raw spot.</summary>
    public double? Score { get; internal init; }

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

    /// <summary>How much the brightness changes over the donor's life, in blocks of ten frames, as a share of it. Changes of FRET do not count.</summary>
    public double? Wander { get; internal init; }

    /// <summary>The share of its frames, before it bleaches, in which a dye is dark or a second molecule is there.</summary>
    public double? DarkShare { get; internal init; }

    /// <summary>Its brightness over that of a usual spot of its movie.</summary>
    public double? RelativeBrightness { get; internal init; }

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

    /// <summary>The stretches of usable frames, each without its end, counted from the trace's start. There are none without dyes to look at.</summary>
    internal (int Start, int End)[] Lit { get; init; } = [];

    /// <summary>Measures traces together, by the same reading as cleans them.</summary>
    internal static TraceQuality[] Of(IReadOnlyList<TimeTrace> traces, Workers workers)
    {
        var settings = new EditSettings { TrimBleach = true };
        int[] places = [.. Enumerable.Range(0, traces.Count).Where(i => traces[i] is { Donor: not null, Acceptor: not null })];
        var spots = new Spot[places.Length];
        workers.For(places.Length, i => spots[i] = TraceEditor.Examine(traces[places[i]], settings));
        var histories = places.Zip(TraceEditor.Read(spots, settings, workers, _ => { })).ToDictionary(pair => pair.First, pair => pair.Second.History!);
        var all = new TraceQuality[traces.Count];
        workers.For(all.Length, i => all[i] = histories.TryGetValue(i, out SpotHistory? history)
            ? Of(traces[i], history)
            : OfSignal(traces[i], [.. Enumerable.Range(0, traces[i].FrameCount)]));
        return all;
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    private static double? Known(double value) => double.IsFinite(value) ? value : null;

    private static TraceQuality OfSignal(TimeTrace trace, int[] frames)
    {
        double[] signal = trace.Signal.At(frames);
        return new(trace) { UsableFrameCount = signal.Length, MedianSignal = Known(signal.Median()), Noise = Known(Intensity.Noise(signal)) };
    }

    private static TraceQuality Of(TimeTrace trace, SpotHistory history)
    {
        // What a cleaning has kept is not judged again: it saw the dark ends, which are gone now.
        bool isCleaned = trace.Edits.Select(edit => EditStep.Parse(edit).Step).Count(step => step is { RemovesDarkness: true }) >= 2;
        bool IsUsable(int t) => (isCleaned || history[t] == Shows.BothDyes) && !double.IsNaN(trace.Signal[t] + trace.Donor![t] + trace.Acceptor![t]);
        int[] frames = [.. Enumerable.Range(0, trace.FrameCount).Where(IsUsable)];
        double Total(int t) => trace.Donor![t] + trace.Acceptor![t] - (isCleaned ? 0 : history.Donor.VisitAt(t).Background.Total);
        var score = SpotScore.Of(history);
        double[] light = Array.ConvertAll(frames, Total);
        double brightness = light.Median();

        // A molecule with no acceptor has no usable frames, and is just what stoichiometry is for.
        double? Stoichiometry(FrameSeries direct)
        {
            int[] excited = frames.Length > 0 ? frames : [.. Enumerable.Range(0, trace.FrameCount).Where(t => !history.Donor.Dark[t])];
            double given = excited.Select(Total).Where(double.IsFinite).Median();
            return Known(given / (given + direct.At(excited).Median() - (history.DirectFloor ?? 0)));
        }

        return OfSignal(trace, frames) with
        {
            Brightness = Known(brightness),
            BrightnessToNoise = Known(brightness / Intensity.Noise(light)),
            Score = trace.Score ?? score.Value,
            Wander = Known(score.Wander),
            DarkShare = Known(score.DarkShare),
            RelativeBrightness = history.Donor.Usual > 0 ? Known(score.RelativeBrightness) : null,
            Correlation = light.Length < 2 ? null : Known(Pearson(trace.Donor!.At(frames), trace.Acceptor!.At(frames))),
            Stoichiometry = trace.DirectAcceptor is null ? null : Stoichiometry(trace.DirectAcceptor),
            BleachSteps = history.BleachSteps,
            DonorBleachFrame = isCleaned ? null : trace.FirstFrame + history.DonorBleach,
            AcceptorBleachFrame = isCleaned ? null : trace.FirstFrame + history.AcceptorBleach,
            BlinkCount = history.BlinkCount(),
            Lit = [.. Intensity.Runs(trace.FrameCount, IsUsable)],
        };
    }
}
