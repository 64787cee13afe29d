using VbDcmm.Formats;
using VbDcmm.Instruments.Frames;
using VbDcmm.Instruments.Frames.Levels;
using VbDcmm.Instruments.Timing;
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
        Assert.Equal(pilot.SeenCount, pilot.Records.SelectMany(
            record => Enumerable.Range(record.First, record.SeenCount).Select(frame => (record.Trace.Name, frame))).Distinct().Count());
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

    [Theory]
    [InlineData(new double[] { 1, 2, 3, 4 }, false, 2)]
    [InlineData(new double[] { 1, 2, 3, 4, 5 }, false, 2)]
    [InlineData(new double[] { 1, 2, 3, 4, 5, 6 }, true, 1)]
    [InlineData(new double[] { 1, 2, 4.2, 5, 6.5, 9.5 }, true, 4)]
    [InlineData(new double[] { 2, 3, 5.2, 6, 7.5, 10.5, 11.4 }, false, 1)]
    [InlineData(new double[] { 1, 2, 3, 4, 5, 6, 7, 8 }, false, 20)]
    public void Many_clean_levels_are_all_found(double[] levels, bool linear, int count)
    {
        int n = levels.Length;
        IEnumerable<double> rates =
            from source in Enumerable.Range(0, n)
            from target in Enumerable.Range(0, n)
            where source != target
            select !linear ? 0.2 : Math.Abs(source - target) == 1 ? 0.4 : 0;
        TraceModel model = TraceModel.FromRates([.. levels], [.. rates], []).WithNoise(0.1) with { FrameTime = 0.1 };
        Assert.Equal(levels, LevelsOf(Choose(Make(model, count, 4000 / count), most: 8)), (truth, found) => Math.Abs(found - truth) < 0.05);
    }

    [Theory]
    [InlineData(new double[] { 0, 1, 2, 3, 4 }, 0)]
    [InlineData(new double[] { 1, 2, 3, 4 }, 0.2)]
    public void A_level_at_zero_that_is_entered_from_all_others_is_told_from_a_blink(double[] levels, double blinkRate)
    {
        TraceModel model = TraceModel.FromRates([.. levels], [.. Enumerable.Repeat(0.2, levels.Length * (levels.Length - 1))], []).WithNoise(0.1);
        TimeTrace[] traces = Make(model with { FrameTime = 0.1, Apparatus = new() { BlinkRate = blinkRate, BlinkTime = 0.5 } }, 5, 3000);
        Assert.Equal(levels, LevelsOf(Choose(traces, most: 8)), (truth, found) => Math.Abs(found - truth) < 0.05);
    }

    [Theory]
    [InlineData(2.5, 1)]
    [InlineData(6, 2)]
    public void A_peak_needs_a_clear_dip_beside_it(double gap, int peakCount)
    {
        TimeTrace trace = Make(TraceModel.FromRates([0, gap], [0.1, 0.1], []).WithNoise(1.25), 1, 10_000)[0];
        var set = new FrameSet([new(trace)]);
        Assert.Equal(peakCount, BinHistogram.Of(FlatSignal.Of(set, new(1)), size: 1, set.LeastWidth).Peaks().Length);
    }

    [Fact]
    public void Slow_hopping_is_not_taken_for_slow_noise() =>
        Assert.Equal([0, 3], LevelsOf(Choose([InSlowNoise(gap: 3, drift: 0, cycles: 0, seed: 3)])), (truth, found) => Math.Abs(found - truth) < 0.2);

    // A wave's histogram has two peaks too.
    [Theory]
    [InlineData(2, 1, 1)]
    [InlineData(3, 1, 6)]
    [InlineData(3, 20, 6)]
    public void A_smooth_drift_is_not_taken_for_slow_hopping(double drift, double cycles, int seed) =>
        Assert.Equal(1, Choose([InSlowNoise(gap: 0, drift, cycles, seed)]).LevelCount);

    [SkippableFact]
    public void A_riboswitch_has_its_levels_at_the_peaks_of_its_histogram()
    {
        var file = TraceFiles.List([new(Repository.Shared("data/instruments/force/Mol3_9_Ext_15.txt"))], recurse: false).Single();
        FrameFit fit = Choose([.. TraceReader.Read(file, new()).Traces]);
        Assert.Equal([634.5, 648], LevelsOf(fit), (peak, found) => Math.Abs(found - peak) < 1.5);
    }

    /// <summary>Stays of 1,000 frames and a wave, in noise that relaxes in about 1, 20 and 500 frames.</summary>
    private static TimeTrace InSlowNoise(double gap, double drift, double cycles, int seed)
    {
        const int Frames = 30_000;
        TraceModel model = TraceModel.FromRates([0, 1e-9], [0.001, 0.001], []) with { FrameTime = 1 };
        TimeTrace Noise(double width, double correlation, int index) =>
            new Simulator(model.WithNoise(width) with { Apparatus = new() { NoiseCorrelation = correlation } }).Simulate(Frames, seed, index);
        TimeTrace[] parts = [Noise(0.8, 0.4, 0), Noise(0.6, 0.95, 1), Noise(0.3, 0.998, 2)];
        double At(int t) => parts.Sum(part => part.Signal[t]) + (gap * (parts[0].TrueLevelPath[t] - 1)) + (drift * Math.Sin(6 * cycles * t / Frames));
        return new("bead", Enumerable.Range(0, Frames).Select(At));
    }

    private static double[] LevelsOf(FrameFit fit) => Array.ConvertAll(fit.Levels, level => fit.Set.Origin + (fit.Set.Unit * level));

    private static TimeTrace[] Make(TraceModel model, int count, int frames) =>
        [.. Enumerable.Range(0, count).Select(index => new Simulator(model).Simulate(frames, 1, index))];

    private static FrameFit Choose(TimeTrace[] traces, int most = 4) =>
        InstrumentSearch.Run([.. traces.Select(trace => new FrameRecord(trace))], new(), [.. Enumerable.Range(1, most)], new(threads: 1)).Fit;
}
