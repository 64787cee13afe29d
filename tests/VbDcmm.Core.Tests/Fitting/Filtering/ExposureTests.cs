using VbDcmm.Fitting;
using VbDcmm.Formats;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Fitting.Filtering;

public class ExposureTests
{
    private static readonly TraceModel RareMiddle = TraceModel.FromRates([0.1, 0.5, 0.9], [0.05, 1, 0.3, 0.3, 1, 0.05], []).WithNoise(0.06);

    [Theory]
    [InlineData(FrameExposure.Instant, Exposure.Instant)]
    [InlineData(FrameExposure.Averaged, Exposure.Averaged)]
    public void The_evidence_finds_the_exposure_and_the_path(FrameExposure truth, Exposure expected) => Assert.All(Make(RareMiddle, truth, 10), trace =>
    {
        foreach (FilterSettings settings in new FilterSettings[] { new() { MinLevelCount = 1, LevelCount = 5 }, new() { Levels = [0.1, 0.5, 0.9] } })
        {
            FilteredTrace result = HmmFilter.Run(trace, settings);
            Assert.Equal((expected, 3), (result.Exposure!.Value, result.LevelCount));
            Assert.InRange(result.LevelPath.Zip(trace.TrueLevelPath).Count(pair => pair.First != pair.Second), 0, 40);
            Assert.InRange(result.OutlierCount, 0, 5);
            Assert.Empty(result.Warnings);
        }
    });

    [Fact]
    public void A_jump_past_the_middle_level_is_no_visit_and_no_disorder()
    {
        TimeTrace[] traces = Make(RareMiddle, FrameExposure.Averaged, 20);
        Assert.InRange(Disordered(Exposure.Instant), 18, 20);
        Assert.InRange(Disordered(null), 0, 3);

        int Disordered(Exposure? exposure) =>
            traces.Count(trace => EvidenceScan.Run(HmmFilter.Run(trace, new() { LevelCount = 3, Exposure = exposure })).StateCount > 1);
    }

    [Fact]
    public void Straddling_frames_neither_widen_a_level_nor_earn_one()
    {
        foreach (TimeTrace trace in Make(TraceModel.FromRates([0.2, 0.8], [1, 1], []).WithNoise(0.04), FrameExposure.Averaged, 5))
        {
            FilteredTrace result = HmmFilter.Run(trace, new() { MinLevelCount = 1, LevelCount = 5 });
            Assert.Equal([0.2, 0.8], result.Levels, (a, b) => Math.Abs(a - b) < 0.005);
            Assert.All(result.Widths, width => Assert.Equal(0.04, width, 0.003));
            Assert.Equal(Exposure.Instant, HmmFilter.Run(trace).Exposure);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Transitions_are_as_many_as_in_the_chain_sampled_once_a_frame(double rate)
    {
        TimeTrace[] traces = Make(TraceModel.FromRates([0.2, 0.8], [rate, rate], []).WithNoise(0.04), FrameExposure.Averaged, 50);
        double found = traces.Average(trace => HmmFilter.Run(trace, new() { Exposure = Exposure.Averaged }).TransitionCount / 1999.0);
        Assert.Equal(1, found / ((1 - Math.Exp(-2 * rate * 0.1)) / 2), 0.04);
    }

    [Fact]
    public void Only_a_count_below_the_range_draws_a_warning()
    {
        TimeTrace trace = Make(RareMiddle, FrameExposure.Averaged, 1)[0];
        Assert.Empty(HmmFilter.Run(trace, new FilterSettings().WithCounts([3, 4, 5])).Warnings);
        Assert.Single(HmmFilter.Run(trace, new FilterSettings().WithCounts([4, 5])).Warnings);
    }

    [SkippableTheory]
    [InlineData("level1", 2)]
    [InlineData("level2", 3)]
    public void The_blind_benchmark_gets_its_level_count(string folder, int levelCount)
    {
        FilteredTrace[] results =
        [
            .. TraceFiles.List([new(Repository.Shared($"data/kinsoft/{folder}"))], recurse: false)
                .Select(file => HmmFilter.Run(TraceReader.Read(file, new()).Traces[0], new() { MinLevelCount = 1, LevelCount = 5 })),
        ];
        Assert.InRange(results.Count(result => result.LevelCount == levelCount), 48, 50);
        Assert.InRange(results.Count(result => EvidenceScan.Run(result).StateCount > 1), 0, 2);
    }

    private static TimeTrace[] Make(TraceModel model, FrameExposure exposure, int count) =>
        [.. Enumerable.Range(0, count).Select(index => new Simulator(model with { Exposure = exposure }).Simulate(2000, 7, index))];
}
