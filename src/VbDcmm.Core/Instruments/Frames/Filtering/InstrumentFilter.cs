using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames.Levels;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>Filters one trace with the instrument that a search finds for it: counts, correlated noise, drift, hum and blinks.</summary>
internal sealed class InstrumentFilter
{
    public const string MoreLevelsAdvice = "Compare its histogram with those of other traces before you raise -LevelCount.";

    private readonly FilterSettings settings;
    private readonly Workers workers;
    private readonly LevelChoice choice;

    public InstrumentFilter(TimeTrace trace, FilterSettings settings, int vectorWidth, CancellationToken cancellation)
    {
        (this.settings, workers) = (settings, Workers.Spare(cancellation));
        int[] counts = [.. Enumerable.Range(1, settings.MostLevels)];
        choice = InstrumentSearch.Run([new FrameRecord(trace)], settings.Instrument, counts, workers, vectorWidth: vectorWidth);
    }

    public int LevelCount => choice.Fit.LevelCount;

    /// <summary>Whether the search ended with nothing but white normal noise on fixed levels.</summary>
    public bool IsPlain => choice.Fit is { Setup: { Counts: false, Blinks: false, Memory: NoiseMemory.None, Terms: [] }, Set.Stride: 1 };

    /// <summary>A warning if the signal has more levels than were allowed.</summary>
    public IEnumerable<string> MissedLevels => choice.MissedCount is int more
        ? [Invariant($"It supports {more} levels or more, and was fitted with {LevelCount}. {MoreLevelsAdvice}")]
        : [];

    /// <param name="expected">Rising means, to number the levels by.</param>
    public FilteredTrace Decode(double[]? expected)
    {
        FrameFit fit = WithStates(choice.Fit);
        var frames = FrameLevels.Of(fit, recording: 0, fit.Samples(workers)[0]);
        var levels = DecodedLevels.Of(frames.Path, frames.Means, frames.Widths, expected);
        FrameRecord record = fit.Set.Records[0];
        FilteredTrace result = frames.ToFiltered(levels) with { StopReason = fit.Fit.StopReason };
        int dark = result.MissingCount - record.Trace.Signal.Span.Count(double.NaN);
        string[] blinks = dark > 0 ? [Invariant($"{dark} frame(s) are dark or far from every level, as in a blink, and count as missing.")] : [];
        IEnumerable<string> doubts = FilterDoubts.List(result, levels.Held, settings.FewestLevels, record.Scale);
        string[] hidden = fit.NoiseModel == NoiseModel.Correlated && fit.LevelCount == 1 && settings.FewestLevels > 1
            ? ["Its noise is correlated, which hides dwells that are not much longer. If you know that it has levels, record for longer, "
            + "or fit many traces as an ensemble."]
            : [];
        return result with { Warnings = new([.. MissedLevels, .. blinks, .. doubts, .. hidden]) };
    }

    /// <summary>Brief dwells that come in bursts are lost with one rate for all, so two states are taken if they lead with the same levels.</summary>
    private FrameFit WithStates(FrameFit one)
    {
        FrameFit two = one.LevelCount > 1 ? new FrameFitter(one.Set, workers).WithTwoStates(one) : one;
        bool sameLevels = Enumerable.Range(0, one.LevelCount).All(level => Math.Abs(two.Levels[level] - one.Levels[level]) < one.Widths[level]);
        return sameLevels && two.Evidence > one.Evidence ? two : one;
    }
}
