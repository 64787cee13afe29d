using System.Runtime.CompilerServices;
using VbDcmm.Formats.Photons.Lasers;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Photons;

/// <summary>Takes a file's photons one by one, puts them in order, and makes streams of them.</summary>
internal sealed class PhotonCollector
{
    public const int SyncInput = -1, LastDetector = ushort.MaxValue;

    // Electronics with several inputs may write photons out of turn. If each overtakes more than this many on average, the clock was reset.
    private const int MostOvertaken = 8;

    private readonly PhotonSource source;
    private readonly PhotonSetup setup;
    private readonly long[] ticks;
    private readonly byte[] places;
    private readonly int[] nanotimes;
    private readonly List<int> burstEnds = [], numbers = [];
    private readonly long[] onDetector = new long[byte.MaxValue];

    // For each detector's number, one more than its place among those seen so far.
    private readonly byte[] placeOf = new byte[LastDetector + 2];
    private int start, count, reordered;
    private long overtaken;

    /// <param name="source">The file.</param>
    /// <param name="setup">What it says of itself.</param>
    /// <param name="capacity">The most photons that can come. Memory that is never written costs nothing.</param>
    public PhotonCollector(PhotonSource source, PhotonSetup setup, long capacity)
    {
        (this.source, this.setup) = (source, setup);
        int size = capacity <= Array.MaxLength ? (int)capacity : throw ReadLimits.Exceeded(source.Path, "photons", Array.MaxLength);
        ticks = GC.AllocateUninitializedArray<long>(size);
        places = GC.AllocateUninitializedArray<byte>(size);
        nanotimes = GC.AllocateUninitializedArray<int>(setup.HasNanotimes ? size : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long tick, long detector, int nanotime = 0)
    {
        int place = detector is >= SyncInput and <= LastDetector && placeOf[detector + 1] > 0 ? placeOf[detector + 1] - 1 : AddDetector(detector);
        onDetector[place]++;
        int photon = count > start && tick < ticks[count - 1] ? MakeRoom(tick) : count;
        ticks[photon] = tick;
        places[photon] = (byte)place;
        if (nanotimes.Length > 0)
        {
            nanotimes[photon] = nanotime;
        }

        count++;
    }

    /// <summary>The photons since the last call are one molecule's. The next may have a clock of its own.</summary>
    public void EndBurst()
    {
        burstEnds.Add(count);
        start = count;
    }

    /// <summary>The whole recording, or each burst. The first stream carries what is to be said of them all.</summary>
    public List<PhotonStream> Finish(string name, List<string> warnings)
    {
        Detector[] detectors = [.. numbers.Select(number => new Detector(number, ColourOf(number), source.Options.SecondAcceptorDetectors.Contains(number)))];
        DetectedPhotons photons = new DetectedPhotons(ticks, places, nanotimes, detectors).Part(..count);
        PhotonSetup known = setup with { TickTime = source.TickTime(setup.TickTime, warnings) };
        bool isOneColour = !detectors.Any(one => one.Colour == PhotonChannel.Donor) || !detectors.Any(one => one.Colour == PhotonChannel.Acceptor);
        WarnOfDetectors(detectors, isOneColour, warnings);
        if (reordered > 0)
        {
            warnings.Add(Invariant($"{reordered} photon(s) were stored after later ones, and were put in order of time."));
        }

        LaserTiming timing = new LaserChoice(source, known, photons, warnings).Choose(mayLook: !isOneColour);
        PhotonChannel[] channels = timing.Channels(photons, source.Cancellation);
        PhotonOptions options = source.Options;
        var whole = new PhotonStream(name, photons.Ticks, channels)
        {
            Source = source.Path,
            TickTime = known.TickTime,
            HasTwoLasers = timing.Windows is not null || options.DirectAcceptorDetectors.Length > 0,
            IsOneColour = isOneColour,
            HasSecondAcceptor = detectors.Any(detector => detector.IsSecondAcceptor),
            Turns = timing.Turns,
            Condition = string.IsNullOrEmpty(options.Condition) ? null : options.Condition,
            Replicate = string.IsNullOrEmpty(options.Replicate) ? null : options.Replicate,
            Variables = options.Variables,
        };

        // With the donor's laser always on, the donor's photons measure how long each turn lasts.
        whole = whole with { DonorLaserInDirect = timing.DonorStaysOn ? (double)whole.DirectDonorCount / Math.Max(1, whole.DonorCount) : 0 };
        List<PhotonStream> streams = burstEnds.Count == 0 ? [whole] : [.. burstEnds.Select((_, burst) => Burst(whole, burst))];
        streams[0] = streams[0] with { Phases = timing.Phases(known.NanotimeUnit), Warnings = new([.. warnings]) };
        return streams;
    }

    private PhotonStream Burst(PhotonStream whole, int burst)
    {
        Range photons = (burst == 0 ? 0 : burstEnds[burst - 1])..burstEnds[burst];
        return whole.Part(photons) with { Name = Invariant($"{whole.Name}/{burst + 1}"), IsBurst = true };
    }

    private PhotonChannel ColourOf(int detector)
    {
        PhotonOptions given = source.Options;
        return given.DirectAcceptorDetectors.Contains(detector) ? PhotonChannel.DirectAcceptor
            : given.DonorDetectors?.Contains(detector) == true ? PhotonChannel.Donor
            : given.AcceptorDetectors?.Contains(detector) == true || given.SecondAcceptorDetectors.Contains(detector) ? PhotonChannel.Acceptor
            : given.AcceptorDetectors is null && !setup.IsOneColour && setup.Acceptors.Contains(detector) ? PhotonChannel.Acceptor
            : given.DonorDetectors is null && (setup.IsOneColour || setup.Donors.Contains(detector)) ? PhotonChannel.Donor
            : PhotonChannel.Other;
    }

    private void WarnOfDetectors(Detector[] detectors, bool isOneColour, List<string> warnings)
    {
        IEnumerable<int> byNumber = Enumerable.Range(0, detectors.Length).OrderBy(place => numbers[place]).Take(16);
        string found = string.Join(", ", byNumber.Select(place => Invariant($"{onDetector[place]} on detector {numbers[place]}")));
        if (isOneColour)
        {
            string cause = setup.IsOneColour ? "It says that all its detectors see one colour" : "The donor or the acceptor has no photons";
            warnings.Add($"{cause} ({found}), so it has no FRET efficiency. If it has two colours, give -DonorDetector and -AcceptorDetector.");
        }
        else if (detectors.Any(detector => detector.Colour == PhotonChannel.Other))
        {
            warnings.Add($"Some photons are neither the donor's nor the acceptor's, and are not analysed ({found}). "
                + "-DonorDetector and -AcceptorDetector take several numbers, and -SecondAcceptorDetector a third colour.");
        }

        if (source.Options.SecondAcceptorDetectors.Length > 0 && !detectors.Any(detector => detector.IsSecondAcceptor))
        {
            warnings.Add($"The second acceptor has no photons ({found}), so it has two colours. Check -SecondAcceptorDetector.");
        }
    }

    private int AddDetector(long number)
    {
        if (number is < SyncInput or > LastDetector)
        {
            throw source.Damaged(Invariant($"Photon {count + 1} has the detector {number}."));
        }

        numbers.Add(numbers.Count < byte.MaxValue ? (int)number : throw ReadLimits.Exceeded(source.Path, "detectors", byte.MaxValue));
        placeOf[number + 1] = (byte)numbers.Count;
        return numbers.Count - 1;
    }

    private int MakeRoom(long tick)
    {
        int photon = count;
        while (photon > start && tick < ticks[photon - 1])
        {
            photon--;
        }

        int later = count - photon;
        overtaken += later;
        if (overtaken > (long)MostOvertaken * count)
        {
            throw source.Damaged(Invariant($"Its clock runs backwards by photon {count + 1}."));
        }

        Array.Copy(ticks, photon, ticks, photon + 1, later);
        Array.Copy(places, photon, places, photon + 1, later);
        if (nanotimes.Length > 0)
        {
            Array.Copy(nanotimes, photon, nanotimes, photon + 1, later);
        }

        reordered++;
        return photon;
    }
}
