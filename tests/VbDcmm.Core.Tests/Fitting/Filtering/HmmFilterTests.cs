using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Fitting.Filtering;

public class HmmFilterTests
{
    private static readonly TraceModel Two = Presets.Get(Preset.Homogeneous), One = TraceModel.FromRates([0.5], [], []);

    public static TheoryData<Preset> EveryPreset => [.. Enum.GetValues<Preset>()];

    [Theory]
    [MemberData(nameof(EveryPreset))]
    public void Presets_come_back_at_every_vector_width(Preset preset)
    {
        TraceModel model = Presets.Get(preset);
        foreach (int width in new[] { 128, 256, 512 })
        {
            FilteredTrace result = HmmFilter.Run(Make(model, model.FrameCount, width), new() { LevelCount = model.Levels.Count }, width, default);
            Assert.InRange(Accuracy(result), 0.999, 1);
            Assert.Equal(model.Levels, result.Levels, (a, b) => Math.Abs(a - b) < 0.01);
            Assert.All(result.Widths, found => Assert.Equal(1, found / model.Noise[0], 0.15));
            Assert.Equal(StopReason.Converged, result.StopReason);
            Assert.Empty(result.Warnings);
        }
    }

    [Fact]
    public void Eight_levels_of_uneven_occupancy_are_found()
    {
        for (int seed = 0; seed < 5; seed++)
        {
            var random = new SeededRandom(seed);
            double[] exits = [.. Enumerable.Range(0, 8).Select(_ => 0.02 * Math.Exp(3.5 * random.NextDouble()))];
            TraceModel model = TraceModel.FromRates([0, 1, 2.5, 3.5, 5, 7, 8, 9], Enumerable.Range(0, 56).Select(i => exits[i / 7]), []).WithNoise(0.2);
            Assert.InRange(Accuracy(HmmFilter.Run(Make(model, 4000, seed), new() { LevelCount = 8 })), 0.995, 1);
        }
    }

