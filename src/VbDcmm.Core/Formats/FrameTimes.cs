using static System.FormattableString;

namespace VbDcmm.Formats;

/// <summary>Settles a trace's frame time between what the user gave and what the file says.</summary>
internal static class FrameTimes
{
    /// <summary>A unit as a header or a user spells it; null if it is not one.</summary>
    public static TimeUnit? ParseUnit(string text) => text.Trim().TrimEnd('.').ToLowerInvariant() switch
    {
        "" => TimeUnit.Auto,
        "s" or "sec" or "secs" or "second" or "seconds" => TimeUnit.Seconds,
        "ms" or "msec" or "msecs" or "millisecond" or "milliseconds" => TimeUnit.Milliseconds,
        "us" or "\u00b5s" or "\u03bcs" or "usec" or "\u00b5sec" or "microsecond" or "microseconds" => TimeUnit.Microseconds,
        "ns" or "nsec" or "nanosecond" or "nanoseconds" => TimeUnit.Nanoseconds,
        "min" or "mins" or "minute" or "minutes" => TimeUnit.Minutes,
        "frame" or "frames" => TimeUnit.Frames,
        _ => null,
    };

    /// <summary>Null for a unit that is no length of time.</summary>
    public static double? Seconds(double time, TimeUnit? unit) => unit switch
    {
        TimeUnit.Seconds => time,
        TimeUnit.Milliseconds => time / 1e3,
        TimeUnit.Microseconds => time / 1e6,
        TimeUnit.Nanoseconds => time / 1e9,
        TimeUnit.Minutes => time * 60,
        _ => null,
    };

    public static double? Choose(RawTrace trace, double? step, ImportOptions options, List<string> warnings)
    {
        double? stated = trace.FrameTime ?? (step is null ? null : FromStep(step.Value, trace.TimeUnit, options, warnings));
        stated = stated > 0 && double.IsFinite(stated.Value) ? stated : null;
        if (options.FrameTime is { } given && stated is { } own && Math.Abs(given - own) > 0.005 * own)
        {
            warnings.Add(Invariant($"The file gives {own:G6} s a frame, but -FrameTime {given} is used."));
        }

        return options.FrameTime ?? stated;
    }

    private static double? FromStep(double step, TimeUnit? stated, ImportOptions options, List<string> warnings)
    {
        TimeUnit? unit = options.TimeUnit == TimeUnit.Auto ? stated : options.TimeUnit;
        if (stated is not (null or TimeUnit.Auto) && unit != stated)
        {
            warnings.Add($"The file gives its time in {stated}, but -TimeUnit {unit} is used.");
        }

        if (unit == TimeUnit.Auto)
        {
            unit = step == 1 ? TimeUnit.Frames : Math.Abs(step - Math.Round(step)) > 1e-3 * Math.Min(step, 1) ? TimeUnit.Seconds : null;
            if (unit == TimeUnit.Seconds && step > 5 && options.FrameTime is null)
            {
                warnings.Add(Invariant($"Its time steps of {step:G6} were taken as seconds. If they are not, give -TimeUnit."));
            }
        }

        if (unit is null && options.FrameTime is null)
        {
            warnings.Add(Invariant($"Its time runs in steps of {step:G6} of an unknown unit. Give -TimeUnit, such as Milliseconds, or -FrameTime."));
        }

        if (unit == TimeUnit.Frames && step != 1)
        {
            warnings.Add(Invariant($"Its frame numbers run in steps of {step:G6}. Each step counts as one frame, and -FrameTime as the time of one step."));
        }

        return Seconds(step, unit);
    }
}
