using System.Runtime.CompilerServices;
using PureHDF;
using VbDcmm.Formats.Photons.Lasers;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Photons;

/// <summary>Photon-HDF5 (Ingargiola et al., 2016): one stream for each spot, with steady, alternating or pulsed lasers.</summary>
internal sealed class PhotonHdf5Reader(PhotonSource source, IH5Group root)
{
    private const string SpotPrefix = "photon_data", Specs = "measurement_specs", DetectorSpecs = $"{Specs}/detectors_specs";

    private readonly Hdf5Lists lists = new(source);

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F'];

    public static IH5Group[] Spots(IH5Group root) =>
    [
        .. from spot in root.Children().OfType<IH5Group>()
           where spot.Name.StartsWith(SpotPrefix, StringComparison.Ordinal) && spot.LinkExists("timestamps")
           orderby spot.Name.Length, spot.Name
           select spot,
    ];

    public List<PhotonStream> Read()
    {
        IH5Group[] spots = Spots(root);
        return spots.Length == 0
            ? throw source.Unknown("It is HDF5, but has no /photon_data/timestamps.")
            : [.. spots.Select(spot => Read(spot, spots.Length == 1 ? source.Name : $"{source.Name}/spot{spot.Name[SpotPrefix.Length..]}"))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PhotonStream Read(IH5Group spot, string name)
    {
        IH5Dataset times = Hdf5Lists.Find(spot, "timestamps") ?? throw source.Damaged("Its timestamps are no list of numbers.");
        IH5Dataset? detectors = Hdf5Lists.Find(spot, "detectors"), nanotimes = Hdf5Lists.Find(spot, "nanotimes");
        long count = lists.CountOf(times);
        if (new[] { detectors, nanotimes }.Any(column => column is not null && lists.CountOf(column) != count))
        {
            throw source.Damaged("Its timestamps, detectors and nanotimes differ in number.");
        }

        PhotonSetup setup = SetupOf(spot, hasNanotimes: nanotimes is not null);
        Dictionary<long, Delay> delays = Delays(setup.NanotimeUnit);
        double syncPeriod = setup.TickTime / setup.NanotimeUnit ?? 0;
        long[] markers = [.. Markers(spot)];
        var photons = new PhotonCollector(source, setup, count);
        for (long done = 0; done < count; done += Hdf5Lists.AtOnce)
        {
            long[] ticks = lists.Part(times, done);
            long[] numbers = detectors is null ? new long[ticks.Length] : lists.Part(detectors, done);
            long[]? delayed = nanotimes is null ? null : lists.Part(nanotimes, done);
            for (int i = 0; i < ticks.Length; i++)
            {
                double nanotime = delayed?[i] ?? 0;
                if (delays.Count > 0 && delays.TryGetValue(numbers[i], out Delay delay))
                {
                    // A photon that now lies before the sync pulse belongs to the end of the period.
                    nanotime = (nanotime - delay.Offset) * delay.Scale;
                    nanotime += nanotime < 0 ? syncPeriod : 0;
                }

                if (markers.Length == 0 || !markers.Contains(numbers[i]))
                {
                    photons.Add(ticks[i], numbers[i], (int)Math.Clamp(nanotime, 0, int.MaxValue));
                }
            }
        }

        return photons.Finish(name, [])[0];
    }

    private PhotonSetup SetupOf(IH5Group spot, bool hasNanotimes)
    {
        int[]? Colour(int channel) => lists.Numbers(spot, Invariant($"{DetectorSpecs}/spectral_ch{channel}"))?.Select(id => (int)id).ToArray();
        double[]? Window(int laser) => lists.Numbers(spot, Invariant($"{Specs}/alex_excitation_period{laser}")) is { Length: >= 2 } edges ? edges : null;
        double? Positive(IH5Group group, string path) => lists.Number(group, path) is double value and > 0 ? value : null;

        double? period = lists.Number(spot, $"{Specs}/alex_period") is double ticks and >= 2 ? ticks : null;
        double[]? alternated = lists.Numbers(root, "setup/excitation_alternated");
        double[]? steady = lists.Numbers(root, "setup/excitation_cw");
        string type = Hdf5Lists.Text(spot, $"{Specs}/measurement_type");
        bool isPax = alternated is [0, not 0] || type.Contains("PAX", StringComparison.OrdinalIgnoreCase);
        bool isAlex = alternated is [not 0, not 0] || type.Contains("ALEX", StringComparison.OrdinalIgnoreCase);
        bool partsOtherwise = lists.Numbers(spot, $"{DetectorSpecs}/polarization_ch2") is not null
            || lists.Numbers(spot, $"{DetectorSpecs}/split_ch2") is not null;
        double? colours = lists.Number(root, "setup/num_spectral_ch");
        return new()
        {
            TickTime = Positive(spot, "timestamps_specs/timestamps_unit"),
            Donors = Colour(1) ?? [0],
            Acceptors = Colour(2) ?? [1],
            IsOneColour = Colour(2) is null && (colours == 1 || (colours is null && partsOtherwise)),
            HasNanotimes = hasNanotimes,
            NanotimeUnit = Positive(spot, "nanotimes_specs/tcspc_unit") ?? Positive(root, "setup/detectors/tcspc_unit"),
            Period = period,
            Offset = lists.Number(spot, $"{Specs}/alex_offset") ?? 0,
            Windows = (Window(1), Window(2)) is ({ } donor, { } acceptor) ? new LaserWindows(donor, acceptor) : null,

            // Some files of pulsed lasers give their repetition period as alex_period too.
            IsPulsed = hasNanotimes && (period is null || steady?.All(value => value == 0) == true),
            ClaimsTwoLasers = isPax || isAlex || period is not null || Window(1) is not null,
            DonorStaysOn = isPax ? true : isAlex ? false : null,
        };
    }

    /// <summary>Records with these numbers are signals from a scanner or the like.</summary>
    private IEnumerable<long> Markers(IH5Group spot) => Enumerable.Range(1, byte.MaxValue)
        .Select(kind => lists.Numbers(spot, Invariant($"{DetectorSpecs}/non_photon_id{kind}")))
        .TakeWhile(numbers => numbers is not null)
        .SelectMany(numbers => numbers!.Select(number => (long)number));

    /// <summary>For each detector whose nanotimes have an origin or a unit of their own.</summary>
    private Dictionary<long, Delay> Delays(double? unit)
    {
        double[]? offsets = lists.Numbers(root, "setup/detectors/tcspc_offset"), units = lists.Numbers(root, "setup/detectors/tcspc_unit");
        Dictionary<long, Delay> delays = [];
        double[] numbers = lists.Numbers(root, "setup/detectors/id") ?? [.. Enumerable.Range(0, (offsets ?? units)?.Length ?? 0).Select(i => (double)i)];
        for (int i = 0; i < numbers.Length; i++)
        {
            var delay = new Delay(offsets?.ElementAtOrDefault(i) ?? 0, units?.ElementAtOrDefault(i) / unit is double scale and > 0 ? scale : 1);
            if (delay != new Delay(0, 1))
            {
                delays[(long)numbers[i]] = delay;
            }
        }

        return delays;
    }

    private readonly record struct Delay(double Offset, double Scale);
}
