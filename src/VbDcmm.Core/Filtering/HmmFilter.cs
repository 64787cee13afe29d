using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Filtering;

/// <summary>Turns a noisy signal into a path of levels, with a Gaussian hidden Markov model fitted to that trace alone.</summary>
public static class HmmFilter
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
                "TraceTooShort", trace.Name, $"It has {present} frame(s) with a signal, and the filter needs {FewestFrames}.", "Leave it out, or check how it was imported and trimmed.");
        }

        FilteredTrace result = settings.UseIdealized ? IdealizedPath.Read(trace, expected) : Fit(trace, settings, expected, present, vectorWidth, cancellation);
        if (DarkTail.Warning(trace) is { } bleached)
        {
            result = result with { Warnings = new([bleached, .. result.Warnings]) };
        }

        return result with { Settings = settings with { Levels = expected is null ? null : new ValueList<double>(expected) } };
    }

    private static FilteredTrace Fit(TimeTrace trace, FilterSettings settings, double[]? expected, int present, int vectorWidth, CancellationToken cancellation)
    {
        var scale = SignalScale.Of(trace.Signal.Span, present, settings.MostLevels);
        using var scratch = new Scratch();
        LevelFit fit = Search(settings.ChosenExposure == Exposure.Averaged ? Exposure.Averaged : Exposure.Instant);
        if (settings.ChosenExposure == Exposure.Auto && Search(Exposure.Averaged) is { Size: > 1 } averaged && averaged.Bound > fit.Bound)
        {
            fit = averaged;
        }

        var levels = new DecodedLevels(trace.Signal.Span, scale, fit, expected);
        var result = new FilteredTrace(trace, levels.Means, levels.Widths, levels.Path)
        {
            SignalToNoise = FilterDoubts.SignalToNoise(levels.Means, levels.Widths, levels.Path),
            Exposure = fit.Exposure,
            OutlierCount = levels.OutlierCount,
            StopReason = fit.Gain < settings.Tolerance ? StopReason.Converged : StopReason.IterationCap,
        };
        List<string> doubts = [.. FilterDoubts.List(result, levels, settings.FewestLevels, scale)];
        if (settings is { Exposure: null, ChosenExposure: Exposure.Instant } && StraddleCheck.Warning(trace.Signal.Span, levels.Path, levels.Means) is { } straddles)
        {
            doubts.Add(straddles);
        }

        return result with { Warnings = new([.. doubts]) };

        LevelFit Search(Exposure exposure)
        {
            var kernel = LevelKernel.For(trace.Signal.Span, scale, settings.MostLevels, exposure, vectorWidth, scratch, cancellation);
            var search = new LevelSearch(kernel, trace.Signal, scale, settings);
            return expected is null ? search.Free() : search.Near([.. expected.Select(scale.ToUnits)]);
        }
    }
}
