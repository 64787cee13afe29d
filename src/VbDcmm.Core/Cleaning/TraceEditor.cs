using MathNet.Numerics.Statistics;
using VbDcmm.Filtering;
using VbDcmm.Traces;

namespace VbDcmm.Cleaning;

/// <summary>Cleans a raw FRET trace: crops it, cuts off bleaching, masks blinks and corrects the intensities.</summary>
public static class TraceEditor
{
    // A background above this share of the light shifts FRET enough to mention.
    private const double NotableBackground = 0.1;

    /// <summary>Returns an edited copy, whose <see cref="TimeTrace.Edits"/> say what was done.</summary>
    /// <exception cref="VbDcmmException">A setting cannot be used, the trace lacks the intensities that an edit needs, or nothing is left of it.</exception>
    public static TimeTrace Run(TimeTrace trace, EditSettings settings, CancellationToken cancellation = default)
    {
        settings.Check();
        if (settings.NeedsIntensities && (trace.Donor is null || trace.Acceptor is null))
        {
            throw new VbDcmmException(
                "NoIntensities", trace.Name, "It has a signal but no donor and acceptor intensities, which this edit needs.", "Import the intensities too, or crop it with -Start and -End.");
        }

        TimeTrace result = Crop(trace, settings);
        if (settings.Background is { } background)
        {
            result = Subtract(result, background);
        }

        if (settings.NeedsDyes)
        {
            result = RemoveDarkness(result, settings, new(result, settings.Leakage, settings.Background is not null, cancellation));
        }

        result = Balance(result, settings.Leakage, settings.Gamma);
        bool corrected = settings.Background is not null || settings.AutoBackground || settings.Leakage is not null || settings.Gamma is not null;
        return corrected && result.Idealized is not null ? (result with { Idealized = null }).Note($"Dropped the idealised signal, which was uncorrected") : result;
    }

    private static TimeTrace Crop(TimeTrace trace, EditSettings settings)
    {
        if (settings.Start is null && settings.End is null)
        {
            return trace;
        }

        int last = trace.FirstFrame + trace.FrameCount - 1, start = Math.Max(settings.Start ?? 0, trace.FirstFrame), end = Math.Min(settings.End ?? last, last);
        return start <= end
            ? trace.Slice(start - trace.FirstFrame, end + 1 - trace.FirstFrame).Note($"Cropped to frames {start} to {end}")
            : throw new VbDcmmException("NoUsableFrames", trace.Name, $"None of its {trace.FrameCount} frames, from {trace.FirstFrame} on, is between -Start and -End.", "Give original frame numbers, counted from 0.");
    }

    private static TimeTrace Subtract(TimeTrace trace, IReadOnlyList<double> background)
    {
        double donor = background[0], acceptor = background[Math.Min(1, background.Count - 1)];
        TimeTrace result = trace.Subtract(donor, acceptor).Note($"Subtracted a background of {donor} (donor) and {acceptor} (acceptor)");
        return background.Count < 3 ? result
            : trace.DirectAcceptor is not { } direct ? result.Warn($"It has no directly excited acceptor, so the third number of -Background was not used.")
            : (result with { DirectAcceptor = new(Intensity.Each(direct.Count, t => direct[t] - background[2])) }).Note($"Subtracted a background of {background[2]} (direct acceptor)");
    }

    private static TimeTrace RemoveDarkness(TimeTrace trace, EditSettings settings, DyeHistory dyes)
    {
        bool searched = settings.TrimBleach || settings.MaskBlink;
        double[] light = Intensity.Where(Intensity.Each(dyes.End, t => trace.Donor![t] + trace.Acceptor![t]), t => !dyes.IsDark(t));
        if (searched && light.Length < Math.Clamp(trace.FrameCount / 2, 1, LostLight.LongestFlash))
        {
            throw new VbDcmmException(
                "NoUsableFrames", trace.Name, $"It has only {light.Length} frame(s) in which both dyes are lit.", "Leave it out: Measure-TimeTrace helps to choose molecules.");
        }

        TimeTrace result = searched && dyes.Doubt is not null ? trace.Warn($"{dyes.Doubt} -Background and -Leakage help to tell; -End cuts by hand.") : trace;
        if (settings.AutoBackground)
        {
            result = dyes.Background is var (donor, acceptor)
                ? result.Subtract(donor, acceptor).Note($"Subtracted the dark frames' background of {donor:G6} (donor) and {acceptor:G6} (acceptor)")
                : result.Warn($"Its donor is never dark for long, so no background was found or subtracted. Give -Background.");
        }
        else if (settings.Background is null && dyes.Background is var (donor, acceptor) && Math.Abs(donor + acceptor) > NotableBackground * light.Median())
        {
            result = result.Warn($"Its dark frames read {donor:G4} (donor) and {acceptor:G4} (acceptor), which distorts FRET. Give -AutoBackground or -Background.");
        }

        if (settings.TrimBleach)
        {
            result = dyes.End < trace.FrameCount
                ? result.Slice(0, dyes.End).Note($"Cut at frame {trace.FirstFrame + dyes.End}, where the {dyes.FirstDye} bleaches")
                : result.Note($"Found no bleaching");
        }

        int dark = Enumerable.Range(0, dyes.End).Count(t => dyes.IsDark(t) && !double.IsNaN(trace.Signal[t]));
        return settings.MaskBlink ? result.Mask(t => t < dyes.End && dyes.IsDark(t)).Note($"Masked {dark} frame(s) in {dyes.BlinkCount()} blink(s)")
            : searched && dark > 0 ? result.Warn($"A dye is dark in {dark} of its frames before any bleaching. Give -MaskBlink, or they pass for transitions.")
            : result;
    }

    /// <summary>Gamma scales the donor, so that FRET is still acceptor / (donor + acceptor).</summary>
    private static TimeTrace Balance(TimeTrace trace, double? leakage, double? gamma)
    {
        TimeTrace result = leakage is null && gamma is null ? trace : trace.Correct(t => (gamma ?? 1) * trace.Donor![t], t => trace.Acceptor![t] - ((leakage ?? 0) * trace.Donor![t]));
        result = leakage is null ? result : result.Note($"Corrected for a leakage of {leakage}");
        return gamma is null ? result : result.Note($"Corrected for a gamma of {gamma}");
    }
}
