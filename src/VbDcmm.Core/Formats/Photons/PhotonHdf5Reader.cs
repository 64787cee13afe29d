using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.Selections;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Photons;

/// <summary>Photon-HDF5 (Ingargiola et al., 2016): one stream for each spot, with steady, alternating or pulsed lasers.</summary>
internal sealed class PhotonHdf5Reader(PhotonSource source, IH5Group root)
{
    private const string SpotPrefix = "photon_data";
    private const int PhotonsAtOnce = 1 << 20;

    // Real timestamps pack to one or two bytes each. A file that claims far more photons than this for each byte is damaged.
    private const int MostPhotonsPerByte = 25;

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

    private static IH5Dataset? Find(IH5Group group, string path)
    {
        IH5Object? item = group;
        foreach (string name in path.Split('/'))
        {
            item = item is IH5Group parent && parent.LinkExists(name) ? parent.Get(name) : null;
        }

        return item as IH5Dataset;
    }

    private static double Length(IH5Dataset dataset) => dataset.Space.Dimensions.Aggregate(1.0, (product, size) => product * size);

    private PhotonStream Read(IH5Group spot, string name)
    {
        List<string> warnings = [];
        IH5Dataset times = Find(spot, "timestamps") ?? throw source.Damaged("Its timestamps are no list of numbers.");
        long count = CountOf(times);
        IH5Dataset? detectors = Find(spot, "detectors");
        Timing timing = TimingOf(spot, warnings);
        if (new[] { detectors, timing.Nanotimes }.Any(column => column is not null && CountOf(column) != count))
        {
            throw source.Damaged("Its timestamps, detectors and nanotimes differ in number.");
        }

        var photons = new PhotonCollector(source, new(source.Options, timing.Lasers, Detectors(spot, 1), Detectors(spot, 2)), count);
        for (long done = 0; done < count; done += PhotonsAtOnce)
        {
            source.Cancellation.ThrowIfCancellationRequested();
            var part = new HyperslabSelection((ulong)done, (ulong)Math.Min(PhotonsAtOnce, count - done));
            long[] ticks = Whole(times, part);
            long[]? nanotimes = timing.Nanotimes is null ? null : Whole(timing.Nanotimes, part);
            Collect(ticks, detectors is null ? new long[ticks.Length] : Whole(detectors, part), nanotimes, timing, photons);
        }

        double? tickTime = source.TickTime(Number(spot, "timestamps_specs/timestamps_unit"), warnings);
        return photons.Take(name, tickTime) with { Warnings = new([.. warnings, .. photons.Warnings()]) };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(long[] ticks, long[] detectors, long[]? nanotimes, Timing timing, PhotonCollector photons)
    {
        for (int photon = 0; photon < ticks.Length; photon++)
        {
            if (detectors[photon] is < 0 or >= ChannelMap.DetectorCount)
            {
                throw source.Damaged(Invariant($"A photon has the detector {detectors[photon]}."));
            }

            double turn = timing.Period > 0 ? Remainder(ticks[photon] - timing.Offset, timing.Period) : 0;
            photons.Add(ticks[photon], (int)detectors[photon], nanotimes?[photon] ?? (long)turn);
        }
    }

    /// <summary>A period need not be a whole number of ticks.</summary>
    private static double Remainder(double time, double period) => Math.FusedMultiplyAdd(-Math.Floor(time / period), period, time);

    private Timing TimingOf(IH5Group spot, List<string> warnings)
    {
        IH5Dataset? nanotimes = Find(spot, "nanotimes");
        if (source.Options is { DonorWindow: { } donor, AcceptorWindow: { } acceptor })
        {
            return nanotimes is not null && Number(spot, "nanotimes_specs/tcspc_unit") is double bin and > 0
                ? new((LaserWindow.FromNanoseconds(donor, bin), LaserWindow.FromNanoseconds(acceptor, bin)), nanotimes)
                : throw source.NoNanotimes();
        }

        double period = Number(spot, "measurement_specs/alex_period") ?? 0;
        (LaserWindow? first, LaserWindow? second) = (Window(spot, 1), Window(spot, 2));
        if (first is not null && second is not null && (period > 0 || nanotimes is not null))
        {
            // Some files of pulsed lasers give their repetition period as alex_period too.
            bool pulsed = nanotimes is not null && (period <= 1 || Numbers(root, "setup/excitation_cw")?.All(steady => steady == 0) == true);
            return pulsed ? new((first, second), nanotimes) : new((first, second), null, period, Number(spot, "measurement_specs/alex_offset") ?? 0);
        }

        if (period > 0 || first is not null || Numbers(root, "setup/excitation_alternated")?.Any(alternated => alternated != 0) == true)
        {
            warnings.Add("Its lasers take turns, but it does not say when, so all photons are counted under the donor's. "
                + "With pulsed lasers, give -DonorWindow and -AcceptorWindow.");
        }

        return new(null, null);
    }

    private LaserWindow? Window(IH5Group spot, int laser) =>
        Numbers(spot, Invariant($"measurement_specs/alex_excitation_period{laser}")) is { Length: >= 2 } edges ? new(edges) : null;

    private int[]? Detectors(IH5Group spot, int colour) =>
        Numbers(spot, "measurement_specs/detectors_specs/spectral_ch" + colour.ToString(CultureInfo.InvariantCulture))?.Select(id => (int)id).ToArray();

    private double? Number(IH5Group group, string path) => Numbers(group, path) is [double value, ..] && double.IsFinite(value) ? value : null;

    private double[]? Numbers(IH5Group group, string path) => Find(group, path) switch
    {
        IH5Dataset set when Length(set) is 0 or > 1000 => null,
        { Type.Class: H5DataTypeClass.FloatingPoint, Type.Size: 8 } set => set.Read<double[]>(),
        { Type.Class: H5DataTypeClass.FloatingPoint, Type.Size: 4 } set => [.. set.Read<float[]>().Select(value => (double)value)],
        { Type.Class: H5DataTypeClass.FixedPoint } set => [.. Whole(set, part: null).Select(value => (double)value)],
        { Type.Class: H5DataTypeClass.BitField or H5DataTypeClass.Enumerated, Type.Size: 1 } set => [.. set.Read<byte[]>().Select(value => (double)value)],
        _ => null,
    };

    private long CountOf(IH5Dataset column)
    {
        double chunk = column.Layout.Class == H5DataLayoutClass.Chunked ? column.Layout.Chunks[0] : 0;
        return column.Space.Rank == 1 && Math.Max(Length(column), chunk) <= (MostPhotonsPerByte * source.Bytes.Length) + PhotonsAtOnce
            ? (long)Length(column)
            : throw source.Damaged($"Its {column.Name} are no plain list, or more than a file of its size can hold.");
    }

    /// <summary>PureHDF does not convert, so each is read as the type that it is stored in.</summary>
    private long[] Whole(IH5Dataset set, Selection? part) => set.Type.Class != H5DataTypeClass.FixedPoint
        ? throw source.Damaged($"Its {set.Name} are not whole numbers.")
        : (set.Type.Size, set.Type.FixedPoint.IsSigned) switch
        {
            (8, _) => set.Read<long[]>(part),
            (4, true) => Widen(set.Read<int[]>(part)),
            (4, false) => Widen(set.Read<uint[]>(part)),
            (2, true) => Widen(set.Read<short[]>(part)),
            (2, false) => Widen(set.Read<ushort[]>(part)),
            (1, true) => Widen(set.Read<sbyte[]>(part)),
            (1, false) => Widen(set.Read<byte[]>(part)),
            _ => throw source.Damaged($"Its {set.Name} are numbers of an unknown size."),
        };

    private static long[] Widen<T>(T[] values) where T : IBinaryInteger<T> => Array.ConvertAll(values, long.CreateTruncating);

    /// <summary>A photon's phase is its nanotime if there are any, or else its place in the period.</summary>
    private sealed record Timing((LaserWindow, LaserWindow)? Lasers, IH5Dataset? Nanotimes, double Period = 0, double Offset = 0);
}
