using MathNet.Numerics.Statistics;
using VbDcmm.Traces;

namespace VbDcmm.Cleaning;

/// <summary>Cleans a raw FRET trace: crops it, cuts off bleaching, masks blinks and corrects the intensities.</summary>
public static class TraceEditor
{
    /// <summary>Returns an edited copy, whose <see cref="TimeTrace.Edits"/> say what was done.</summary>
    /// <exception cref="VbDcmmException">A setting cannot be used, the trace lacks the intensities that an edit needs, or nothing is left of it.</exception>
    public static TimeTrace Run(TimeTrace trace, EditSettings settings, CancellationToken cancellation = default)
    {
        settings.Check();
        var corrections = Corrections.GivenIn(settings);
        return Finish(Examine(trace, settings, corrections, seeksLeakage: false, cancellation), settings, corrections, peers: null);
    }

    /// <summary>The first half of the edits, which needs no other trace.</summary>
    internal static Spot Examine(TimeTrace trace, EditSettings settings, Corrections corrections, bool seeksLeakage, CancellationToken cancellation)
    {
        if (settings.NeedsIntensities && (trace.Donor is null || trace.Acceptor is null))
        {
            throw new VbDcmmException(
                "NoIntensities",
                trace.Name,
                "It has a signal but no donor and acceptor intensities, which this edit needs.",
                "Import the intensities too, or crop it with -Start and -End.");
        }

        TimeTrace result = Crop(trace, settings.Start, settings.End);
        if (settings.Background is { } background)
        {
            result = Subtract(result, background);
        }

        result = corrections.RemoveDirectExcitation(result);
        var hints = new DyeHints(corrections.Leakage?.Value, Subtracted: settings.Background is not null, seeksLeakage);
        return new(trace, result, settings.NeedsDyes ? new(result, hints, cancellation) : null);
    }

    /// <summary>The second half, which may use the background of the other spots.</summary>
    internal static TimeTrace Finish(Spot spot, EditSettings settings, Corrections corrections, PeerBackground? peers)
    {
        TimeTrace result = spot.Trace;
        if (spot.Dyes is { } dyes)
        {
            if (settings.RemovesDarkness)
            {
                RequireMolecule(spot, peers);
            }

            result = RemoveDarkness(RemoveBackground(spot, settings, peers), settings, dyes);
        }

        result = corrections.Balance(result);
        bool IsCorrected() => result.Edits.Skip(spot.Raw.Edits.Count).Any(edit => EditStep.Parse(edit).Step is { Corrects: true });
        return result.Idealized is not null && IsCorrected() ? (result with { Idealized = null }).Note(EditStep.DroppedIdealized) : result;
    }

    /// <summary>Keeps the frames from one original number to another, both included.</summary>
    internal static TimeTrace Crop(TimeTrace trace, int? from, int? to)
    {
        if (from is null && to is null)
        {
            return trace;
        }

        int last = trace.FirstFrame + trace.FrameCount - 1, start = Math.Max(from ?? 0, trace.FirstFrame), end = Math.Min(to ?? last, last);
        return start <= end
            ? trace.Slice(start - trace.FirstFrame, end + 1 - trace.FirstFrame).Note(EditStep.Cropped, start, end)
            : throw new VbDcmmException(
                "NoUsableFrames",
                trace.Name,
                $"None of its {trace.FrameCount} frames, from {trace.FirstFrame} on, is between Start and End.",
                "Give original frame numbers, counted from 0.");
    }

    private static TimeTrace Subtract(TimeTrace trace, IReadOnlyList<double> background)
    {
        double donor = background[0], acceptor = background[Math.Min(1, background.Count - 1)];
        TimeTrace result = trace.Subtract(_ => (donor, acceptor)).Note(EditStep.GivenBackground, donor, acceptor);
        if (background.Count < 3)
        {
            return result;
        }

        return trace.DirectAcceptor is { } direct
            ? (result with { DirectAcceptor = new(Intensity.Each(direct.Count, t => direct[t] - background[2])) })
                .Note(EditStep.DirectBackground, background[2])
            : result.Warn($"It has no directly excited acceptor, so the third number of -Background was not used.");
    }

