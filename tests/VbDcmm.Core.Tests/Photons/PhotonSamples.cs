using System.Text;
using PureHDF;
using VbDcmm.Formats.Photons;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Photons;

/// <summary>The public photon files, and small ones written from the formats' descriptions.</summary>
internal static class PhotonSamples
{
    public static string PathOf(string name) => Repository.Shared($"data/instruments/photons/{name}");

    public static IReadOnlyList<PhotonStream> Shared(string name) => PhotonFiles.Read(new(PathOf(name), name), new()).Streams;

    public static List<PhotonStream> Read(byte[] bytes, PhotonOptions? options = null) =>
        PhotonFiles.Read(new PhotonSource(new MemoryStream(bytes), "file", "file", options ?? new(), CancellationToken.None));

    /// <summary>With ticks of 50 ns and nanotimes of 0.1 ns.</summary>
    public static byte[] Ptu(long type, uint[] records, long? stated = null)
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        void Tag(string name, uint kind, long value)
        {
            writer.Write(Encoding.ASCII.GetBytes(name.PadRight(32, '\0')));
            writer.Write(-1);
            writer.Write(kind);
            writer.Write(value);
        }

        writer.Write("PQTTTR\0\01.0.00\0\0"u8);
        Tag("File_Comment", 0x4001FFFF, 8);
        writer.Write("a note\0\0"u8);
        Tag("TTResultFormat_TTTRRecType", 0x10000008, type);
        Tag("TTResult_NumberOfRecords", 0x10000008, stated ?? records.Length);
        Tag("MeasDesc_GlobalResolution", 0x20000008, BitConverter.DoubleToInt64Bits(50e-9));
        Tag("MeasDesc_Resolution", 0x20000008, BitConverter.DoubleToInt64Bits(0.1e-9));
        Tag("Header_End", 0xFFFF0008, 0);
        Array.ForEach(records, writer.Write);
        return bytes.ToArray();
    }

    /// <summary>Two spots with pulsed lasers. The donor's turn wraps round the period, and the second spot has detectors of its own.</summary>
    public static byte[] PulsedSpots()
    {
        static H5Group Spot(byte donor, byte acceptor) => new()
        {
            ["timestamps"] = new long[] { 5, 9, 9, 20, 31 },
            ["detectors"] = new[] { donor, acceptor, acceptor, donor, acceptor },
            ["nanotimes"] = new ushort[] { 10, 950, 500, 400, 899 },
            ["timestamps_specs"] = new H5Group { ["timestamps_unit"] = 25e-9 },
            ["measurement_specs"] = new H5Group
            {
                ["alex_excitation_period1"] = new[] { 900, 300 },
                ["alex_excitation_period2"] = new[] { 400, 899 },
                ["detectors_specs"] = new H5Group { ["spectral_ch1"] = new[] { donor }, ["spectral_ch2"] = new[] { acceptor } },
            },
        };

        var bytes = new MemoryStream();
        new H5File { ["photon_data0"] = Spot(1, 0), ["photon_data1"] = Spot(4, 6) }.Write(bytes);
        return bytes.ToArray();
    }
}
