using MathNet.Numerics.Statistics;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Cleaning;

/// <summary>Cleans a raw FRET trace: crops it, cuts off bleaching, masks blinks and corrects the intensities.</summary>
internal static class TraceEditor
{
    // A background above this share of the light shifts FRET enough to matter.
    private const double NotableShare = 0.15;

    /// <summary>Returns an edited copy, whose <see cref="TimeTrace.Edits"/> say what was done.</summary>
    /// <exception cref="VbDcmmException">A setting cannot be used, the trace lacks the intensities that an edit needs, or nothing is left of it.</exception>
    public static TimeTrace Run(TimeTrace trace, EditSettings settings, CancellationToken cancellation = default)
    {
        settings.Check();
        Spot spot = Examine(trace, settings);
        List<string> doubts = [];
        spot = spot.Light is null ? spot : Read([spot], settings, new(threads: 1, cancellation), doubts.Add)[0];
        return doubts.Aggregate(Finish(spot, settings, Corrections.GivenIn(settings)), (edited, doubt) => edited.Warn($"{doubt}"));
    }

    /// <summary>The first part of the edits, which needs no other trace.</summary>
    internal static Spot Examine(TimeTrace trace, EditSettings settings)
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

        result = Corrections.GivenIn(settings).RemoveDirectExcitation(result);
        return new(trace, result, settings.NeedsBatch ? new(result.Donor!, result.Acceptor) : null);
    }

    /// <summary>The second part: the spots with their histories.</summary>
    internal static Spot[] Read(IReadOnlyList<Spot> spots, EditSettings settings, Workers workers, Action<string> warn)
    {
        SpotHistory[] histories = new HistoryReader(settings.Leakage, subtracted: settings.Background is not null, workers, warn).Read(spots);
        return [.. spots.Zip(histories, (spot, history) => spot with { History = history })];
    }

    /// <summary>The last part, with the factors that were given or estimated.</summary>
    internal static TimeTrace Finish(Spot spot, EditSettings settings, Corrections corrections)
    {
        TimeTrace result = settings.DirectExcitation is null ? corrections.RemoveDirectExcitation(spot.Trace) : spot.Trace;
        if (spot.History is { } history)
        {
            result = RemoveBackground(result, settings, history.Donor);
            result = settings.RemovesDarkness ? RemoveDarkness(result, settings, history) : result;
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
        TimeTrace result = trace.Subtract(_ => new(donor, acceptor)).Note(EditStep.GivenBackground, donor, acceptor);
        if (background.Count < 3)
        {
            return result;
        }

        return trace.DirectAcceptor is { } direct
            ? (result with { DirectAcceptor = new(Intensity.Each(direct.Count, t => direct[t] - background[2])) })
                .Note(EditStep.DirectBackground, background[2])
            : result.Warn($"It has no directly excited acceptor, so the third number of -Background was not used.");
    }

    private static TimeTrace RemoveBackground(TimeTrace trace, EditSettings settings, DonorHistory spot)
    {
        (MovieBackground movie, bool hasOwn) = (spot.Glow.Movie, spot.Visits.Any(visit => visit.Beside.Length > 0));
        var floors = spot.Visits.ToDictionary(
            visit => visit.Start,
            visit => visit.Beside.Length > 0 ? new(trace.Donor!.At(visit.Beside).Median(), trace.Acceptor!.At(visit.Beside).Median()) : visit.Background);
        (double donor, double acceptor) = (floors.Values.Select(floor => floor.Donor).Median(), floors.Values.Select(floor => floor.Acceptor).Median());
        bool distorts = donor + acceptor > NotableShare * spot.Glow.Brightness;
        if (!settings.AutoBackground)
        {
            return distorts && hasOwn && settings.Background is null && settings.RemovesDarkness
                ? trace.Warn($"Its dark frames read {donor:G4} (donor) and {acceptor:G4} (acceptor), which distorts FRET. Give -AutoBackground or -Background.")
                : trace;
        }

        // -Clean also meets data whose background is long gone, and leaves them as they are.
        if (floors.Count == 0 || (settings.Clean && !movie.IsNotable && !(distorts && movie.IsKnown)))
        {
            return trace;
        }

        EditStep step = !hasOwn ? EditStep.PeerBackground : spot.IsVisited ? EditStep.VisitBackground : EditStep.OwnBackground;
        Func<int, Counts> background = floors.Count > 1 ? t => floors[spot.VisitAt(t).Start] : _ => new(donor, acceptor);
        trace = hasOwn || movie.IsKnown ? trace.Subtract(background).Note(step, donor, acceptor) : trace;
        return hasOwn || (movie.IsKnown && movie.Scatter <= NotableShare * spot.Glow.Brightness) ? trace
            : movie.IsKnown ? trace.Warn(
                $"It is never dark, and the backgrounds of other spots differ by {movie.Scatter:G2} counts, so its FRET is in doubt. Look at it.")
            : trace.Warn($"Its donor is never dark for long, so no background was found or subtracted. Give -Background.");
    }

    private static TimeTrace RemoveDarkness(TimeTrace trace, EditSettings settings, SpotHistory history)
    {
        int lit = history.Usable.Length;
        if (lit < Math.Clamp(trace.FrameCount / 2, 1, Intensity.ShortestStay))
        {
            string cause = history.Donor.End == 0 ? "It shows only background."
                : history.AcceptorBleach == 0 ? "It shows a donor, but no acceptor."
                : $"It has only {lit} frame(s) in which both dyes are lit.";
            throw new VbDcmmException("NoUsableFrames", trace.Name, cause, "Leave it out: Show-TimeTrace lets you look at it.");
        }

        (int start, int end, int origin) = (history.Start, history.End, trace.FirstFrame);
        TimeTrace result = history.Doubt is null ? trace : trace.Warn($"{history.Doubt} -Background and -Leakage help to tell; -End cuts by hand.");
        bool IsForeign(int t) => history[t] is Shows.OtherLaser or Shows.SecondMolecule;
        bool IsBlink(int t) => t >= start && t < end && history[t] is Shows.Darkness or Shows.DonorAlone;
        result = result.Mask(t => IsForeign(t) || (settings.MaskBlink && IsBlink(t)));
        result = history.Count(Shows.OtherLaser) is > 0 and var lasered ? result.Note(EditStep.OtherLaser, lasered) : result;
        result = history.Count(Shows.SecondMolecule) is > 0 and var crowded ? result.Note(EditStep.SecondMolecule, crowded) : result;
        if (settings.TrimBleach)
        {
            int visits = history.Donor.Visits.Count(visit => visit.End > start && visit.Start < end);
            string? dye = history.AcceptorBleach < history.Donor.End ? "acceptor" : history.DonorBleach is null ? null : "donor";
            result = result.Slice(start, end);
            result = history.Donor.IsVisited ? result.Note(EditStep.CutToVisits, origin + start, origin + end - 1, visits)
                : dye is null ? result.Note(EditStep.Unbleached)
                : result.Note(EditStep.Bleached, origin + end, dye);
        }

        int dark = Enumerable.Range(start, end - start).Count(t => IsBlink(t) && !double.IsNaN(trace.Signal[t]));
        return settings.MaskBlink && history.Donor.IsVisited ? result.Note(EditStep.MaskedAbsence, dark)
            : settings.MaskBlink ? result.Note(EditStep.MaskedBlinks, dark, history.BlinkCount())
            : dark > 0 ? result.Warn($"A dye is dark in {dark} of its frames before any bleaching. Give -MaskBlink, or they pass for transitions.")
            : result;
    }
}