    [Theory]
    [InlineData(20, 20, 0.15, 500)]
    [InlineData(0.2, 20, 0.1, 3000)]
    [InlineData(0.05, 2, 0.1, 3000)]
    [InlineData(1, 1, 0, 200)]
    public void Short_dwells_and_rare_levels_are_kept(double up, double down, double noise, int frames)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            TimeTrace trace = Make(TraceModel.FromRates([0, 1], [up, down], []).WithNoise(noise), frames, seed);
            foreach (double[] expected in new[] { null, new[] { 0.1, 0.8 } })
            {
                Assert.Equal(1, (double)HmmFilter.Run(trace, new() { Levels = expected }).TransitionCount / trace.TrueLevelPath.CountChanges(), 0.1);
            }
        }
    }

    [Fact]
    public void A_rare_level_in_the_tail_of_a_common_one_is_found()
    {
        TraceModel model = TraceModel.FromRates([0, 1], [0.02, 3], []).WithNoise(0.2);
        Assert.InRange(Enumerable.Range(0, 40).Count(seed => HmmFilter.Run(Make(model, 3000, seed)).LevelCount == 2), 36, 40);
    }

    [Fact]
    public void Noise_alone_has_one_level()
    {
        TimeTrace[] traces =
        [
            new("constant", Enumerable.Repeat(0.5, 500)),
            new("zeros", new double[500]),
            Change(Make(One, 500), (y, _) => Math.Round(y, 1)),
            .. Enumerable.Range(0, 10).Select(seed => Make(One, 500, seed)),
            .. Enumerable.Range(0, 10).Select(seed => Make(One with { NoiseDegreesOfFreedom = 3 }, 5000, seed)),
            .. Enumerable.Range(0, 10).Select(seed => Change(Make(One, 2000, seed), (y, _) => Math.Exp(10 * y))),
        ];
        Assert.All(traces.Select(trace => HmmFilter.Run(trace)), result =>
        {
            Assert.Equal((1, 0, null), (result.LevelCount, result.TransitionCount, result.SignalToNoise));
            Assert.True(double.IsFinite(result.Levels[0]) && result.Widths[0] > 0);
            Assert.NotEmpty(result.Warnings);
        });
    }

    [Theory]
    [InlineData(200)]
    [InlineData(500)]
    [InlineData(3000)]
    public void Flat_noise_has_one_level(int frames) => Assert.All(Enumerable.Range(0, 100), seed =>
    {
        var random = new SeededRandom(seed);
        Assert.Equal(1, HmmFilter.Run(new("flat", Enumerable.Range(0, frames).Select(_ => random.NextDouble()))).LevelCount);
    });

    [Theory]
    [InlineData(100, 0)]
    [InlineData(500, 1)]
    public void A_level_that_changes_at_every_frame_is_followed(int frames, double noise) =>
        Assert.Equal(frames - 1, HmmFilter.Run(Change(Make(One.WithNoise(0.1), frames), (y, t) => (t % 2) + (noise * y))).TransitionCount);

    [Theory]
    [InlineData(3, 2, 0.03, FrameExposure.Averaged)]
    [InlineData(5, 0.5, 0.1, FrameExposure.Averaged)]
    [InlineData(3, 2, 0.03, FrameExposure.Instant)]
    [InlineData(5, 0.5, 0.2, FrameExposure.Instant)]
    [InlineData(0.3, 0.2, 0.05, FrameExposure.Averaged)]
    public void Blurred_frames_do_not_move_the_levels_and_the_path_stays_that_of_instants(double up, double down, double noise, FrameExposure exposure)
    {
        TimeTrace trace = Make(TraceModel.FromRates([0.2, 0.8], [up, down], []).WithNoise(noise) with { Exposure = exposure }, 5000);
        FilteredTrace filtered = HmmFilter.Run(trace);
        Assert.Equal([0.2, 0.8], filtered.Levels, (truth, found) => Math.Abs(truth - found) < 0.03);
        Assert.Equal(HmmFilter.Run(trace, new() { Exposure = Exposure.Instant }).LevelPath, filtered.LevelPath);
    }

    [Fact]
    public void A_tail_of_zeros_gives_finite_numbers_and_a_warning()
    {
        FilteredTrace result = HmmFilter.Run(Change(Make(Two, 600), (y, t) => t < 500 ? y : 0));
        Assert.All(result.Levels.Concat(result.Widths), value => Assert.True(double.IsFinite(value)));
        Assert.Contains(result.Warnings, warning => warning.Contains("100 frames in a row"));
    }

    [Fact]
    public void Levels_without_support_are_left_out()
    {
        FilteredTrace forced = HmmFilter.Run(Make(Two, 2000), new() { LevelCount = 5 });
        Assert.Equal((2, 1.0, 1), (forced.LevelCount, Accuracy(forced), forced.Warnings.Count));
        FilteredTrace last = HmmFilter.Run(Change(Make(Two, 500), (y, t) => t == 499 ? 2 : y), new() { LevelCount = 3 });
        Assert.Equal((2, 1), (last.LevelCount, last.OutlierCount));
    }

    [Fact]
    public void Missing_frames_keep_their_place_and_make_no_transitions()
    {
        static bool Gone(int t) => t % 10 == 0 || t is > 300 and < 350;
        TimeTrace trace = Make(Two, 1000);
        FilteredTrace result = HmmFilter.Run(Change(trace, (y, t) => Gone(t) ? double.NaN : y));
        Assert.Equal(trace.TrueLevelPath.Select((level, t) => Gone(t) ? 0 : level), result.LevelPath);
        Assert.Equal(145, result.MissingCount);
        Assert.Equal(
            Enumerable.Range(1, 999).Count(t => !Gone(t) && !Gone(t - 1) && trace.TrueLevelPath[t] != trace.TrueLevelPath[t - 1]), result.TransitionCount);
    }

    [Theory]
    [InlineData(0.1, 0.5, 1, 2)]
    [InlineData(0.15, 0.8, 1, 3)]
    [InlineData(0.6, 1.0, 2, 3)]
    public void Expected_levels_are_matched_by_value(double low, double high, int lowNumber, int highNumber)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            TimeTrace trace = Make(TraceModel.FromRates([low, high], [0.5, 0.5], []).WithNoise(0.04), 500, seed);
            FilteredTrace result = HmmFilter.Run(trace, new() { Levels = [0.9, 0.1, 0.5] });
            Assert.Equal(trace.TrueLevelPath.Select(level => level == 1 ? lowNumber : highNumber), result.LevelPath);
            Assert.Equal((3, 1), (result.LevelCount, result.Warnings.Count));
            Assert.Equal(high, result.Levels[highNumber - 1], 0.02);
        }
    }

    [Fact]
    public void Expected_levels_in_other_units_draw_a_warning() => Assert.All(
        new[] { Change(Make(Two, 500), (y, _) => 100 * y), Change(Make(Two, 500), (y, _) => y / 100) },
        trace => Assert.NotEmpty(HmmFilter.Run(trace, new() { Levels = [0.1, 0.9] }).Warnings));

    [Fact]
    public void The_cap_is_not_convergence() =>
        Assert.Equal(StopReason.IterationCap, HmmFilter.Run(Make(Two, 500), new() { MaxIterations = 2 }).StopReason);

    [Theory]
    [InlineData(0, 0)]
    [InlineData(2, 0)]
    [InlineData(2, 50)]
    public void A_tiny_trace_is_refused_by_name(int present, int missing)
    {
        var trace = new TimeTrace("tiny", Enumerable.Repeat(0.5, present).Concat(Enumerable.Repeat(double.NaN, missing)));
        VbDcmmException fault = Assert.Throws<VbDcmmException>(() => HmmFilter.Run(trace));
        Assert.Equal(("TraceTooShort", "tiny"), (fault.ErrorId, fault.Subject));
    }

    [Fact]
    public void Any_short_signal_gives_a_finite_answer()
    {
        var random = new SeededRandom(1);
        double[] values = [0, 1, 1, 0.5, -400, 1e30, 1e-30, double.NaN];
        for (int i = 0; i < 1500; i++)
        {
            var trace = new TimeTrace($"{i}",
                [0, 1, 1, .. Enumerable.Range(0, random.Next(30)).Select(_ => values[random.Next(1 + (i % 8))] + (i % 3 * 0.05 * random.NextDouble()))]);
            FilteredTrace result = HmmFilter.Run(trace, i % 5 == 0 ? new() { Levels = [0, 1, 5] } : new() { LevelCount = i % 5 });
            Assert.All(result.Levels.Concat(result.Widths), value => Assert.True(double.IsFinite(value)));
            Assert.Equal(result.Levels.Order(), result.Levels);
            Assert.Equal(trace.Signal.Select(double.IsNaN), result.LevelPath.Select(level => level == 0));
        }
    }

    [Theory]
    [InlineData(0.075, 2, new[] { -400, 900, 900.0 })]
    [InlineData(0.075, 3, new[] { 900, 900, 900.0 })]
    [InlineData(0.01, 2, new[] { 1.5 })]
    [InlineData(0.075, 2, new[] { 1e300, -1e300, 1e300, 1e300, 1e300 })]
    public void Wild_frames_are_counted_and_move_nothing(double noise, int levelCount, double[] wild)
    {
        TimeTrace trace = Make(Two.WithNoise(noise), 500);
        FilteredTrace clean = HmmFilter.Run(trace);
        FilteredTrace result = HmmFilter.Run(Change(trace, (y, t) => t >= 200 && t < 200 + wild.Length ? wild[t - 200] : y), new() { LevelCount = levelCount });
        Assert.Equal(clean.Levels, result.Levels, (a, b) => Math.Abs(a - b) < noise / 30);
        Assert.Equal(clean.TransitionCount, result.TransitionCount);
        Assert.Equal((0, wild.Length), (clean.OutlierCount, result.OutlierCount));
    }

    [Theory]
    [InlineData(1, 0.02)]
    [InlineData(3, 0.02)]
    [InlineData(600, 0.08)]
    public void Scattered_outliers_earn_no_level(double reach, double share)
    {
        var random = new Random(1);
        Assert.All(Enumerable.Range(0, 20), index => Assert.Equal(2, HmmFilter.Run(
            Change(new Simulator(Two).Simulate(1500, 1, index), (y, _) => random.NextDouble() < share ? 0.5 + (reach * ((2 * random.NextDouble()) - 1)) : y),
                new() { LevelCount = 3 }).LevelCount));
    }

    [Theory]
    [InlineData(100, 0)]
    [InlineData(3000, 10_000)]
    [InlineData(1e-12, 0)]
    public void Units_do_not_change_the_path(double factor, double offset)
    {
        TimeTrace trace = Make(Two.WithNoise(0.35), 3000);
        FilteredTrace plain = HmmFilter.Run(trace), scaled = HmmFilter.Run(Change(trace, (y, _) => (factor * y) + offset));
        Assert.Equal(plain.LevelPath, scaled.LevelPath);
        Assert.Equal(plain.Levels[1], (scaled.Levels[1] - offset) / factor, 1e-9);
    }

    [Fact]
    public void An_idealised_path_is_taken_as_it_is()
    {
        var trace = new TimeTrace("a", [0.7, 0.2, double.NaN, 0.3, 0.9]) { Idealized = new([0.8, 0.25, 0.25, 0.25, 0.8]) };
        FilteredTrace result = HmmFilter.Run(trace, new() { UseIdealized = true });
        Assert.Equal([2, 1, 0, 1, 2], result.LevelPath.ToArray());
        Assert.Equal([0.25, 0.8], result.Levels.ToArray());
        Assert.Equal(StopReason.NotFitted, result.StopReason);
        Assert.Equal([3, 1, 0, 1, 3], HmmFilter.Run(trace, new() { UseIdealized = true, Levels = [0.1, 0.5, 0.9] }).LevelPath.ToArray());
    }

    [Fact]
    public void Cancelling_stops_it() => Assert.Throws<OperationCanceledException>(() => HmmFilter.Run(Make(Two, 100), null, new(canceled: true)));

    private static TimeTrace Make(TraceModel model, int frames, int seed = 1) => new Simulator(model).Simulate(frames, seed);

    private static TimeTrace Change(TimeTrace trace, Func<double, int, double> change) => new(trace.Name, trace.Signal.Select(change));

    private static double Accuracy(FilteredTrace result) =>
        result.LevelPath.Zip(result.Trace.TrueLevelPath).Average(pair => pair.First == pair.Second ? 1.0 : 0);
}
