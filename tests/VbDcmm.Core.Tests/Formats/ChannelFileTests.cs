using System.Globalization;
using VbDcmm.Formats;
using VbDcmm.Formats.Writers;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Search.Schemes;
using VbDcmm.Tests.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Formats;

/// <summary>Event lists and Axon files as patch clampers have them.</summary>
public class ChannelFileTests
{
    // The tolerance is for rounding where the rates come from a count, and for chance where they are those of a simulation.
    [SkippableTheory]
    [InlineData("dwells_measured_amplitudes.csv", 5e-5, 1, 100, 1000, 0.05)]
    [InlineData("dwells_open_closed_words.csv", null, 1, 100, 1000, 0.05)]
    [InlineData("whole_samples.csv", null, 1, 1529, 2415, 0.01)]
    [InlineData("whole_samples.csv", 2e-4, 1, 1529, 2415, 0.02)]
    [InlineData("whole_samples.dwt", null, 1, 1529, 2415, 0.01)]
    [InlineData("own_dwells.csv", null, 3, 2, 3, 0.1)]
    [InlineData("events_with_jumps.csv", null, 150, 486, 199, 0.005)]
    [InlineData("episodes.csv", null, 400, 29.85, 59.88, 0.001)]
    public void A_list_gives_its_rates(string file, double? deadTime, int segments, double opening, double shutting, double tolerance)
    {
        DwellList list = List($"faults/channels/{file}", deadTime);
        SchemeFit fit = Mechanism.Fit(Mechanism.Draft("C <> O"), list);
        Assert.Equal([opening, shutting], fit.Parameters.Select(rate => rate.Value), (truth, rate) => Math.Abs((rate / truth) - 1) < tolerance);
        Assert.Equal((segments, true), (list.SegmentCount, fit.Adequate));
    }

    [SkippableTheory]
    [InlineData("faults/channels/version104.scn", 600, 1.72327, 5)]
    [InlineData("faults/channels/dwells.xlsx", 400, 1.22170, 5)]
    [InlineData("faults/channels/tac.evt", 401, 0.882728, 6)]
    [InlineData("faults/channels/scan_text.txt", 401, 0.900767, 6)]
    [InlineData("instruments/events/B.SCN", 10707, 84.326, 3)]
    public void Every_container_gives_its_intervals(string file, int intervals, double seconds, int decimals) =>
        Assert.Equal((intervals, seconds), (List(file).IntervalCount, Math.Round(List(file).Duration, decimals)));

    [SkippableFact]
    public void Amplitudes_are_sorted_into_levels()
    {
        Assert.Equal([0, -2, -4], List("faults/channels/dwells_three_amplitudes.csv").Amplitudes);
        Assert.Equal([324, 750, 426], List("faults/channels/sublevels.csv").Levels.Order().GroupBy(level => level).Select(alike => alike.Count()));
    }

    [SkippableFact]
    public void Clampfits_breaks_part_segments()
    {
        Assert.Equal(605, List("faults/channels/events_with_jumps.csv").OpenCount);
        DwellList measured = List("instruments/events/Cevents.csv");
        Assert.Equal(20, measured.SegmentCount);
        Assert.Equal(30e-6, measured.FrameTime.Value, 1e-8);

        // The brief events' amplitudes lie anywhere between the levels, and make none of their own.
        string path = Repository.Shared("data/instruments/events/Cevents.csv");
        Assert.Equal(2, DwellReader.Read(new TraceFile(path, "c"), new() { LevelColumn = "Amplitud" })[0].LevelCount);
    }

    [SkippableTheory]
    [InlineData("control_1", 567, 2, 16.713, 0.9125)]
    [InlineData("control_2", 2778, 2, 157.832, 0.1566)]
    [InlineData("control_4", 2826, 3, 176.591, 0.0408)]
    [InlineData("apamin_4", 4190, 2, 111.476, 0.1648)]
    public void TACs_transitions_give_the_plain_counts(string file, int rows, int levels, double seconds, double open)
    {
        DwellList list = List($"instruments/sk/{file}");
        Assert.Equal((rows - 1, levels), (list.DwellCount, list.LevelCount));
        Assert.Equal(seconds, list.Duration, 0.001);
        Assert.Equal(open, list.OpenProbability, 0.0001);
    }

    [SkippableFact]
    public void Axon_files_give_their_currents_and_times()
    {
        Assert.Equal(-20201.82, Traces("faults/channels/stale_gain.abf")[0].Signal.Sum(), 0.01);
        Assert.Equal(2, Traces("faults/channels/v15_telegraph_gain50.abf")[0].Signal.Max(), 1e-5);
        Assert.Equal(1.1, Traces("faults/channels/v15_split_clock.abf").Sum(trace => trace.FrameCount * trace.FrameTime.Value), 1e-9);
        Assert.Equal(200, Traces("faults/channels/equals_in_title.atf")[0].FrameCount);
    }