    private static void RequireMolecule(Spot spot, PeerBackground? peers)
    {
        int lit = spot.Light().Length;
        bool isBrief = lit < Math.Clamp(spot.Trace.FrameCount / 2, 1, LostLight.LongestFlash);
        bool isEmpty = spot.Dyes!.Background is null && peers?.Explains(spot) == true;
        string? cause = isBrief ? $"It has only {lit} frame(s) in which both dyes are lit."
            : isEmpty ? "It shows only the background that the other spots have when they are dark."
            : null;
        if (cause is not null)
        {
            throw new VbDcmmException("NoUsableFrames", spot.Trace.Name, cause, "Leave it out: Show-TimeTrace lets you look at it.");
        }
    }

    private static TimeTrace RemoveBackground(Spot spot, EditSettings settings, PeerBackground? peers)
    {
        (TimeTrace trace, DyeHistory dyes) = (spot.Trace, spot.Dyes!);
        if (dyes.Background is var (donor, acceptor))
        {
            bool notable = Math.Abs(donor + acceptor) > PeerBackground.NotableShare * spot.Light().Median();
            if (notable && peers is { IsDoubtful: true })
            {
                trace = trace.Warn(
                    $"Its dim frames were taken for background, but few other spots show any: they may be a molecule. Give -Background.");
            }

            if (settings.AutoBackground)
            {
                return trace.Subtract(dyes.BackgroundAt).Note(dyes.HasVisits ? EditStep.VisitBackground : EditStep.OwnBackground, donor, acceptor);
            }

            return settings.Background is null && notable
                ? trace.Warn(
                    $"Its dark frames read {donor:G4} (donor) and {acceptor:G4} (acceptor), which distorts FRET. Give -AutoBackground or -Background.")
                : trace;
        }

        if (settings.AutoBackground && peers?.Serves(spot) == true)
        {
            return trace.Subtract(_ => (peers.Donor, peers.Acceptor)).Note(EditStep.PeerBackground, peers.Donor, peers.Acceptor);
        }

        // -Clean also meets data whose background is long gone, and then has nothing to say.
        bool missed = settings.AutoBackground && (!settings.Clean || peers is { IsNotable: true });
        return missed ? trace.Warn($"Its donor is never dark for long, so no background was found or subtracted. Give -Background.") : trace;
    }

    private static TimeTrace RemoveDarkness(TimeTrace trace, EditSettings settings, DyeHistory dyes)
    {
        if (!settings.RemovesDarkness)
        {
            return trace;
        }

        TimeTrace result = dyes.Doubt is null ? trace : trace.Warn($"{dyes.Doubt} -Background and -Leakage help to tell; -End cuts by hand.");
        int first = settings.TrimBleach ? dyes.Start : 0;
        if (settings.TrimBleach)
        {
            int visits = dyes.Visits.Count(visit => visit.End > first && visit.Start < dyes.End), origin = trace.FirstFrame;
            result = dyes.HasVisits ? result.Slice(first, dyes.End).Note(EditStep.CutToVisits, origin + first, origin + dyes.End - 1, visits)
                : dyes.End < trace.FrameCount ? result.Slice(0, dyes.End).Note(EditStep.Bleached, origin + dyes.End, dyes.FirstDye)
                : result.Note(EditStep.Unbleached);
        }

        int dark = Enumerable.Range(first, dyes.End - first).Count(t => dyes.IsDark(t) && !double.IsNaN(trace.Signal[t]));
        if (!settings.MaskBlink)
        {
            return dark == 0
                ? result
                : result.Warn($"A dye is dark in {dark} of its frames before any bleaching. Give -MaskBlink, or they pass for transitions.");
        }

        result = result.Mask(t => first + t < dyes.End && dyes.IsDark(first + t));
        return dyes.HasVisits ? result.Note(EditStep.MaskedAbsence, dark) : result.Note(EditStep.MaskedBlinks, dark, dyes.BlinkCount());
    }
}
