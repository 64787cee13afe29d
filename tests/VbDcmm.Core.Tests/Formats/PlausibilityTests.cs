using VbDcmm.Formats;
using VbDcmm.Formats.Plausibility;
using VbDcmm.Traces;
using static VbDcmm.Tests.Formats.MadeSeries;
using static VbDcmm.Tests.Formats.ScratchFolder;

namespace VbDcmm.Tests.Formats;

/// <summary>Each rule on each of its sides, and each remedy that a doubt names.</summary>
public class PlausibilityTests
{
    private readonly MadeSeries made = new(seed: 3);
    private readonly double[] path, still = new double[300];

    public PlausibilityTests() => path = made.Path();

    [Theory]
    [InlineData(1000, 10, 1000, 10, null)]
    [InlineData(1000, 5, 1000, 5, "too little noise")]
    [InlineData(100, 10, 100, 40, null)]
    [InlineData(100, 10, 100, 90, "noise differs")]
    [InlineData(0, 10, 0, 10, null)]
    [InlineData(-15, 10, -15, 10, "negative")]
    [InlineData(1000, 30, -100, 30, null)]
    [InlineData(1000, 30, -1000, 30, "far below zero")]
    public void Intensities_must_look_like_light(double first, double firstNoise, double second, double secondNoise, string? objection)
    {
        string? found = new IntensityPair(made.Noisy(still, first, 0, firstNoise), made.Noisy(still, second, 0, secondNoise)).Objection;
        Assert.True(objection is null ? found is null : found?.Contains(objection, StringComparison.Ordinal) == true, found);
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(5, true)]
    public void Channels_that_often_jump_alone_are_two_molecules(int jumps, bool doubted)
    {
        double[] Channel(int first) => made.Noisy([.. still.Select((_, t) => (double)(Math.Clamp((t - first) / 40, 0, jumps) % 2))], 200, 800, 30);
        Assert.Equal(doubted, new IntensityPair(Channel(0), Channel(20)).Objection is not null);
    }

    [Fact]
    public void A_doubt_on_a_pair_ends_with_any_of_its_remedies()
    {
        double[] force = made.Noisy(path, 12, 11.4, 0.1), extension = made.Noisy(path, 980, 998, 2);
        string text = Text([made.Times(), force, extension]);
        Assert.Contains("-SignalColumn", Assert.Single(ReadOne(text).Warnings));
        Assert.Equal([extension], Quietly(text, new() { SignalColumns = ["3"] }));
        Assert.Equal([force, extension], Quietly(text, new() { Format = TraceFormat.SignalColumns }));
        Assert.Equal([Fret(force, extension)], Quietly(text, new() { Format = TraceFormat.Hammy }));
        Assert.Equal([Fret(force, extension)], Quietly(text, new() { DonorColumn = "2", AcceptorColumn = "3" }));
        string named = Text([made.Times(), force, extension], ["time", "force", "extension"]);
        Assert.Equal("AmbiguousColumn", Refusal(named).ErrorId);
        Assert.Equal([force], Quietly(named, new() { SignalColumns = ["force"] }));
    }

    [Theory]
    [InlineData(19, false)]
    [InlineData(20, true)]
    public void A_constant_is_no_channel_once_it_is_long_enough_to_tell(int frames, bool told)
    {
        double[] light = made.Noisy(path, 200, 800, 30)[..frames];
        foreach (string[] names in new[] { null, new[] { "time", "donor", "acceptor" } })
        {
            string text = Text([made.Times()[..frames], still[..frames], light], names);
            Assert.Equal((told ? light[0] : 1, told ? 1 : 0), (ReadOne(text).Signal[0], ReadOne(text).Warnings.Count));
            Assert.Equal(1, Quietly(text, new() { DonorColumn = "2", AcceptorColumn = "3" })[0][0]);
        }
    }

