using System.Text;
using VbDcmm.Formats;
using VbDcmm.Instruments.Dwells;
using VbDcmm.Tests.Formats;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Search.Schemes;

public class DwellListTests
{
    private static readonly Dictionary<string, byte[]> Files = new()
    {
        ["scn"] = Scn([(5, 0), (2, 90), (0.01f, 0), (1, 70), (8, 0), (3, 90), (4, 0)]),
        ["dwt"] = "Segment: 1 Dwells: 7\n0\t5\n1\t2\n0\t0.01\n1\t1\n0\t8\n1\t3\n0\t4\n"u8.ToArray(),
        ["table"] = "Level,Duration (ms)\n1,5\n2,2\n1,0.01\n2,1\n1,8\n2,3\n1,4\n"u8.ToArray(),
        ["amplitudes"] = "dwell_us;amplitude (pA)\n5000;0\n2000;-3,5\n10;0\n1000;-3,1\n8000;0\n3000;-3,3\n4000;0\n"u8.ToArray(),
        ["units twice"] = "Duration (ms),Amplitude (pA)\nms,pA\n5,0\n2,-3.5\n0.01,0\n1,-3.1\n8,0\n3,-3.3\n4,0\n"u8.ToArray(),
        ["words"] = "State\tDwell time [ms]\nShut\t5\nOpen\t2\nShut\t0.01\nOpen\t1\nShut\t8\nOpen\t3\nShut\t4\n"u8.ToArray(),
        ["starts and ends"] = ("Sweep,Start (ms),End (ms),Level\nA,1,6,0\nA,6,8,1\nA,8,8.01,0\nA,8.01,9.01,1\nA,9.01,17.01,0\n"u8
            + "A,17.01,20.01,1\nA,20.01,24.01,0\n"u8).ToArray(),
        ["TAC"] = Encoding.UTF8.GetBytes("5\nFile\nAcquire\tp\t0\nEvents\n" + string.Concat(
            new[] { 1, 6, 8, 8.01, 9.01, 17.01, 20.01,
                24.01 }.Select((ms, i) => FormattableString.Invariant($"1\t{ms / 1000:F8}\t1E-12\t2E-12\t{-(i % 2)}\t0\n")))),
        ["SCAN"] = "5e-3\t0\t0\n2e-3\t-90\t0\n1e-5\t0\t0\n1e-3\t-70\t0\n8e-3\t0\t0\n3e-3\t-90\t0\n4e-3\t0\t0\n"u8.ToArray(),
        ["inward dwt"] = "Segment: 1 Dwells: 7 ClassCount: 2 -4 0.1 0 0.1\n1\t5\n0\t2\n1\t0.01\n0\t1\n1\t8\n0\t3\n1\t4\n"u8.ToArray(),
    };

