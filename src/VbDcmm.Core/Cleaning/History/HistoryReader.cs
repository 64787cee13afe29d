using MathNet.Numerics.Statistics;
using VbDcmm.Numerics;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Cleaning;

/// <summary>
/// Reads the history of every spot. Those of one movie share the lasers and the background, those of one condition the meaning
/// of a low level, and all share the leakage. The result does not depend on their order.
/// </summary>
/// <param name="leakage">If it is given.</param>
/// <param name="subtracted">Whether the background is known to be gone.</param>
/// <param name="workers">The threads.</param>
/// <param name="warn">Hears what is in doubt.</param>
internal sealed class HistoryReader(double? leakage, bool subtracted, Workers workers, Action<string> warn)
{
    // With more apparent FRET than this there is an acceptor, whatever the leakage and the background.
    private const double SureTransfer = 0.3;

    // Under its own laser, a live acceptor gives at least this share of the molecule's usual light.
    private const double LeastAnswer = 0.3;

    /// <param name="spots">With donor and acceptor.</param>
    public SpotHistory[] Read(IReadOnlyList<Spot> spots)
    {
        Seen[] seen =
        [
            .. Movies(spots).SelectMany(movie => movie.Zip(ReadMovie([.. movie.Select(i => spots[i])])))
                .OrderBy(placed => placed.First).Select(placed => placed.Second),
        ];
        Transfer[] all = [.. seen.Select(spot => spot.Donor.Transfer)];
        NoTransfer shared = NoTransfer.Of(all, leakage);
        var histories = new SpotHistory[spots.Count];
        foreach (IGrouping<string?, int> condition in Enumerable.Range(0, spots.Count).GroupBy(i => spots[i].Trace.Condition))
        {
            Transfer[] judged = [.. condition.Where(i => seen[i].Direct is null).Select(i => all[i])];
            (NoTransfer dark, LowLevel low) = (shared, new(judged, shared));
            while (leakage is null && low.IsMistaken && dark.Level > NoTransfer.Usual / 2)
            {
                dark = NoTransfer.Of(all, leakage, ceiling: dark.Level - Math.Max(NoTransfer.Usual / 2, 2 * dark.Spread));
                low = new(judged, dark);
            }

            int[] places = [.. condition];
            workers.For(places.Length, i => histories[places[i]] = History(seen[places[i]], dark, low));
            int cut = places.Count(i => histories[i] is { HasDirect: false, AcceptorBleach: > 0 });
            string? high = leakage is null && dark.Level > NoTransfer.Usual && cut > 0
                ? Invariant($"{cut} molecule(s) drop to FRET {dark.Level:F2} for good. That was taken for a bleached acceptor with a large leakage, and cut. ")
                    + "A reaction to a real level looks the same: if yours have one, give -Leakage."
                : null;
            foreach (string warning in new[] { high, low.Warning }.OfType<string>())
            {
                warn(condition.Key is null ? warning : $"{condition.Key}: {warning}");
            }
        }

        return histories;
    }

    /// <summary>A file with many traces is one movie. The other traces of a condition are taken as one.</summary>
    private static IEnumerable<int[]> Movies(IReadOnlyList<Spot> spots) => Enumerable.Range(0, spots.Count)
        .GroupBy(i => (spots[i].Trace.Condition, spots[i].Trace.Source))
        .GroupBy(file => file.Count() >= Intensity.FewestSpots ? file.Key : (file.Key.Condition, null))
        .Select(files => files.SelectMany(file => file).ToArray());