    [Theory]
    [InlineData(0.05, 1.0, true)]
    [InlineData(0.05, 3.0, false)]
    [InlineData(0.6, 0.2, true)]
    public void Steps_are_an_idealisation_if_they_explain_the_signal(double flip, double noise, bool explains)
    {
        double[] open = made.Path(flip), current = made.Noisy(open, -3, -2, noise);
        string text = Text([made.Times(), current, open]);
        TimeTrace trace = ReadOne(text);
        Assert.Equal(current, trace.Signal);
        Assert.Equal((explains, explains), (trace.Idealized is not null, trace.Warnings.Count == 0));
        TimeTrace settled = ReadOne(text, new() { IdealizedColumn = "3" });
        Assert.Equal(open, settled.Idealized);
        Assert.Empty(settled.Warnings);
    }

    [Fact]
    public void Numbers_of_molecules_in_a_later_column_are_not_taken_for_a_fit_in_silence()
    {
        double[] molecule = [.. still.Select((_, t) => Math.Floor(t / 100.0))];
        string text = Text([made.Noisy(molecule, 0.2, 0.5, 0.05), molecule]);
        Assert.Contains("-TraceColumn", Assert.Single(ReadOne(text).Warnings));
        Assert.Equal([100, 100, 100], Quietly(text, new() { TraceColumn = "2" }).Select(signal => signal.Length));
    }

    [Theory]
    [InlineData(0.005, true)]
    [InlineData(0.02, false)]
    public void A_column_that_is_the_ratio_of_two_others_is_FRET(double error, bool found)
    {
        double[] donor = made.Noisy(path, 800, 200, 30), acceptor = made.Noisy(path, 200, 800, 30),
            fret = [.. Fret(donor, acceptor).Select(value => value + error)];
        TimeTrace trace = ReadOne(Text([made.Times(), donor, acceptor, fret]));
        Assert.Equal((found, found), (trace.Signal.SequenceEqual(fret), trace.Warnings.Count == 0));
    }

    [Fact]
    public void Molecules_side_by_side_keep_their_own_fits()
    {
        double[] other = made.Path(), first = made.Noisy(path, 0.2, 0.8, 0.05), second = made.Noisy(other, 0.2, 0.8, 0.05);
        IReadOnlyList<TimeTrace> traces = Read(Text([made.Times(), first, path, second, other]));
        Assert.Equal([first, path, second, other], traces.SelectMany(trace => new[] { trace.Signal.ToArray(), trace.Idealized.ToArray() }));
    }

    [Theory]
    [InlineData(2, 300)]
    [InlineData(14, 300)]
    [InlineData(80, 40)]
    public void A_table_on_its_side_is_turned_and_the_switch_settles_it(int series, int frames)
    {
        var maker = new MadeSeries(seed: 4, frames);
        double[][] light = [.. Enumerable.Range(0, series / 2).Select(_ => maker.Path())
            .SelectMany(one => new[] { maker.Noisy(one, 800, 200, 30), maker.Noisy(one, 200, 800, 30) })];
        double[][] fret = [.. light.Chunk(2).Select(pair => Fret(pair[0], pair[1]))];
        string sideways = Text(light, sideways: true);
        Assert.Equal(fret, Read(sideways).Select(trace => trace.Signal.ToArray()));
        Assert.Contains("-Transpose:$false", Assert.Single(Read(sideways)[0].Warnings));
        Assert.Equal(fret, Quietly(sideways, new() { Transpose = true }));
        Assert.Equal(fret, Quietly(Text(light), new()));
        Assert.Equal(series, Read(sideways, new() { Transpose = false })[0].FrameCount);
    }

    [Fact]
    public void Rows_may_have_names_and_differ_in_length() => Assert.Equal(
        ["t/m1 3", "t/m2 2"], Read("Day 1\nm1,0.1,0.3,0.2\nm2,0.5,0.4\n", new() { Transpose = true }).Select(trace => $"{trace.Name} {trace.FrameCount}"));

    [Theory]
    [InlineData(0, 500, true)]
    [InlineData(1, 500, true)]
    [InlineData(0, 40, false)]
    public void Alternating_lasers_are_parted_and_the_parameter_settles_it(int first, double contrast, bool told)
    {
        double[] direct = [.. still.Select((_, t) => (double)((t + first) % 2))], donor = made.Noisy(direct, 600, 600 - contrast, 30),
            acceptor = made.Noisy(direct, 850, 850 + contrast, 30);
        string text = Text([made.Times(), donor, acceptor]);
        double[] every = Fret(donor, acceptor), lit = [.. every.Where((_, t) => direct[t] == 0)];
        TimeTrace trace = ReadOne(text);
        Assert.Equal(told ? lit : every, trace.Signal);
        Assert.Equal((told ? 0.2 : 0.1, told), (trace.FrameTime, trace.DirectAcceptor?.Average() > 800));
        Assert.Equal([every], Quietly(text, new() { Excitation = Excitation.Continuous }));
        Assert.Equal([lit], Quietly(text, new() { Excitation = Excitation.Alternating }));
    }

