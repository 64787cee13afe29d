using System.Runtime.CompilerServices;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Photons;

/// <summary>Takes a file's photons one by one, checks their order, and makes streams of them. A photon takes nine bytes.</summary>
internal sealed class PhotonCollector
{
    // Electronics with several inputs may write nearly simultaneous photons out of turn. Anything further back is a broken clock.
    private const int MostOvertaken = 8;

    private readonly PhotonSource source;
    private readonly ChannelMap map;
    private readonly long[] onDetector = new long[ChannelMap.DetectorCount];
    private readonly long[] ticks;
    private readonly PhotonChannel[] channels;
    private int start, count, reordered;

    /// <param name="source">The file.</param>
    /// <param name="map">Its channels.</param>
    /// <param name="capacity">The most photons that can come. Memory that is never written costs nothing.</param>
    public PhotonCollector(PhotonSource source, ChannelMap map, long capacity)
    {
        (this.source, this.map) = (source, map);
        int size = capacity <= Array.MaxLength ? (int)capacity : throw ReadLimits.Exceeded(source.Path, "photons", Array.MaxLength);
        ticks = GC.AllocateUninitializedArray<long>(size);
        channels = GC.AllocateUninitializedArray<PhotonChannel>(size);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long tick, int detector, long phase)
    {
        onDetector[detector]++;
        int place = count > start && tick < ticks[count - 1] ? MakeRoom(tick) : count;
        ticks[place] = tick;
        channels[place] = map.ChannelOf(detector, phase);
        count++;
    }

    /// <summary>The photons that have come since the last stream was taken.</summary>
    public PhotonStream Take(string name, double? tickTime)
    {
        var stream = new PhotonStream(name, ticks.AsMemory(start..count), channels.AsMemory(start..count))
        {
            Source = source.Path,
            TickTime = tickTime,
            HasTwoLasers = map.HasTwoLasers,
            Condition = string.IsNullOrEmpty(source.Options.Condition) ? null : source.Options.Condition,
            Replicate = string.IsNullOrEmpty(source.Options.Replicate) ? null : source.Options.Replicate,
            Variables = source.Options.Variables,
        };
        start = count;
        return stream;
    }

    /// <summary>What is to be said of all the photons so far.</summary>
    public IEnumerable<string> Warnings()
    {
        int[] used = [.. Enumerable.Range(0, onDetector.Length).Where(detector => onDetector[detector] > 0)];
        string found = string.Join(", ", used.Take(16).Select(detector => Invariant($"{onDetector[detector]} on detector {detector}")));
        PhotonChannel[] colours = [.. used.Select(map.ColourOf)];
        if (used.Length > 0 && !(colours.Contains(PhotonChannel.Donor) && colours.Contains(PhotonChannel.Acceptor)))
        {
            yield return $"The donor or the acceptor has no photons ({found}). Check -DonorDetector and -AcceptorDetector.";
        }
        else if (colours.Contains(PhotonChannel.Other))
        {
            yield return $"Some photons are neither the donor's nor the acceptor's, and are not analysed ({found}). "
                + "-DonorDetector and -AcceptorDetector take several numbers.";
        }

        if (reordered > 0)
        {
            yield return Invariant($"{reordered} photon(s) were stored just after later ones, and were put in order of time.");
        }
    }

    private int MakeRoom(long tick)
    {
        int place = count;
        for (; place > start && tick < ticks[place - 1]; place--)
        {
            if (count - place == MostOvertaken)
            {
                throw source.Damaged(Invariant($"Its clock runs backwards at photon {count + 1}."));
            }

            (ticks[place], channels[place]) = (ticks[place - 1], channels[place - 1]);
        }

        reordered++;
        return place;
    }
}
