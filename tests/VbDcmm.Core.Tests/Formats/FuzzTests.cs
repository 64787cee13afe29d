using System.Globalization;
using System.Text;
using VbDcmm.Formats;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Formats;

/// <summary>Damaged files end in traces or in our own error. build.ps1 -Task Fuzz runs many more rounds.</summary>
public class FuzzTests
{
    // The list of dwells may rightly stand for ten million frames.
    private const long MostBytes = 200_000_000;

    private static readonly Dictionary<string, byte[]> Files = new(SampleFiles.All.ToDictionary(entry => entry.Key, entry => entry.Value.Bytes))
    {
        ["dwells"] = "Segment: 1 Dwells: 3 Sampling(ms): 10 Start(ms): 0\n1\t20\n0\t30\n1\t10\nSegment: 2 Dwells: 1 Sampling(ms): 10\n0\t50\n"u8.ToArray(),
        ["long table"] = "id,time (ms),donor,acceptor\na,0,1.5,2\na,10,3,4\nb,0,5,6\nb,10,7,8\n"u8.ToArray(),
        ["labelled pairs"] = "1;1;2;2\n5,5;6;7;8\n9;1;;\n"u8.ToArray(),
        ["ABF 1"] = InstrumentFiles.Abf1(),
        ["ABF 2"] = InstrumentFiles.Abf2(),
        ["SCN"] = InstrumentFiles.Scn(),
        ["ATF"] = Encoding.UTF8.GetBytes(InstrumentFiles.Atf),
        ["LabVIEW"] = Encoding.UTF8.GetBytes(InstrumentFiles.LabView),
        ["TrackMate"] = Encoding.UTF8.GetBytes(InstrumentFiles.TrackMate),
        ["Bluelake"] = InstrumentFiles.Bluelake(),
        ["arrays"] = InstrumentFiles.Arrays(),
        ["clock times"] = "time,force\n2024-03-01T23:59:59.900,1\n2024-03-02T00:00:00.000,2\n2024-03-02T00:00:00.100,3\n"u8.ToArray(),
        ["unnamed columns"] = InstrumentFiles.Unnamed(sideways: false),
        ["sideways"] = InstrumentFiles.Unnamed(sideways: true),
        ["one column"] = "0.1\n0.2\n\n0.3\n"u8.ToArray(),
        ["export"] = "Frame,Time (s),Name,Condition,Signal,Donor,Acceptor,DirectAcceptor,Idealized\n0,0,'=a,x,0.1,,,,\n1,0.1,'=a,x,0.2,,,,\n"u8.ToArray(),
    };

    public static int Scale { get; } = int.Parse(Environment.GetEnvironmentVariable("VBDCMM_FUZZ_SCALE") ?? "1", CultureInfo.InvariantCulture);

    public static TheoryData<string> Kinds => [.. Files.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task A_damaged_file_ends_in_traces_or_in_our_own_error(string kind)
    {
        // PureHDF trusts the sizes within a file, so HDF5 is only cut short.
        bool mutate = kind is not ("tMAVEN" or "Bluelake") && !kind.EndsWith("7.3", StringComparison.Ordinal);
        TraceFormat[] formats = Enum.GetValues<TraceFormat>();
        var random = new Random(1);
        await Task.Run(() =>
        {
            for (int round = 0; round < 100 * Scale; round++)
            {
                byte[] bytes = Damage(Files[kind], random, mutate);
                var options = new ImportOptions { Format = round % 5 == 0 ? formats[random.Next(formats.Length)] : default, UseSelection = round % 2 == 0 };
                options = options with { Transpose = round % 7 == 0 ? true : null, Datasets = round % 3 == 0 ? ["*"] : [] };
                options = options with { Excitation = round % 11 == 0 ? Excitation.Alternating : default };
                long before = GC.GetAllocatedBytesForCurrentThread();
                Exception thrown = Record.Exception(() => TraceReader.ReadBytes(bytes, "t.traces", options));
                long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
                if (thrown is not (null or VbDcmmException) || allocated > MostBytes)
                {
                    Assert.Fail($"Round {round}, {options.Format}, {allocated} bytes: {thrown}\n{Convert.ToBase64String(bytes)}");
                }
            }
        }).WaitAsync(TimeSpan.FromMinutes(5));
    }

    internal static byte[] Damage(byte[] whole, Random random, bool mutate)
    {
        ReadOnlySpan<byte> marks = "0123456789.,;\t \n\r\"#-e|a([]{}:\0\u0001\u007f"u8;
        byte[] bytes = [.. whole];
        for (int edits = mutate ? random.Next(0, 6) : 0; edits > 0; edits--)
        {
            bytes[random.Next(random.Next(3) == 0 ? Math.Min(32, bytes.Length) : bytes.Length)] = random.Next(3) == 0
                ? (byte)random.Next(256)
                : marks[random.Next(marks.Length)];
        }

        return !mutate || random.Next(3) == 0 ? bytes[..random.Next(bytes.Length)] : bytes;
    }
}