    public static TheoryData<string> Kinds => [.. Files.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_missed_shutting_joins_its_neighbours(string kind)
    {
        DwellList list = Read(Files[kind], new(50e-6));
        Assert.Equal([1, 2, 1, 2, 1], list.Levels);
        Assert.Equal([5, 3.01, 8, 3, 4], list.Durations.Select(seconds => Math.Round(1000 * seconds, 5)));
        Assert.Equal(7, list.IntervalCount);
        Assert.Equal(kind == "inward dwt" ? 1 : 0, list.Warnings.Count);
        Assert.Equal(6 / 23.01, list.OpenProbability, 6);
        Assert.Contains("1 interval(s) under the dead time count as missed.", list.Omissions);
    }

    [Fact]
    public void Long_and_unusable_shut_times_part_groups_that_start_and_end_open()
    {
        Interval[] record = [new(1, 5), new(2, 2), new(1, 3), new(2, 2), new(1, 10), new(2, 4), new(1, 2), new(2, 0.1, Unusable: true),
            new(1, 2), new(2, 3), new(1, 1)];
        DwellList list = new DwellRule(1, CriticalTime: 10, Burst: true).Apply("list", record, cutAtEnds: false);
        Assert.Equal([new(1, 3, GroupEnd.Burst), new(5, 1, GroupEnd.Burst), new DwellGroup(7, 1, GroupEnd.Burst)], list.Groups);
    }

    [Fact]
    public void Each_segment_loses_its_first_dwell_and_has_its_last_cut_off()
    {
        DwellList list = Read("Trace,Class,Duration (s)\na,0,1\na,1,2\na,0,3\nb,0,4\nb,1,5\n"u8.ToArray(), new(0.1));
        Assert.Equal([new(1, 2, GroupEnd.CutOff), new DwellGroup(4, 1, GroupEnd.CutOff)], list.Groups);
    }

    [Fact]
    public void The_dead_time_of_whole_samples_lies_between_two()
    {
        byte[] file = "Segment: 1 Dwells: 4 Sampling(ms): 10\n0\t50\n1\t10\n0\t20\n1\t30\n"u8.ToArray();
        Assert.Equal(0.005, Read(file, new()).DeadTime, 12);
        Assert.Equal(0.015, Read(file, new(0.02)).DeadTime, 12);
        Assert.Contains("-DeadTime", Assert.Single(Read(file, new()).Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Level,Duration\n1,5\n2,2\n1,3\n", "NoTimeUnit")]
    [InlineData("Level,Duration (ms)\n1,5\n2,-2\n", "InvalidNumber")]
    [InlineData("Level,Duration (ms)\n1,5\n1.5,2\n", "InvalidNumber")]
    [InlineData("Level,Duration (ns)\n1,5\n2,2\n", "NoDwells")]
    [InlineData("Level,Duration (samples)\n1,5\n2,2\n1,3\n", "NoFrameTime")]
    [InlineData("State,Duration (ms)\nC,5\nO1,2\nO2,3\nC,1\n", "InvalidLevel")]
    [InlineData("Level,Duration (ms)\n2,5\n2,2\n2,3\n", "InvalidDwells")]
    [InlineData("Level,Duration (ms)\n0,5\n0,2\n0,3\n1,1\n1,2\n1,3\n", "InvalidDwells")]
    [InlineData("State,Duration (ms)\nclosed,ca. 5\nopen,2\nclosed,3\nopen,1\nclosed,4\n", "InvalidNumber")]
    [InlineData("Level,Start (ms),Duration (ms)\n1,2,5\n0,7,2\n1,ca. 20,3\n0,23,1\n1,24,1\n", "InvalidNumber")]
    [InlineData("0.2\n0.3\n0.8\n", "UnknownFormat")]
    public void What_cannot_be_dwells_is_refused(string text, string id) =>
        Assert.Equal(id, Assert.Throws<VbDcmmException>(() => Read(Encoding.UTF8.GetBytes(text), new(50e-6))).ErrorId);

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_damaged_file_ends_in_a_list_or_in_our_own_error(string kind)
    {
        var random = new Random(1);
        for (int round = 0; round < 300 * FuzzTests.Scale; round++)
        {
            byte[] bytes = FuzzTests.Damage(Files[kind], random, mutate: true);
            DwellOptions options = (round % 3) switch { 0 => new(), 1 => new(50e-6), _ => new(50e-6, 6e-3, Burst: true) };
            Exception? thrown = Record.Exception(() => new DwellInstrument([Read(bytes, options)]));
            Assert.True(thrown is null or VbDcmmException, $"Round {round}: {thrown}\n{Convert.ToBase64String(bytes)}");
        }
    }

    [Fact]
    public void Chosen_columns_of_samples_are_read()
    {
        var options = new DwellOptions { DurationColumn = "n", LevelColumn = "3", TimeUnit = TimeUnit.Frames, FrameTime = 0.01, ShutLevel = 2 };
        DwellList list = Read("x,n,y\n7,5,1\n7,2,2\n7,3,1\n"u8.ToArray(), options);
        Assert.Equal([2, 1, 2], list.Levels);
        Assert.Equal((0.1, 0.015), (Math.Round(list.Duration, 9), Math.Round(list.DeadTime, 9)));
    }

    [Fact]
    public void Conditions_in_one_table_are_kept_apart()
    {
        byte[] file = "Condition,Level,Duration (s)\na,1,1\na,2,2\nb,1,4\nb,2,5\n"u8.ToArray();
        Assert.Equal(["a 3", "b 9"], DwellReader.Read("f", "f", () => new MemoryStream(file), new(0.1)).Select(list => $"{list.Condition} {list.Duration}"));
    }

    [Theory]
    [InlineData(0.033, 2, 0.033)]
    [InlineData(0.1, 4, 0.1)]
    [InlineData(0, 6, 0)]
    public void The_sampling_shows_through_rounded_durations(double step, int decimals, double expected)
    {
        var random = new Random(1);
        double[] times = [.. Enumerable.Range(0, 500).Select(_ => 0.03 - Math.Log(random.NextDouble()))];
        double[] printed = Array.ConvertAll(times, time => Math.Round(step > 0 ? Math.Ceiling(time / step) * step : time, decimals));
        Assert.Equal(expected, VbDcmm.Formats.Events.SampleGrid.Of(printed) ?? 0, 1e-5);
    }

    private static DwellList Read(byte[] bytes, DwellOptions options) =>
        DwellReader.Read("file", "list", () => new MemoryStream(bytes), options)[0];

    private static byte[] Scn((float Milliseconds, short Amplitude)[] intervals) =>
    [
        .. BitConverter.GetBytes(-103), .. BitConverter.GetBytes(155), .. BitConverter.GetBytes(intervals.Length), .. new byte[129],
        .. BitConverter.GetBytes(1f), .. new byte[9],
        .. intervals.SelectMany(interval => BitConverter.GetBytes(interval.Milliseconds)),
        .. intervals.SelectMany(interval => BitConverter.GetBytes(interval.Amplitude)),
        .. new byte[intervals.Length],
    ];
}
