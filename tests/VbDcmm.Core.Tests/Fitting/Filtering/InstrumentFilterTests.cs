using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Markov;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Fitting.Filtering;

public class InstrumentFilterTests
{
    private static readonly Dictionary<string, Apparatus> Instruments = new()
    {
        ["white"] = new(),
        ["3 photons"] = new() { PhotonCount = 3 },
        ["20 photons"] = new() { PhotonCount = 20 },
        ["30 photons"] = new() { PhotonCount = 30 },
        ["one channel"] = new() { PhotonCount = 5, OneChannel = true },
        ["correlation 0.2"] = new() { NoiseCorrelation = 0.2 },
        ["correlation 0.45"] = new() { NoiseCorrelation = 0.45 },
        ["correlation 0.75"] = new() { NoiseCorrelation = 0.75 },
        ["bead"] = new() { RelaxationTime = 0.005 },
        ["low-pass"] = new() { LowPass = 50 },
        ["slight drift"] = new() { Drift = 0.1 },
        ["drift"] = new() { Drift = 0.6 },
        ["hum"] = new() { Hum = 60, HumAmplitudes = [0.35] },
    };

    [Theory]
    [InlineData("white", 60, NoiseModel.White, BaselineModel.Fixed, 0, 0.99)]
    [InlineData("3 photons", 60, NoiseModel.Counts, BaselineModel.Fixed, 0, 0.97)]
    [InlineData("20 photons", 60, NoiseModel.Counts, BaselineModel.Fixed, 0, 0.99)]
    [InlineData("30 photons", 60, NoiseModel.White, BaselineModel.Fixed, 0, 0.99)]
    [InlineData("one channel", 60, NoiseModel.Counts, BaselineModel.Fixed, 0, 0.96)]
    [InlineData("correlation 0.2", 100, NoiseModel.White, BaselineModel.Fixed, 0, 0.99)]
    [InlineData("correlation 0.45", 100, NoiseModel.Correlated, BaselineModel.Fixed, 0, 0.99)]
    [InlineData("correlation 0.45", 20, NoiseModel.White, BaselineModel.Fixed, 0, 0.99)]
    [InlineData("correlation 0.75", 20, NoiseModel.Correlated, BaselineModel.Fixed, 0, 0.99)]
    [InlineData("bead", 100, NoiseModel.Correlated, BaselineModel.Fixed, 0, 0.97)]
    [InlineData("low-pass", 100, NoiseModel.Correlated, BaselineModel.Fixed, 0, 0.98)]
    [InlineData("slight drift", 20, NoiseModel.White, BaselineModel.Fixed, 0, 0.98)]
    [InlineData("drift", 20, NoiseModel.White, BaselineModel.Drifting, 0, 0.98)]
    [InlineData("hum", 20, NoiseModel.White, BaselineModel.Fixed, 60, 0.98)]
    public void The_instrument_is_found_where_it_matters(string name, double dwell, NoiseModel noise, BaselineModel baseline, double hum, double accuracy)
    {
        FilteredTrace result = HmmFilter.Run(Make(name, dwell));
        Assert.Equal((2, noise, baseline), (result.LevelCount, result.NoiseModel!.Value, result.Baseline!.Value));
        Assert.Equal(hum, result.Hum!.Value, 0.1);
        Assert.InRange(Accuracy(result), accuracy, 1);
        double unit = name == "one channel" ? 5 : 1;
        Assert.Equal([0.2, 0.8], result.Levels, (a, b) => Math.Abs(a - (b / unit)) < 0.04);
    }

    [Fact]
    public void A_drift_that_the_path_hides_is_found()
    {
        FilteredTrace result = HmmFilter.Run(Make("drift", dwell: 10, noise: 0.2));
        Assert.Equal(BaselineModel.Drifting, result.Baseline);
        Assert.InRange(Accuracy(result), 0.95, 1);
    }

    [Fact]
    public void What_is_set_is_used()
    {
        FilteredTrace demanded = HmmFilter.Run(Make("white", 60), new() { NoiseModel = NoiseModel.Correlated, Baseline = BaselineModel.Drifting, Hum = 50 });
        Assert.Equal((NoiseModel.Correlated, BaselineModel.Drifting), (demanded.NoiseModel!.Value, demanded.Baseline!.Value));
        Assert.Equal(50, demanded.Hum!.Value, 0.5);
        Assert.Equal(NoiseModel.White, HmmFilter.Run(Make("3 photons", 60), new() { NoiseModel = NoiseModel.White }).NoiseModel);
        Assert.Equal(BaselineModel.Fixed, HmmFilter.Run(Make("drift", 20), new() { Baseline = BaselineModel.Fixed }).Baseline);
        Assert.Equal(0, HmmFilter.Run(Make("hum", 20), new() { Hum = 0 }).Hum);
        Assert.Equal("NotCounts", Assert.Throws<VbDcmmException>(() => HmmFilter.Run(Make("white", 60), new() { NoiseModel = NoiseModel.Counts })).ErrorId);
    }