    [Theory]
    [InlineData(1, 1410)]
    [InlineData(2, 650)]
    public void A_conditioners_gain_and_offset_count_only_if_there_is_one(int version, int signalType)
    {
        byte[] file = version == 1 ? InstrumentFiles.Abf1() : InstrumentFiles.Abf2();
        file[signalType] = 0;
        Assert.Equal([3.125, 3.25, 3.375], TraceReader.ReadBytes(file, "t", new()).Traces[0].Signal);
    }

    [SkippableFact]
    public void Command_levels_are_conditions_and_an_epoch_has_its_level()
    {
        const string File = "instruments/protocols/171116sh_0013.abf";
        IReadOnlyList<TimeTrace> whole = Traces(File), steps = Traces(File, new() { Epoch = "A" });
        Assert.Equal(Enumerable.Range(0, 13).Select(sweep => FormattableString.Invariant($"{-110 + (5 * sweep)} mV")), whole.Select(trace => trace.Condition));
        Assert.Equal(Enumerable.Range(0, 13).Select(sweep => -110.0 + (5 * sweep)), steps.Select(trace => trace.Variables["V"]));
        Assert.Contains(steps[0].Warnings, text => text.Contains("ramp", StringComparison.Ordinal));
        Assert.All(steps.Zip(whole), pair => Assert.Equal(pair.Second.Signal.Skip(312).Take(1000), pair.First.Signal));
        Assert.Equal("MissingEpoch", TraceReader.Read(new(Repository.Shared($"data/{File}"), "t"), new() { Epoch = "B" }).Faults.Single().ErrorId);
    }

    [SkippableFact]
    public void Stretches_between_tags_are_conditions() => Assert.Equal(
        ["before +TGOT 87", "+TGOT 61", "-TGOT 39"],
        Traces("instruments/protocols/multichannelAbf1WithTags.abf").GroupBy(trace => trace.Condition).Select(alike => $"{alike.Key} {alike.Count()}"));

    [Fact]
    public void A_gap_free_record_is_cut_at_its_tags()
    {
        // Gap-free, with a tag in block 13 at the eighth sample of the two channels.
        byte[] file = [.. InstrumentFiles.Abf1(), .. new byte[488], .. BitConverter.GetBytes(8), .. "drug"u8, .. new byte[56]];
        (file[8], file[44], file[48]) = (3, 13, 1);
        Assert.Equal(
            [("before drug", 0, 4), ("drug", 4, 2)],
            TraceReader.ReadBytes(file, "t", new()).Traces.Select(trace => (trace.Condition, trace.FirstFrame, trace.FrameCount)));
    }

    [SkippableTheory]
    [InlineData("171116sh_0013.abf")]
    [InlineData("multichannelAbf1WithTags.abf")]
    public void A_damaged_protocol_ends_in_traces_or_in_our_own_error(string name)
    {
        byte[] whole = File.ReadAllBytes(Repository.Shared($"data/instruments/protocols/{name}"));
        var random = new Random(1);
        for (int round = 0; round < 30 * FuzzTests.Scale; round++)
        {
            byte[] bytes = [.. whole];
            for (int edit = 0; edit < 100; edit++)
            {
                bytes[random.Next(4, 4096)] = (byte)random.Next(256);
            }

            Exception thrown = Record.Exception(() => TraceReader.ReadBytes(bytes, "t", new() { Epoch = round % 2 == 0 ? "A" : null }));
            Assert.True(thrown is null or VbDcmmException, $"Round {round}: {thrown}");
        }
    }

    [SkippableFact]
    public void SPARTAN_finds_each_molecule_and_one_list_of_classes()
    {
        using var folder = new ScratchFolder();
        string path = Path.Combine(folder.Root, "t.dwt");
        using (var writer = new DwtWriter(path, overwrite: true, default))
        {
            Traces("faults/files/fret_33.3ms.traces").ToList().ForEach(trace => writer.Add(HmmFilter.Run(trace)));
            writer.Commit();
        }

        string[][] lines = [.. File.ReadLines(path).Select(line => line.Split(' ', '\t'))], headings = Array.FindAll(lines, cells => cells[0] == "Segment:");
        double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        Assert.Equal(Enumerable.Range(0, 12).Select(row => 1000.0 * row), headings.Select(cells => Math.Floor(Number(cells[7]) / Number(cells[5]))));
        Assert.Single(headings.DistinctBy(cells => string.Join(' ', cells[9..])));
        Assert.Equal("2", lines[Array.IndexOf(lines, headings[3]) + 1][0]);
    }

    private static DwellList List(string file, double? deadTime = null) =>
        Assert.Single(DwellReader.Read(new TraceFile(Repository.Shared($"data/{file}"), "list"), new(deadTime)));

    private static IReadOnlyList<TimeTrace> Traces(string file, ImportOptions options = null) =>
        TraceReader.Read(new(Repository.Shared($"data/{file}"), "t"), options ?? new()).Traces;
}
