using CsCheck;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Tests.Paper.Evidence;

namespace VbDcmm.Tests.Results;

public class DwellTests
{
    [Fact]
    public void Dwells_at_the_ends_and_beside_gaps_are_censored()
    {
        DcmmFit fit = KnownFit.Of("11222110022111221", "11133330033333333", 2, 3);
        Assert.Equal(
            [(1, 2, 1, 100, 2, true), (2, 1, 3, 102, 3, false), (1, null, 3, 105, 2, true), (2, 1, 3, 109, 2, true),
                (1, 2, 3, 111, 3, false), (2, 1, 3, 114, 2, false), (1, null, 3, 116, 1, true)],
            DwellTime.List(fit.Filtered with { Trace = fit.Filtered.Trace with { FirstFrame = 100 } }, fit.StatePath)
                .Select(dwell => (dwell.Level, dwell.NextLevel, dwell.State!.Value, dwell.StartFrame, dwell.FrameCount, dwell.Censored)));
        Assert.Equal([(1, null, 1, true), (3, 1, 2, true)], DwellTime.List(fit.Filtered, fit.StatePath, cut: true)[1..3].Select(
            dwell => (dwell.State!.Value, dwell.NextLevel, dwell.FrameCount, dwell.Censored)));
    }

    [Fact]
    public void Each_fit_has_the_exits_and_the_time_watched_that_the_frames_have() =>
        Gen.Select(Gen.Byte[0, 3], Gen.Byte[1, 3], Gen.Int[1, 6]).Array[2, 30].Sample(runs =>
    {
        byte[] levels = [.. runs.SelectMany(run => Enumerable.Repeat(run.Item1, run.Item3))];
        byte[] states = [.. runs.SelectMany(run => Enumerable.Repeat(run.Item1 == 0 ? (byte)0 : run.Item2, run.Item3))];
        var expected = Enumerable.Range(0, levels.Length - 1).Where(t => levels[t] != 0 && levels[t + 1] != 0)
            .GroupBy(t => ((int)levels[t], (int)states[t])).OrderBy(steps => steps.Key)
            .Select(steps => (steps.Key, (double)steps.Count() / steps.Count(t => levels[t + 1] != levels[t]) * 0.1));
        Assert.Equal(expected, DwellFits.Of(LevelPaths.AsFiltered(levels, 3), new(states)).Rows().Select(row => ((row.Level, row.State!.Value), row.Mean)));
    });

    [Fact]
    public void A_level_that_is_never_left_has_only_an_upper_limit()
    {
        DwellFit row = Assert.Single(DwellFits.Of(KnownFit.Of(new string('2', 1001), new string('1', 1001), 2, 1).Filtered).Rows());
        Assert.Equal((2, 0, 0, double.PositiveInfinity, null), (row.Level, row.Rate, row.Lower, row.Mean, row.PValue));

        // At this rate, 100 s would pass with no exit one time in 40.
        Assert.Equal(0.025, Math.Exp(-100 * row.Upper), 1e-9);
    }

    [Fact]
    public void Phi20_takes_complete_dwells_in_blocks_that_end_at_a_switch()
    {
        string levels = "11111112" + string.Concat(Enumerable.Repeat("121112", 25));
        DcmmFit fit = KnownFit.Of(levels, new string('1', 98) + new string('2', 60), 2, 2);
        Assert.Equal([0.5, 0.5], DwellFits.Of(fit.Filtered).Rows()[0].Phi20Values, (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal([1, 1], DwellFits.Of(fit.Filtered, fit.StatePath).Rows().Where(row => row.Level == 1).Select(row => row.Phi20Values.Count));
        DcmmFit broken = KnownFit.Of(levels, new string('1', 56) + new string('2', 54) + new string('1', 48), 2, 2);
        Assert.All(DwellFits.Of(broken.Filtered, broken.StatePath).Rows(), row => Assert.Null(row.Phi20));
    }

    [Theory]
    [InlineData(0.5, 600, 0)]
    [InlineData(0.5, 4000, 0)]
    [InlineData(0.5, 2000, 10)]
    [InlineData(5, 200, 0)]
    public void The_test_of_one_exponential_has_its_stated_false_alarms(double rate, int frames, int gapEvery)
    {
        double[] p = [.. Paths([rate, rate], frames, 1500, gapEvery).SelectMany(path => DwellFits.Of(path).Rows()).Select(row => row.PValue).OfType<double>()];
        Assert.InRange(p.Average(value => value < 0.05 ? 1.0 : 0), 0.035, 0.065);
    }

    [Fact]
    public void Dwells_of_one_frame_lost_in_the_noise_raise_no_alarm()
    {
        var simulator = new Simulator(Presets.Get(Preset.Homogeneous).WithNoise(0.3));
        DwellFit[] rows = [.. Enumerable.Range(0, 300).SelectMany(index => DwellFits.Of(HmmFilter.Run(simulator.Simulate(4400, 1, index))).Rows())];
        Assert.InRange(rows.Average(row => row.PValue < 0.05 ? 1.0 : 0), 0.02, 0.1);
    }

    [Fact]
    public void A_mixture_has_a_shape_below_one_and_regular_dwells_one_above()
    {
        Assert.All(Paths([2, 2, 0.2, 0.2], 20_000, 5).SelectMany(path => DwellFits.Of(path).Rows()), row => Assert.True(row.Shape < 0.8 && row.PValue < 1e-6));
        FilteredTrace regular = LevelPaths.AsFiltered([.. Enumerable.Range(0, 400).Select(t => (byte)(1 + (t / 10 % 2)))], 2);
        Assert.All(DwellFits.Of(regular).Rows(), row => Assert.True(row.Shape > 2 && row.PValue < 1e-6));
    }

    [Fact]
    public void Three_levels_give_each_levels_total_rate_of_exit()
    {
        DwellFit[] rows = [.. Paths([1, 2, 0.5, 0, 3, 1], 1500, 400, levelCount: 3).SelectMany(path => DwellFits.Of(path).Rows())];
        double[] truth = [3, 0.5, 4];
        Assert.InRange(rows.Average(row => row.Lower <= truth[row.Level - 1] && truth[row.Level - 1] <= row.Upper ? 1.0 : 0), 0.93, 0.97);
    }

    private static IEnumerable<FilteredTrace> Paths(double[] rates, int frames, int count, int gapEvery = 0, int levelCount = 2)
    {
        var simulator = new Simulator(TraceModel.FromRates(Enumerable.Range(1, levelCount).Select(level => (double)level), rates, [0.01]));
        for (int index = 0; index < count; index++)
        {
            byte[] levels = new byte[frames];
            simulator.SimulatePaths(1, index, levels, []);
            yield return LevelPaths.AsFiltered([.. levels.Select((level, t) => gapEvery > 0 && t % gapEvery == 0 ? (byte)0 : level)], levelCount);
        }
    }
}