    [Fact]
    public void One_spike_is_no_alternation()
    {
        double[] donor = [-1500, 6500, .. made.Noisy(still, 1000, 0, 100)[..48]];
        Assert.Equal(50, ReadOne(Text([donor, made.Noisy(still, 3000, 0, 100)[..50]])).FrameCount);
    }

    [Theory]
    [InlineData(9, 0)]
    [InlineData(10, 1)]
    public void A_long_run_of_exact_zeros_is_pointed_out(int zeros, int warnings)
    {
        string text = Text([[.. made.Noisy(path, 0.2, 0.8, 0.05), .. still[..zeros]]]);
        Assert.Equal((0, warnings), (ReadOne(text).Signal[^1], ReadOne(text).Warnings.Count));
        Assert.Equal(zeros, Quietly(text, new() { MissingValue = 0 })[0].Count(double.IsNaN));
        Assert.Equal(0, Quietly(text, new() { MissingValue = double.NaN })[0][^1]);
    }

    [Theory]
    [InlineData(400, 20)]
    [InlineData(600, 0)]
    public void FRET_of_exactly_zero_is_missing_only_in_the_dark(double light, int missing)
    {
        double[] dark = [.. still.Select((_, t) => t < 20 ? 1.0 : 0)], channel = made.Noisy(dark, 500, light / 2, 5);
        double[] fret = [.. made.Noisy(path, 0.2, 0.8, 0.05).Select((value, t) => dark[t] == 1 ? 0 : value)];
        Assert.Equal(missing, ReadOne(Text([channel, channel, fret], ["donor", "acceptor", "FRET"])).Signal.Count(double.IsNaN));
    }

    [Fact]
    public void One_name_over_every_column_means_pairs_only_if_they_trade_light()
    {
        string[] names = ["ch", "ch", "ch", "ch"];
        double[] Light(double[] states) => made.Noisy(states, 200, 800, 30);
        double[] opposite = [.. path.Select(state => 1 - state)];
        Assert.Equal(2, Quietly(Text([Light(path), Light(opposite), Light(path), Light(opposite)], names), new()).Length);
        string apart = Text(names.Select(_ => Light(made.Path())).ToArray(), names);
        Assert.Equal((4, 1), (Read(apart).Count, Read(apart)[0].Warnings.Count));
        Assert.Equal(
            (4, 2), (Quietly(apart, new() { Format = TraceFormat.SignalColumns }).Length, Quietly(apart, new() { Format = TraceFormat.ColumnPairs }).Length));
    }

    [Fact]
    public void A_histogram_is_no_trace()
    {
        string text = Text([made.Times(0.002), made.Noisy(path, 10, 50, 3)], ["FRET", "count"]);
        Assert.Equal("UnknownFormat", Refusal(text).ErrorId);
        Assert.Single(Quietly(text, new() { SignalColumns = ["1"] }));
    }

    [Theory]
    [InlineData(0.015, 2, 1)]
    [InlineData(0.012, 2, 1)]
    [InlineData(0.05, 1, 1)]
    [InlineData(0.022, 2, 0)]
    [InlineData(1 / 30.0, 2, 0)]
    public void Rounded_times_are_a_grid_even_across_a_pause(double step, int decimals, int doubts)
    {
        double[] times = made.Times(step, decimals), signal = made.Noisy(path, 0.2, 0.8, 0.05);
        TimeTrace trace = ReadOne(Text([times, signal]));
        Assert.Equal((300, doubts), (trace.FrameCount, trace.Warnings.Count));
        Assert.Equal(step, trace.FrameTime.Value, 1e-9);
        Assert.Equal([signal], Quietly(Text([times, signal]), new() { FrameTime = step }));
        TimeTrace paused = ReadOne(Text([[.. times[..100], .. times[160..]], signal[..240]]));
        Assert.InRange(paused.Signal.Count(double.IsNaN), 59, 61);
    }