    [Theory]
    [InlineData(0.3, 0)]
    [InlineData(0.9, 0)]
    [InlineData(0, 20)]
    public void Correlated_noise_alone_has_one_level(double correlation, double lowPass)
    {
        var apparatus = new Apparatus { NoiseCorrelation = correlation, LowPass = lowPass > 0 ? lowPass : null };
        var simulator = new Simulator(TraceModel.FromRates([0.5], [], []) with { FrameTime = 0.001, Apparatus = apparatus });
        Assert.All(Enumerable.Range(0, 3), index => Assert.Equal(1, HmmFilter.Run(simulator.Simulate(6000, 1, index)).LevelCount));
    }

    [Fact]
    public void Dwells_of_a_thinned_signal_have_every_length()
    {
        ReadOnlySpan<byte> path = HmmFilter.Run(Make("low-pass", 100, frames: 30_000)).LevelPath.Span;
        List<int> starts = [];
        for (int start = 0; start < path.Length; start += PathRuns.LengthAt(path, start))
        {
            starts.Add(start);
        }

        // On the grid of any stride from 2 to 12, all of them would have one remainder.
        Assert.All(Enumerable.Range(2, 11), stride =>
            Assert.InRange(starts.GroupBy(start => start % stride).Max(group => group.Count()), 0, 2 * starts.Count / stride));
        Assert.InRange(starts.Count(start => start % 2 == 0), 0.4 * starts.Count, 0.6 * starts.Count);
    }

    [Fact]
    public void Expected_levels_number_the_levels_that_an_instrument_finds()
    {
        FilteredTrace result = HmmFilter.Run(Make("3 photons", 60), new() { Levels = [0.25, 0.5, 0.75] });
        Assert.Equal((NoiseModel.Counts, 3, 0.5), (result.NoiseModel!.Value, result.LevelCount, result.Levels[1]));
        Assert.Equal([0, 1, 3], result.LevelPath.Distinct().Order());
    }

    [Theory]
    [InlineData(6, 0)]
    [InlineData(30, 30)]
    public void A_long_run_of_wild_frames_is_a_blink_and_a_short_one_is_outliers(int length, int missing)
    {
        var random = new Random(1);
        TimeTrace trace = Make("white", 60);
        double Wild(int t) => (t % 2 == 0 ? 1 : -1) * (2 + (5 * random.NextDouble()));
        FilteredTrace result = HmmFilter.Run(new("wild", trace.Signal.Select((value, t) => t >= 1000 && t < 1000 + length ? Wild(t) : value)));
        Assert.Equal(missing, result.MissingCount, 2.0);
        Assert.Equal(length - missing, result.OutlierCount, 2.0);
    }

    [Fact]
    public void A_jump_past_a_middle_level_is_no_visit()
    {
        TraceModel model = TraceModel.FromRates([0.1, 0.5, 0.9], [0.05, 1, 0.3, 0.3, 1, 0.05], []).WithNoise(0.06) with { Exposure = FrameExposure.Averaged };
        TimeTrace trace = new Simulator(model).Simulate(4000, 1);
        FilteredTrace result = HmmFilter.Run(trace, new() { LevelCount = 3, Baseline = BaselineModel.Drifting });
        Assert.Equal(1, (double)result.TransitionCount / trace.TrueLevelPath!.CountChanges(), 0.1);
    }

    private static TimeTrace Make(string name, double dwell, double noise = 0.1, int frames = 4000)
    {
        Apparatus apparatus = Instruments[name];
        TraceModel model = TraceModel.FromRates([0.2, 0.8], [1000 / dwell, 1000 / dwell], []).WithNoise(apparatus.CountsPhotons ? 0 : noise);
        return new Simulator(model with { FrameTime = 0.001, Apparatus = apparatus }).Simulate(frames, 1);
    }

    private static double Accuracy(FilteredTrace result) =>
        result.LevelPath.Zip(result.Trace.TrueLevelPath!).Where(pair => pair.First > 0).Average(pair => pair.First == pair.Second ? 1.0 : 0);
}
