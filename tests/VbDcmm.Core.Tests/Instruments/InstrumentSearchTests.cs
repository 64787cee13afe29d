using VbDcmm.Fitting.Frames;
using VbDcmm.Instruments.Frames;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Instruments;

public class InstrumentSearchTests
{
    private static readonly TraceModel Two = TraceModel.FromRates([0.2, 0.8], [0.3, 0.5], []).WithNoise(0.06) with { LevelSpread = 0.02 };

    [Theory]
    [InlineData(1, 130_000)]
    [InlineData(10, 13_000)]
    [InlineData(650, 200)]
    public void A_pilot_is_an_even_sample_in_the_same_units(int count, int frames)
    {
        var set = new FrameSet(Make(Two, count, frames).Select(trace => new FrameRecord(trace)));
        FrameSet pilot = Pilot.Sample(set, Pilot.FirstSize)!;
        Assert.Equal((set.Origin, set.Unit), (pilot.Origin, pilot.Unit));
        Assert.Equal(1, (double)pilot.SeenCount / Pilot.FirstSize, 0.1);
        Assert.Equal(pilot.SeenCount, pilot.Records.SelectMany(record => Enumerable.Range(record.First, record.SeenCount).Select(frame => (record.Trace.Name, frame))).Distinct().Count());
        Assert.Null(Pilot.Sample(set, 50_000));
    }

    [Fact]
    public void The_winner_of_a_pilot_is_fitted_to_all_the_samples()
    {
        FrameFit fit = Choose(Make(Two, 65, 2000));
        Assert.Equal((2, 130_000), (fit.LevelCount, fit.Set.SeenCount));
        double[] generator = fit.Fit.ChainAt(VariableSet.Empty).Generator;
        Assert.Equal([0.3, 0.5], generator[1..3], (truth, found) => Math.Abs((found / truth) - 1) < 0.06);
    }

    [Theory]
    [InlineData(40, 3)]
    [InlineData(3, 2)]
    public void A_level_that_the_pilot_never_saw_is_found(int length, int levelCount)
    {
        // The pilot's first stretch begins some 11,000 frames in.
        TimeTrace trace = Make(Two, 1, 130_000)[0];
        var spoiled = new TimeTrace("rare", trace.Signal.Select((value, t) => t >= 500 && t < 500 + length ? 2 + (0.06 * Math.Sin(t * t)) : value));
        Assert.Equal(levelCount, Choose([spoiled]).LevelCount);
    }

    [Fact]
    public void A_pilot_with_too_few_transitions_is_not_followed()
    {
        TraceModel slow = TraceModel.FromRates([0.2, 0.8], [0.0005, 0.0005], []).WithNoise(0.06);
        Assert.Equal(2, Choose(Make(slow, 1, 130_000)).LevelCount);
    }

    [Theory]
    [InlineData(0.8, 1)]
    [InlineData(1.6, 2)]
    public void Two_levels_that_make_one_peak_are_resolved_only_down_to_about_a_width(double gap, int levelCount) =>
        Assert.Equal(levelCount, Choose(Make(TraceModel.FromRates([0, gap], [0.1, 0.1], []).WithNoise(1), 1, 10_000)).LevelCount);

    [Theory]
    [InlineData(1.6, 2)]
    [InlineData(3, 3)]
    public void A_third_level_must_make_its_own_peak(double gap, int levelCount) =>
        Assert.Equal(levelCount, Choose(Make(TraceModel.FromRates([-8, 0, gap], [0.2, 0.2, 0.2, 0.2, 0.2, 0.2], []).WithNoise(1), 1, 6000)).LevelCount);

    private static TimeTrace[] Make(TraceModel model, int count, int frames) =>
        [.. Enumerable.Range(0, count).Select(index => new Simulator(model).Simulate(frames, 1, index))];

    private static FrameFit Choose(TimeTrace[] traces) =>
        new InstrumentSearch([.. traces.Select(trace => new FrameRecord(trace))], new(), 4, new(Threads: 1)).Choose([1, 2, 3, 4]).Fit;
}
