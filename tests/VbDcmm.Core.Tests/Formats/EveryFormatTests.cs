using System.Globalization;
using System.Text;
using VbDcmm.Formats;
using VbDcmm.Traces;
using static System.Double;
using static VbDcmm.Tests.Formats.SampleFiles;
using static VbDcmm.Tests.Formats.ScratchFolder;

namespace VbDcmm.Tests.Formats;

public class EveryFormatTests
{
    public static TheoryData<string> Kinds => [.. All.Keys];

    [SkippableFact]
    public void Every_real_sample_gives_its_known_sums()
    {
        string[][] rows = [.. File.ReadLines(Repository.Shared("data/formats/expected.csv")).Skip(1).Select(line => line.Split(','))];
        Assert.NotEmpty(rows);
        Assert.All(rows, row =>
        {
            FileTraces read = TraceReader.Read(new TraceFile(Repository.Shared("data/formats/" + row[0]), "t"), new());
            Assert.Empty(read.Faults);
            TimeTrace first = read.Traces[0];

            // Steps of 1 may be seconds or frame numbers.
            row[3] = row[3] == "1" ? "" : row[3];
            Assert.Equal(row[3].Length == 0, first.FrameTime is null);
            double?[] found = [read.Traces.Count, read.Traces.Sum(trace => trace.FrameCount), first.FrameTime,
                first.FrameCount, first.Donor?.Sum(), first.Acceptor?.Sum(), first.Signal.Sum()];
            foreach ((string text, double? value) in row.Skip(1).Zip(found).Where(pair => pair.First.Length > 0))
            {
                Assert.Equal(1, (value ?? NaN) / Parse(text, CultureInfo.InvariantCulture), 1e-8);
            }
        });
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_file_written_from_its_layout_is_recognised_and_read(string kind)
    {
        IReadOnlyList<TimeTrace> traces = Read(All[kind].Bytes);
        Assert.Equal(All[kind].Traces, traces.DistinctBy(trace => trace.Name).Count());
        Assert.All(traces, (trace, m) =>
        {
            Assert.Equal(Of(D, m), trace.Donor.ToArray());
            Assert.Equal(Of(A, m), trace.Acceptor.ToArray());
            Assert.Equal(Of(E, m), trace.Signal.ToArray(), (a, b) => Math.Abs(a - b) < 1e-7);
            Assert.Equal(All[kind].FrameTime, trace.FrameTime);
            Assert.All(trace.Warnings, warning => Assert.Contains("-UseSelection", warning));
        });
    }

    [Theory]
    [InlineData("MASH-FRET of two lasers", 7.0, 0.5)]
    [InlineData("MASH-FRET without FRET", 7.0, null)]
    [InlineData("DeepFRET", 7.0, null)]
    [InlineData("iSMS of 5", 7.0, null)]
    [InlineData("iSMS of 8", 7.0, null)]
    [InlineData("iSMS with a fit", null, 0.5)]
    [InlineData("ebFRET export of 6", null, 0.5)]
    [InlineData("OpenFRET", 7.0, null)]
    public void The_directly_excited_acceptor_and_the_idealisation_come_along(string kind, double? direct, double? idealized)
    {
        TimeTrace trace = Read(All[kind].Bytes)[0];
        Assert.Equal((direct, idealized), (trace.DirectAcceptor?.Distinct().Single(), trace.Idealized?.Distinct().Single()));
    }

    [Theory]
    [InlineData("ebFRET session", 2)]
    [InlineData("ebFRET session in 7.3", 2)]
    [InlineData("tMAVEN", 2)]
    [InlineData("DeepFRET", 0)]
    public void A_stored_selection_is_announced_and_applied_on_request(string kind, int start)
    {
        Assert.All(Read(All[kind].Bytes), trace => Assert.Contains("-UseSelection", Assert.Single(trace.Warnings)));
        FileTraces read = TraceReader.ReadBytes(All[kind].Bytes, "t", new() { UseSelection = true });
        TimeTrace kept = Assert.Single(read.Traces);
        Assert.Equal(Of(D, 0)[start..9], kept.Donor.ToArray());
        Assert.Equal((start, All[kind].Traces > 1), (kept.FirstFrame, read.PassedOver is not null));
    }

    [Theory]
    [InlineData("Ha", "2", "1")]
    [InlineData("SPARTAN 5", "acceptor", "donor")]
    [InlineData("SMD", "acceptor", "donor")]
    [InlineData("workbook", "Cy5", "Cy3")]
    public void Channels_can_be_swapped_in_any_format(string kind, string donor, string acceptor) =>
        Assert.Equal(1 - E(1, 3), Read(All[kind].Bytes, new() { DonorColumn = donor, AcceptorColumn = acceptor })[1].Signal[3], 1e-12);

    [Fact]
    public void A_dark_donor_in_SPARTAN_is_a_missing_frame()
    {
        byte[] bytes = [.. All["SPARTAN 5"].Bytes];
        bytes.AsSpan(^16..^8).Clear();
        Assert.Equal([E(1, Frames - 2), NaN], Read(bytes)[1].Signal.Skip(Frames - 2));
    }

    [Fact]
    public void A_sheet_of_notes_is_passed_over_by_name()
    {
        FileTraces read = TraceReader.ReadBytes(All["workbook"].Bytes, "t", new());
        Assert.Equal(["t/s2", "t/s3"], read.Traces.Select(trace => trace.Name));
        Assert.Contains("'s1'", read.PassedOver);
    }

    [Fact]
    public void Dwells_become_frames_and_a_segment_that_is_cut_short_is_named()
    {
        const string Dwells = "Segment: 1 Dwells: 4\n1\t199.9\n-1\t100\n1\t20\n0\t300.1\nSegment: 2 Dwells: 2\n0\t100\n";
        Assert.Equal("NoFrameTime", Refusal(Dwells).ErrorId);
        FileTraces read = TraceReader.ReadText(Dwells, "t", new() { FrameTime = 0.1 });
        Assert.Equal([1, 1, NaN, 0, 0, 0], Assert.Single(read.Traces).Idealized.ToArray());
        Assert.Contains("half a frame", Assert.Single(read.Traces[0].Warnings));
        Assert.Equal("t (2)", Assert.Single(read.Faults).Subject);
    }

    [Fact]
    public void One_bad_molecule_does_not_stop_the_others_of_its_file()
    {
        const string Json = """
            {"traces":[{"channels":[{"channel_type":"donor","data":[1,2]},{"channel_type":"acceptor","data":[1]}]},
                       {"channels":[{"channel_type":"force","data":[1,NaN,null,"_NaN_",-Infinity,1e999,2]}]}]}
            """;
        FileTraces read = TraceReader.ReadText(Json, "t", new());
        Assert.Equal("DamagedFile", Assert.Single(read.Faults).ErrorId);
        Assert.Equal([1, NaN, NaN, NaN, NaN, NaN, 2], Assert.Single(read.Traces).Signal.ToArray());
    }

    [Theory]
    [InlineData("Ha", 0)]
    [InlineData("SPARTAN 5", 12)]
    [InlineData("SPARTAN 5", 16)]
    [InlineData("SPARTAN 5", 20)]
    [InlineData("vbFRET", 132)]
    [InlineData("vbFRET", 164)]
    public void A_header_that_claims_too_much_is_refused_before_anything_is_allocated(string kind, int offset)
    {
        byte[] bytes = [.. All[kind].Bytes];
        MatWriter.Bytes(50_000_000).CopyTo(bytes, offset);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal("DamagedFile", Assert.Throws<VbDcmmException>(() => TraceReader.ReadBytes(bytes, "t.traces", new())).ErrorId);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000);
    }

    [Fact]
    public void Limits_hold_for_unpacked_size_nesting_and_dwells()
    {
        Assert.Equal("LimitExceeded", Assert.Throws<VbDcmmException>(() => Read(Gzip(new byte[ReadLimits.Unpacked(0) + 1]))).ErrorId);
        Assert.Equal("DamagedFile", Refusal("{\"traces\":" + new string('[', 100) + new string(']', 100) + "}").ErrorId);
        Assert.Equal("LimitExceeded", Refusal("Segment: 1 Dwells: 1 Sampling(ms): 0.001\n0\t1e9\n").ErrorId);
    }

    [Fact]
    public void A_packed_table_that_was_cut_or_changed_is_not_read_as_whole()
    {
        byte[] table = Encoding.UTF8.GetBytes(string.Concat(Enumerable.Range(0, 500).Select(t => $"0.{t * 7919}\n"))), zip = Zip(("a.txt", table));
        Assert.Equal(500, Read(Gzip(table))[0].FrameCount);
        zip[zip.AsSpan().IndexOf("7919"u8)]--;
        Assert.All([Gzip(table)[..^100], zip], bytes => Assert.Equal("DamagedFile", Assert.Throws<VbDcmmException>(() => Read(bytes)).ErrorId));
    }
}
