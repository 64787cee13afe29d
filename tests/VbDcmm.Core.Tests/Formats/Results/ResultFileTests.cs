using System.IO.Compression;
using VbDcmm.Analysis;
using VbDcmm.Formats.Results;
using VbDcmm.Instruments;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Formats.Results;

public sealed class ResultFileTests : IDisposable
{
    private static readonly int Rounds = int.TryParse(Environment.GetEnvironmentVariable("VBDCMM_FUZZ_SCALE"), out int scale) ? 100 * scale : 400;

    private readonly string path = Path.GetTempFileName();

    public void Dispose() => File.Delete(path);

    [Fact]
    public void Everything_that_is_saved_loads_equal()
    {
        for (int seed = 0; seed < 8; seed++)
        {
            object[] items = Samples(seed);
            (List<object> loaded, List<VbDcmmException> faults) = Load(Save(items));
            Assert.Empty(faults);
            DeepEqual.Check(items, loaded);
        }
    }

    [Theory]
    [InlineData(SwitchingModel.ByLevel, RateModel.PerTrace)]
    [InlineData(SwitchingModel.None, RateModel.Shared)]
    public void An_ensemble_loads_equal(SwitchingModel switching, RateModel rates)
    {
        var traces = Enumerable.Range(0, 6).Select(index => new Simulator(Presets.Get(Preset.TwoState)).Simulate(900, 1, index) with { Condition = "salt" });
        EnsembleFit fit = EnsembleAnalysis.Run(
            traces, new() { MinStateCount = 2, MaxStateCount = 2, Switching = switching, RateModel = rates }, 1, _ => { }, fault => throw fault, default);
        DeepEqual.Check(new object[] { fit, fit.Fits[0] }, Load(Save([fit, fit.Fits[0]])).Items);
    }

    [Fact]
    public void A_file_cut_anywhere_gives_its_whole_records_and_an_error()
    {
        object[] items = Samples(1);
        byte[] whole = Save(items);
        int[] ends = [.. Enumerable.Range(1, items.Length).Select(count => Save(items[..count], finish: false).Length)];
        foreach (int length in Enumerable.Range(0, Rounds / 4).Select(i => (int)((long)i * whole.Length / (Rounds / 4))).Concat(ends).Append(whole.Length - 1))
        {
            (List<object> loaded, List<VbDcmmException> faults) = Load(whole[..length]);
            Assert.Equal(length < 12 ? "NotAResultFile" : "DamagedFile", Assert.Single(faults).ErrorId);
            Assert.Equal(ends.Count(end => end <= length), loaded.Count);
        }
    }

    [Fact]
    public void No_changed_byte_goes_unnoticed()
    {
        byte[] whole = Save(Samples(2));
        var random = new Random(1);
        for (int round = 0; round < Rounds; round++)
        {
            byte[] changed = [.. whole];
            changed[round < 200 ? round : random.Next(whole.Length)] ^= (byte)random.Next(1, 256);
            Assert.Matches("^(DamagedFile|NotAResultFile|NewerFormat)$", Assert.Single(Load(changed).Faults).ErrorId);
        }
    }

    [Fact]
    public void Nonsense_under_a_right_checksum_is_our_own_error()
    {
        ResultRecord[] records = [.. Samples(3).Select(ResultCodec.Encode)];
        var random = new Random(1);
        for (int round = 0; round < Rounds; round++)
        {
            ResultRecord record = records[round % records.Length];
            byte[] content = new byte[record.Length];
            new ZLibStream(new MemoryStream(record.Packed.ToArray()), CompressionMode.Decompress).ReadExactly(content);
            content[random.Next(BitConverter.ToInt32(content) + 4)] = "019-.e\"[]{},x\xff"u8[random.Next(14)];
            var packed = new MemoryStream();
            using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest))
            {
                zlib.Write(content);
            }

            Assert.All(Load(Save([record with { Packed = packed.ToArray() }])).Faults, fault => Assert.Equal("DamagedFile", fault.ErrorId));
        }
    }

    [Fact]
    public void A_newer_format_is_named_as_such()
    {
        byte[] bytes = Save(Samples(1));
        bytes[8] = ResultWriter.FormatVersion + 1;
        Assert.Equal("NewerFormat", Assert.Single(Load(bytes).Faults).ErrorId);
    }

    [Fact]
    public void A_record_that_claims_too_much_is_refused_before_it_is_allocated()
    {
        byte[] bytes = Save([ResultCodec.Encode(Samples(1)[0]) with { Length = 2_000_000_000 }]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal("DamagedFile", Assert.Single(Load(bytes).Faults).ErrorId);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000_000);
    }

    private static object[] Samples(int seed)
    {
        TimeTrace plain = new Simulator(Presets.Get(Preset.ThreeLevel)).Simulate(400 + (300 * seed), seed);
        double[] signal = [.. plain.Signal.Select((value, t) => t % 97 == 5 ? double.NaN : t == 50 ? 900 : value)];
        FrameSeries Scaled(double factor) => new([.. signal.Select(value => value * factor)]);
        TimeTrace full = plain with
        {
            Name = "=1+1 <b>\"ü\"</b>\n😀",
            Condition = "100 mM",
            FirstFrame = 7,
            Signal = Scaled(1),
            Donor = Scaled(2),
            Acceptor = Scaled(3),
            DirectAcceptor = Scaled(double.PositiveInfinity),
            Idealized = Scaled(-0.0),
            Edits = new(["cropped"]),
            Warnings = new(["one", "two"]),
        };
        FilteredTrace filtered = HmmFilter.Run(full, new() { Levels = [0.1, 0.5, 0.9], MaxIterations = 3 + (100 * seed) });
        DcmmFit fit = EvidenceScan.Run(
            filtered, new() { MaxStateCount = 3, DwellPrior = 9, Decoder = StateDecoder.Posterior, Seed = seed, MaxIterations = 2 + (50 * seed) });
        return [new TimeTrace("", []), full, filtered, fit, fit.Models[2]];
    }

    private static byte[] Save(object[] items, bool finish = true)
    {
        var stream = new MemoryStream();
        var writer = new ResultWriter(stream, ResultHeader.For(null));
        Array.ForEach(items, item => writer.Add(item as ResultRecord ?? ResultCodec.Encode(item), null, "item"));
        if (finish)
        {
            writer.Finish();
        }

        return stream.ToArray();
    }

    private (List<object> Items, List<VbDcmmException> Faults) Load(byte[] bytes)
    {
        File.WriteAllBytes(path, bytes);
        (List<object> items, List<VbDcmmException> faults) = ([], []);
        new ResultImport(1, items.Add, faults.Add, Assert.Fail, default).Run([path]);
        return (items, faults);
    }
}