    [Fact]
    public void The_frame_time_settles_rounding_against_dropped_frames()
    {
        double[] signal = made.Noisy(path, 0.2, 0.8, 0.05);
        string often = Text([made.Times(0.015, 2), signal]), seldom = Text([made.Times(0.011, 2), signal]);
        Assert.InRange(ReadOne(often, new() { FrameTime = 0.01 }).FrameCount, 449, 450);
        Assert.Equal((300, 330), (ReadOne(seldom).FrameCount, ReadOne(seldom, new() { FrameTime = 0.01 }).FrameCount));
        Assert.Contains("-FrameTime", Assert.Single(ReadOne(seldom).Warnings));
        Assert.Equal([signal], Quietly(seldom, new() { FrameTime = 0.011 }));
    }

    [Fact]
    public void Frames_that_are_dropped_at_random_stay_gaps()
    {
        int frame = 0;
        double[] times = [.. still.Select(_ => Math.Round(0.1 * (frame += made.Random.Next(4) == 0 ? 2 : 1), 1))];
        TimeTrace trace = ReadOne(Text([times, made.Noisy(path, 0.2, 0.8, 0.05)]));
        Assert.Equal((0.1, (int)Math.Round(10 * (times[^1] - times[0])) + 1), (trace.FrameTime.Value, trace.FrameCount));
    }

    [Fact]
    public void Whole_seconds_that_look_like_numbers_of_traces_are_pointed_out()
    {
        string text = Text([made.Times(0.25, 0), made.Noisy(path, 0.2, 0.8, 0.05)]);
        Assert.Contains("-TraceColumn 0 -TimeColumn 1", Read(text)[0].Warnings[0]);
        TimeTrace trace = ReadOne(text, new() { TraceColumn = "0", TimeColumn = "1" });
        Assert.Equal((300, 0.25), (trace.FrameCount, trace.FrameTime));
        Assert.Empty(Read(text, new() { Format = TraceFormat.Stacked })[0].Warnings);
    }

    [Theory]
    [InlineData("time,force\n23:59:59.9,1\n00:00:00,2\n00:00:00.1,3\n")]
    [InlineData("2024-03-31 01:59:59.900000000+01:00,1\n2024-03-31 03:00:00.000000000+02:00,2\n2024-03-31 03:00:00.100000000+02:00,3\n")]
    public void Clock_times_pass_midnight_and_summer_time(string text) => Assert.Equal((3, 0.1), (ReadOne(text).FrameCount, ReadOne(text).FrameTime));

    [Fact]
    public void A_first_row_with_a_clock_time_is_a_frame_whatever_its_value()
    {
        static string Text(string first) => $"time,force\n10:00:00.0,{first}\n10:00:00.1,2.5\n10:00:00.2,3.5\n10:00:00.3,1.5\n";
        Assert.Equal([double.NaN, 2.5, 3.5, 1.5], ReadOne(Text("")).Signal.ToArray());
        Assert.Equal(2, Assert.Throws<VbDcmmException>(() => ReadOne(Text("about 1.5"))).Line);
    }

    [Fact]
    public void Times_in_an_unknown_form_are_refused_with_a_remedy_that_works()
    {
        const string Text = "time,force\n1 Mar 10:00:00.0,1.5\n1 Mar 10:00:00.1,2.5\n1 Mar 10:00:00.2,3.5\n";
        Assert.Contains("-TimeColumn 0", Assert.Throws<VbDcmmException>(() => ReadOne(Text)).Remedy);
        Assert.Equal([1.5, 2.5, 3.5], ReadOne(Text, new() { TimeColumn = "0", FrameTime = 0.1 }).Signal.ToArray());
    }

    private static double[][] Quietly(string text, ImportOptions options)
    {
        IReadOnlyList<TimeTrace> traces = Read(text, options);
        Assert.All(traces, trace => Assert.Empty(trace.Warnings));
        return [.. traces.Select(trace => trace.Signal.ToArray())];
    }
}
