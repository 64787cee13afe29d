using System.Runtime.CompilerServices;
using VbDcmm.Instruments.Photons;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Cleaning.Photons;

/// <summary>One molecule's run of photons within a recording, without its end, and the background at that time.</summary>
internal readonly record struct PhotonRun(int Start, int End, PhotonBackground Background);

/// <summary>The molecules of one recording, and what is to be said of the search.</summary>
internal sealed record FoundBursts(string Name, IReadOnlyList<PhotonStream> Bursts, ValueList<string> Warnings) : IAnalysisResult;

/// <summary>
/// Finds the molecules in a recording of photons. Diffusing ones are found by their times alone, so no colour is favoured.
/// </summary>
internal static class BurstSearch
{
    /// <summary>Where bursts fill more of a recording than this, about a fifth of them hold two molecules.</summary>
    public const double CrowdedShare = 0.1;

    public const string NoBursts = nameof(NoBursts);

    // However long a burst is, it may be one slow molecule.
    private const double MostPairChance = 0.5;

    private const int CancellationStride = 1 << 20;

    /// <summary>A stream that is one molecule's already is only corrected, and kept if it has enough photons.</summary>
    public static FoundBursts Run(PhotonStream stream, BurstSettings settings, CancellationToken cancellation = default)
    {
        settings.Checked();
        List<string> warnings = [];
        if (!stream.HasTwoLasers && (settings.DirectExcitation > 0 || settings.DualChannel))
        {
            throw new VbDcmmException(
                "OneLaser", stream.Name, "It has no photons under a second laser, which -DualChannel and -DirectExcitation need.",
                "Leave them out.");
        }

        if (stream.TickTime is null && (settings.Background is not null || settings.DeadTime > 0 || !stream.IsBurst || settings.Immobilized))
        {
            throw new VbDcmmException("NoTickTime", stream.Name, "It has no tick time, so its photons have no rate.",
                "Give -TickTime on import.");
        }

        if (stream.IsBurst && !settings.Immobilized)
        {
            PhotonStream corrected = stream with
            {
                Corrections = settings.Corrections,
                Background = settings.GivenBackground ?? stream.Background,
                Warnings = ValueList<string>.Empty,
            };

            // One burst has too few photons to show afterpulses, so they are left to the fit, which has them all.
            PhotonStream[] kept = stream.PhotonCount < settings.MinPhotonCount ? []
                : settings.DeadTime is null ? [corrected]
                : Afterpulses.Clear([corrected], settings.DeadTime).Bursts;
            return new(stream.Name, kept, ValueList<string>.Empty);
        }

        List<PhotonRun> runs = stream.PhotonCount < settings.MinPhotonCount || stream.Duration == 0 ? []
            : settings.Immobilized ? LitStretches.Find(stream, settings, warnings, cancellation)
            : Diffusing(stream, settings, warnings, cancellation);
        double arrivalRate = settings.Immobilized ? 0 : runs.Count / stream.Duration;
        runs.RemoveAll(run => run.End - run.Start < settings.MinPhotonCount);
        if (runs.Count == 0)
        {
            throw new VbDcmmException(
                NoBursts,
                stream.Name,
                Invariant($"It has no molecule with {settings.MinPhotonCount} photons."),
                settings.Immobilized ? "Leave it out."
                    : "Lower -Threshold or -MinPhotonCount; for a molecule on a surface, give -Immobilized.");
        }

        PhotonStream Cut(PhotonRun run, int index) => stream.Slice(run.Start..run.End) with
        {
            Name = settings.Immobilized && runs.Count == 1 ? stream.Name : Invariant($"{stream.Name}/{index + 1}"),
            IsBurst = true,
            Background = run.Background,
            Corrections = settings.Corrections,

            // Another molecule overlaps it if that arrives within its length before or after its start.
            PairChance = Math.Min(MostPairChance,
                1 - Math.Exp(-2 * arrivalRate * (stream.Ticks[run.End - 1] - stream.Ticks[run.Start]) * stream.Tick)),
        };
        (PhotonStream[] bursts, string? afterpulses) = Afterpulses.Clear([.. runs.Select(Cut)], settings.DeadTime);
        return new(stream.Name, bursts, new([.. warnings.Append(afterpulses).OfType<string>()]));
    }

