using VbDcmm.Fitting;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>Turns a noisy signal into a path of levels, with a hidden Markov model fitted to that trace alone.</summary>
internal static class HmmFilter
{
    private const int FewestFrames = 3;

    /// <summary>Filters one trace. The result depends on nothing else: no random numbers are used.</summary>
    /// <exception cref="VbDcmmException">The trace is too short, or a setting cannot be used.</exception>
    public static FilteredTrace Run(TimeTrace trace, FilterSettings? settings = null, CancellationToken cancellation = default) =>
        Run(trace, settings ?? new(), Lanes.Width, cancellation);

    internal static FilteredTrace Run(TimeTrace trace, FilterSettings settings, int vectorWidth, CancellationToken cancellation)
    {
        settings.Check();
        double[]? expected = settings.Levels?.Order().ToArray();
        int present = trace.FrameCount - trace.Signal.Span.Count(double.NaN);
        if (present < FewestFrames)
        {
            throw new VbDcmmException(
                "TraceTooShort", trace.Name, $"It has {present} frame(s) with a signal, and the filter needs {FewestFrames}.",
                    "Leave it out, or check how it was imported and trimmed.");
        }

        FilteredTrace result = settings.UseIdealized ? IdealizedPath.Read(trace, expected) : Fit(trace, settings, expected, vectorWidth, cancellation);
        if (DarkTail.Warning(trace) is { } bleached)
        {
            result = result with { Warnings = new([bleached, .. result.Warnings]) };
        }

        return result with { Settings = settings with { Levels = expected is null ? null : new ValueList<double>(expected) } };
    }

    private static FilteredTrace Fit(TimeTrace trace, FilterSettings settings, double[]? expected, int vectorWidth, CancellationToken cancellation)
    {
        InstrumentOptions options = settings.Instrument;
        if (options.AsksForParts || (options.NoiseModel == NoiseModel.Auto && Handover.HasFewPhotons(trace)))
        {
            return new InstrumentFilter(trace, settings, vectorWidth, cancellation).Decode(expected);
        }

        WhiteFilter AsWhite(TimeTrace signal) => new(signal, settings, expected, vectorWidth, cancellation);
        var instrument = new Lazy<InstrumentFilter>(() => new(trace, settings, vectorWidth, cancellation));
        bool IsMisfit(WhiteFilter fit) => Handover.IsMisfit(fit, signal => AsWhite(signal).Result);

        // A white fit that does not suit a long record is slow, and would be thrown away. The record's start often shows that.
        if (!Handover.IsRuledOut(options) && Handover.StartOf(trace) is { } start && IsMisfit(AsWhite(start)) && !instrument.Value.IsPlain)
        {
            return instrument.Value.Decode(expected);
        }

        WhiteFilter white = AsWhite(trace);
        FilteredTrace plain = white.Unblurred is var (means, widths) ? white.Result with { Levels = new(means), Widths = new(widths) } : white.Result;
        if (Handover.IsRuledOut(options) || !IsMisfit(white))
        {
            return plain;
        }

        return instrument.Value.IsPlain && instrument.Value.LevelCount <= white.Result.LevelCount
            ? plain with { Warnings = new([.. instrument.Value.MissedLevels, .. white.Result.Warnings]) }
            : instrument.Value.Decode(expected);
    }
}
