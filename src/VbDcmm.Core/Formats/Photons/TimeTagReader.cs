using PureHDF;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Photons;

/// <summary>Bluelake's time tags: for each colour a list of nanoseconds. Green is detector 0, red 1 and blue 2.</summary>
internal sealed class TimeTagReader(PhotonSource source, IH5Group root)
{
    public const string Group = "Photon Time Tags";

    private static readonly string[] Colours = ["Green", "Red", "Blue"];

    public List<PhotonStream> Read()
    {
        var lists = new Hdf5Lists(source);
        List<long> times = [];
        List<byte> numbers = [];
        for (byte detector = 0; detector < Colours.Length; detector++)
        {
            IH5Dataset? tags = Hdf5Lists.Find(root, $"{Group}/{Colours[detector]}");
            for (long done = 0; tags is not null && done < lists.CountOf(tags); done += Hdf5Lists.AtOnce)
            {
                times.AddRange(lists.Part(tags, done));
            }

            numbers.AddRange(Enumerable.Repeat(detector, times.Count - numbers.Count));
        }

        (long[] ticks, byte[] detectors) = ([.. times], [.. numbers]);
        Array.Sort(ticks, detectors);
        var photons = new PhotonCollector(source, new() { TickTime = 1e-9 }, ticks.Length);
        for (int photon = 0; photon < ticks.Length; photon++)
        {
            // They count from 1970, which would cost a double its last digits.
            photons.Add(ticks[photon] - ticks[0], detectors[photon]);
        }

        return photons.Finish(source.Name, []);
    }
}