    private Seen[] ReadMovie(Spot[] spots)
    {
        var lasers = spots.GroupBy(spot => (spot.Trace.FirstFrame, spot.Trace.FrameCount))
            .Where(alike => alike.Count() >= Intensity.FewestSpots)
            .ToDictionary(alike => alike.Key, alike => LaserChanges.Find([.. alike.Select(spot => spot.Light!)]));
        bool[]? Laser(Spot spot) => lasers.GetValueOrDefault((spot.Trace.FirstFrame, spot.Trace.FrameCount));
        Light[] lights = Map(spots, spot => Laser(spot) is { } other ? new(spot.Trace.Donor!, spot.Trace.Acceptor, other) : spot.Light!);
        var background = new MovieBackground(lights, subtracted);
        if (background.IsDoubtful)
        {
            warn("Some spots fall to a dimmer level, but they agree on no background, so it was taken for a molecule. If it is darkness, give -Background.");
        }

        Glow[] glows = Map(lights, light => new Glow(light, background));
        bool visited = 2 * Map(glows, glow => glow.LooksVisited).Count(vote => vote) > glows.Count(glow => glow.Dye.End > 0);
        glows = visited ? Map(lights, light => new Glow(light, background, visited)) : glows;
        double usual = spots.Length < Intensity.FewestSpots ? 0 : glows.Quantile(glow => glow.Brightness, glow => glow.Dye.End > 0 ? 1 : 0);
        Light?[] direct = Map(spots, spot => spot.Trace.DirectAcceptor is { } series ? new Light(series, null) : null);
        var directBackground = new MovieBackground([.. direct.OfType<Light>()], subtracted: false);
        return Map([.. Enumerable.Range(0, spots.Length)], i =>
        {
            var donor = new DonorHistory(glows[i], visited, subtracted, usual, LastAnswer(spots[i].Trace, glows[i], Laser(spots[i])));
            Glow? acceptor = direct[i] is { } light ? new(light, directBackground) : null;

            // A direct channel that is dark beside a high FRET was not recorded.
            bool recorded = acceptor?.Dye.End > 0 || !(donor.Transfer.Last?.Level > SureTransfer || donor.Transfer.Drops);
            return new Seen(donor, recorded ? acceptor : null, Laser(spots[i]));
        });
    }

    private SpotHistory History(Seen spot, NoTransfer dark, LowLevel low)
    {
        (DonorHistory donor, Transfer transfer) = (spot.Donor, spot.Donor.Transfer);
        if (spot.Direct is { } direct)
        {
            return new(donor, direct.Dark, direct.Dye.Bleach, spot.Laser) { DirectFloor = direct.Floor.Donor };
        }

        Dye acceptor = transfer.Follow(dark.Level, dark.Spread);
        int? answer = transfer.AliveAt;

        // A spot that is low from the start has no acceptor, if that level is known. So has one that a later laser finds dark.
        bool isGone = spot.Laser?.AsSpan(Math.Max(acceptor.End, answer ?? 0)).Contains(true) == true;
        bool bleaches = acceptor.Bleach is not null && (dark.IsKnown || (acceptor.End > 0 && transfer.Last?.Level <= NoTransfer.Usual))
            && (isGone || low.IsBleaching(transfer, acceptor));

        // Blinks lie where the spot's own dark level does, which is known better than the movie's. A tail that is kept is not masked.
        bool[] blinks = transfer.Follow(dark.Level, dark.OwnSpread, clear: 2).WithEdges(transfer.At, transfer.Noise);
        bool[] edged = acceptor.WithEdges(transfer.At, transfer.Noise);
        bool isReal = low.IsRealFor(transfer, acceptor);
        for (int t = 0; t < blinks.Length; t++)
        {
            blinks[t] = edged[t] && ((bleaches && t >= acceptor.End - 1) || (blinks[t] && !isReal && t < acceptor.End));
        }

        double doubtful = leakage is not null ? double.NegativeInfinity : dark.IsKnown ? dark.Level + NoTransfer.Usual : SureTransfer;
        bool endsLow = acceptor.Bleach is not null || (transfer.Drops && transfer.IsLastLongest && transfer.Last!.Level < doubtful);
        bool isDoubtful = endsLow && !bleaches && !low.IsReal && answer is null;
        return new(donor, blinks, bleaches ? acceptor.Bleach : null, spot.Laser) { Doubtful = isDoubtful ? transfer.Last : null };
    }

    /// <summary>The end of the last stretch of its own laser in which the acceptor shines. It cannot have bleached before that stretch.</summary>
    private static int? LastAnswer(TimeTrace trace, Glow glow, bool[]? laser)
    {
        double least = glow.Floor.Acceptor + (LeastAnswer * glow.Brightness);
        bool Shines((int Start, int End) run) => run.End - run.Start >= Intensity.FewestFrames
            && trace.Acceptor!.At([.. Enumerable.Range(run.Start, Math.Min(run.End - run.Start, Intensity.ShortestStay))]).Median() > least;
        return Intensity.Runs(laser?.Length ?? 0, t => laser![t]).Where(Shines).Select(run => (int?)run.End).LastOrDefault();
    }

    private TResult[] Map<T, TResult>(T[] items, Func<T, TResult> job)
    {
        var results = new TResult[items.Length];
        workers.For(items.Length, i => results[i] = job(items[i]));
        return results;
    }

    private sealed record Seen(DonorHistory Donor, Glow? Direct, bool[]? Laser);
}
