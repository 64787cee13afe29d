using MathNet.Numerics.Statistics;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Photons;

/// <summary>Makes a stream of photons that come as numbers, from any source.</summary>
internal static class PhotonArrays
{
    /// <summary>
    /// A recording's brightest moments are at least this many times as bright as its usual ones. For a molecule that glows steadily
    /// chance gives 3, and for one whose levels differ twofold in brightness 4 to 5.
    /// </summary>
    public const double RecordingContrast = 6;

    // Seconds. No recording is shorter, and few passages through a focus come near it.
    private const double ShortestRecording = 0.1;

    private const int RunPhotons = 10;

    /// <param name="source">The name and the settings.</param>
    /// <param name="ticks">When each photon came, in any order.</param>
    /// <param name="detectors">Each one's detector.</param>
    /// <param name="isBurst">Whether they are one molecule's; null to tell it from their brightness.</param>
    public static PhotonStream Read(PhotonSource source, long[] ticks, long[] detectors, bool? isBurst)
    {
        if (ticks.Length != detectors.Length || ticks.Length == 0)
        {
            throw new VbDcmmException(
                "InvalidPhotons",
                source.Name,
                Invariant($"It has {ticks.Length} times and {detectors.Length} detectors."),
                "Give one of each for every photon.");
        }

        // Lists of different detectors may simply have been joined.
        var photons = new PhotonCollector(source, new(), ticks.Length);
        foreach (int photon in Enumerable.Range(0, ticks.Length).OrderBy(photon => ticks[photon]))
        {
            photons.Add(ticks[photon], detectors[photon]);
        }

        int falls = Enumerable.Range(1, ticks.Length - 1).Count(photon => ticks[photon] < ticks[photon - 1] && detectors[photon] == detectors[photon - 1]);
        List<string> warnings = falls == 0 ? []
            : [Invariant($"Its times run backwards {falls} time(s), and were sorted. If they are those of several molecules, give each its own call.")];
        PhotonStream stream = photons.Finish(source.Name, warnings)[0];
        return stream with { Source = null, IsBurst = isBurst ?? IsOneMolecule(stream) };
    }

    private static bool IsOneMolecule(PhotonStream stream)
    {
        if (stream.PhotonCount <= RunPhotons || (stream.TickTime is not null && stream.Duration < ShortestRecording))
        {
            return true;
        }

        double[] runs =
            [.. Enumerable.Range(RunPhotons, stream.PhotonCount - RunPhotons).Select(end => (double)(stream.Ticks[end] - stream.Ticks[end - RunPhotons]))];

        // The run in which a moment picked at random falls.
        double usual = runs.Sum(run => run * run) / runs.Sum();
        return !(usual >= RecordingContrast * runs.Quantile(0.01));
    }
}
