using MathNet.Numerics.Statistics;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Cleaning.Photons;

/// <summary>
/// The stretches in which both dyes of an immobilised molecule are lit. The photons are binned, and judged as a camera's trace is.
/// </summary>
internal static class LitStretches
{
    /// <summary>The photons in a bin while the molecule is bright: its light is then known to 10%, and its FRET to 0.05.</summary>
    public const int BinPhotons = 100;

    // The molecule's brightness is that of this quantile of the runs of photons, as a long dark end may hold most of them.
    private const double BrightQuantile = 0.1;

    // A background is measured only from this many dark bins.
    private const int FewestDarkBins = 4;

    public static List<PhotonRun> Find(PhotonStream stream, BurstSettings settings, List<string> warnings, CancellationToken cancellation)
    {
        if (stream.PhotonCount <= Intensity.FewestFrames * BinPhotons)
        {
            throw new VbDcmmException(
                "TooFewPhotons", stream.Name, $"It has too few photons to tell when a dye is dark ({stream.PhotonCount}).",
                "Leave it out.");
        }

        double binTime = stream.Tick * Math.Max(1, Enumerable.Range(1, (stream.PhotonCount - 1) / BinPhotons)
            .Select(run => (double)(stream.Ticks[run * BinPhotons] - stream.Ticks[(run - 1) * BinPhotons])).Quantile(BrightQuantile));
        var bins = new PhotonBins(stream, binTime);
        TimeTrace trace = bins.ToTrace();
        TimeTrace net = settings.GivenBackground is { } given ? trace.Subtract(_ => new(given.Donor * binTime, given.Acceptors * binTime))
            : trace;
        var reader = new HistoryReader(settings.Leakage, subtracted: settings.Background is not null, new(threads: 1, cancellation), _ => { });
        SpotHistory dyes = reader.Read([new(trace, net, new(net.Donor!, net.Acceptor))])[0];
        if (dyes.Doubt is not null)
        {
            warnings.Add(FormattableString.Invariant($"In frames of {binTime:G2} s: {dyes.Doubt} -Background and -Leakage help to tell."));
        }

        PhotonBackground background = settings.GivenBackground ?? Measure(trace, dyes, binTime, warnings);
        background = settings.GivenBackground is null && stream.HasSecondAcceptor ? WithAcceptorsApart(background, stream, bins, dyes) : background;

        // A bin beside a dark one may be dark in part.
        bool Dark(int bin) => bin >= 0 && bin < trace.FrameCount && (bin < dyes.Start || bin >= dyes.End || dyes[bin] != Shows.BothDyes);
        bool Lit(int bin) => bin < trace.FrameCount && !Dark(bin - 1) && !Dark(bin) && !Dark(bin + 1);
        List<PhotonRun> runs = [];
        for (int bin = 0, start = 0; bin <= trace.FrameCount; bin++)
        {
            if (!Lit(bin))
            {
                runs.AddRange(start < bin ? [new(bins.FirstPhoton(start), bins.FirstPhoton(bin), background)] : []);
                start = bin + 1;
            }
        }

        return runs;
    }

    /// <summary>The bins pool both acceptors, so their photons in the dark are counted again.</summary>
    private static PhotonBackground WithAcceptorsApart(PhotonBackground pooled, PhotonStream stream, PhotonBins bins, SpotHistory dyes)
    {
        bool[] dark = dyes.Donor.Dark;
        double Count(PhotonChannel channel) => Enumerable.Range(1, dark.Length - 2).Where(bin => dark[bin - 1] && dark[bin] && dark[bin + 1])
            .Sum(bin => stream.Channels.Span[bins.FirstPhoton(bin)..bins.FirstPhoton(bin + 1)].ToArray().Count(found => found == channel));
        double second = Count(PhotonChannel.SecondAcceptor), share = second / Math.Max(1, second + Count(PhotonChannel.Acceptor));
        return pooled with { Acceptor = (1 - share) * pooled.Acceptor, SecondAcceptor = share * pooled.Acceptor };
    }

    private static PhotonBackground Measure(TimeTrace trace, SpotHistory dyes, double binTime, List<string> warnings)
    {
        double? Rate(FrameSeries? counts, bool[] dark)
        {
            double[] unlit = [.. Enumerable.Range(1, trace.FrameCount - 2)
                .Where(bin => counts is not null && dark[bin - 1] && dark[bin] && dark[bin + 1]).Select(bin => counts![bin])];
            return unlit.Length < FewestDarkBins ? null : unlit.Average() / binTime;
        }

        if (Rate(trace.Donor, dyes.Donor.Dark) is not double donor)
        {
            warnings.Add("Its donor is never dark for long, so no background was found or allowed for. Give -Background.");
            return default;
        }

        return new(donor, Rate(trace.Acceptor, dyes.Donor.Dark) ?? 0, Rate(trace.DirectAcceptor, dyes.AcceptorDark) ?? 0);
    }
}