    private static List<PhotonRun> Diffusing(PhotonStream stream, BurstSettings settings, List<string> warnings,
        CancellationToken cancellation)
    {
        var background = new BackgroundRates(stream, settings, cancellation);
        List<PhotonRun> Search(PhotonChannel from, PhotonChannel to) => Slide(stream, settings, background, from, to, cancellation);
        List<PhotonRun> runs = settings.DualChannel
            ? Intersect(Search(PhotonChannel.Donor, PhotonChannel.Acceptor),
                Search(PhotonChannel.DirectAcceptor, PhotonChannel.DirectAcceptor))
            : Search(PhotonChannel.Donor, PhotonChannel.DirectAcceptor);
        double filled = runs.Sum(run => (double)(stream.Ticks[run.End - 1] - stream.Ticks[run.Start])) * stream.Tick / stream.Duration;
        if (filled > CrowdedShare)
        {
            warnings.Add(Invariant($"Bursts fill {100 * filled:F0}% of its time, so many hold two molecules, which looks like a transition. ")
                + "Raise -Threshold or -MinRate, or dilute the sample; for a molecule on a surface, give -Immobilized.");
        }

        return runs;
    }

    /// <summary>A burst is a run of windows that are all brief enough. Runs that share photons are one burst.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<PhotonRun> Slide(
        PhotonStream stream, BurstSettings settings, BackgroundRates background, PhotonChannel from, PhotonChannel to,
        CancellationToken cancellation)
    {
        ReadOnlySpan<long> ticks = stream.Ticks.Span;
        ReadOnlySpan<PhotonChannel> channels = stream.Channels.Span;
        double[] longest = Array.ConvertAll(
            background.Sums(from, to),
            rate => (settings.Window - 1) / (Math.Max(settings.Threshold * rate, settings.MinRate) * stream.Tick));
        Queue<int> window = new(settings.Window);
        List<PhotonRun> runs = [];
        for (int photon = 0; photon < ticks.Length; photon++)
        {
            if (photon % CancellationStride == 0)
            {
                cancellation.ThrowIfCancellationRequested();
            }

            if (channels[photon].Pooled() < from || channels[photon].Pooled() > to)
            {
                continue;
            }

            window.Enqueue(photon);
            if (window.Count == settings.Window && window.Dequeue() is var start
                && ticks[photon] - ticks[start] <= longest[background.PeriodOf(ticks[start])])
            {
                if (runs.Count > 0 && start < runs[^1].End)
                {
                    runs[^1] = runs[^1] with { End = photon + 1 };
                }
                else
                {
                    runs.Add(new(start, photon + 1, background.At(ticks[start])));
                }
            }
        }

        double GapAt(PhotonRun run) => longest[background.PeriodOf(stream.Ticks[run.Start])] / (settings.Window - 1);
        return runs.ConvertAll(run => Trim(stream, run, from, to, GapAt(run)));
    }

    /// <summary>
    /// A bright burst's last window reaches on to a stray photon or two, whose colour would pass for a transition.
    /// So each end gives up the photons that, taken together, come more slowly than one in <paramref name="longestGap"/> ticks.
    /// </summary>
    private static PhotonRun Trim(PhotonStream stream, PhotonRun run, PhotonChannel from, PhotonChannel to, double longestGap)
    {
        int[] own = [.. Enumerable.Range(run.Start, run.End - run.Start)
            .Where(photon => stream.Channels[photon].Pooled() >= from && stream.Channels[photon].Pooled() <= to)];
        double Lag(int place) => stream.Ticks[own[place]] - stream.Ticks[own[0]] - (place * longestGap);
        int first = Enumerable.Range(0, own.Length / 2).MaxBy(Lag), last = Enumerable.Range(first, own.Length - first).MinBy(Lag);
        return run with { Start = own[first], End = own[last] + 1 };
    }

    private static List<PhotonRun> Intersect(List<PhotonRun> first, List<PhotonRun> second)
    {
        List<PhotonRun> both = [];
        for (int i = 0, j = 0; i < first.Count && j < second.Count;)
        {
            (int start, int end) = (Math.Max(first[i].Start, second[j].Start), Math.Min(first[i].End, second[j].End));
            if (start < end)
            {
                both.Add(first[i] with { Start = start, End = end });
            }

            (i, j) = first[i].End <= second[j].End ? (i + 1, j) : (i, j + 1);
        }

        return both;
    }
}
