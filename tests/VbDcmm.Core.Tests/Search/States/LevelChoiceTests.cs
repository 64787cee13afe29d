using VbDcmm.Instruments;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Simulation;
using VbDcmm.Traces;
using static VbDcmm.Tests.Search.States.Molecules;

namespace VbDcmm.Tests.Search.States;

public class LevelChoiceTests
{
    [Theory]
    [InlineData("skewed", 3)]
    [InlineData("shifted", 2)]
    [InlineData("clipped", 3)]
    public void Noise_that_has_no_model_makes_no_states(string flaw, int levelCount)
    {
        EnsembleFit fit = MeasuredSets.Fit(FlawedSignals.Make(flaw, levelCount, stateCount: 1, seed: 101));
        Assert.Equal((levelCount, 1), (fit.LevelCount, fit.StateCount));
        Assert.All(EnsembleRates.Of(fit).Rows.Zip(FlawedSignals.Rates(levelCount, 1)), pair => Assert.InRange(pair.First.Rate / pair.Second, 0.8, 1.2));
    }

    [Fact]
    public void Averages_of_sharp_jumps_are_no_levels_in_a_long_record()
    {
        // Bins of four instants lie at quarters of the gap, and so do some of eight.
        EnsembleFit fit = MeasuredSets.Fit([new Simulator(Presets.Get(Preset.TwoState)).Simulate(200_000, 1, 0)]);
        Assert.Equal((2, 2, DisorderVerdict.Dynamic), (fit.LevelCount, fit.StateCount, fit.Verdict));
    }

    [Theory]
    [InlineData(0.2, 0.8)]
    [InlineData(0.1, 0.48, 0.9)]
    public void A_slow_drift_of_a_whole_step_neither_hides_levels_nor_adds_one(params double[] levels)
    {
        IEnumerable<double> rates = Enumerable.Repeat(0.2 / (levels.Length - 1), levels.Length * (levels.Length - 1));
        TraceModel model = TraceModel.FromRates(levels, rates, [0]).WithNoise(0.04) with { Apparatus = new() { Drift = 0.6 } };
        EnsembleFit fit = MeasuredSets.Fit(Simulate(model, 6, 25_000));
        Assert.Equal(levels, fit.Levels, (truth, found) => Math.Abs(truth - found) < 0.03);
        Assert.Equal(1, fit.StateCount);
    }

    [Fact]
    public void The_shot_noise_of_a_middle_level_is_no_hopping()
    {
        TraceModel model = TraceModel.FromRates([0.1, 0.5, 0.9], Enumerable.Repeat(0.04, 6), [0]) with { Apparatus = new() { PhotonCount = 2 } };
        EnsembleFit fit = MeasuredSets.Fit([new Simulator(model).Simulate(40_000, 1, 0)], mostLevels: 3);
        Assert.Equal([0.1, 0.5, 0.9], fit.Levels, (truth, found) => Math.Abs(truth - found) < 0.02);
    }

    [Fact]
    public void The_user_may_set_the_levels_and_the_bin()
    {
        TimeTrace[] traces = Simulate(Model([0.5, 0.25]), 10, 2000);
        EnsembleFit held = EnsembleAnalysis.Run(traces, new() { Levels = [0.21, 0.78], FixedLevel = true, Resolution = 0.3 });
        Assert.Equal([0.21, 0.78], held.Levels, (given, found) => Math.Abs(given - found) < 1e-3);
        Assert.Equal(0.3, held.Resolution!.Value, 1e-9);
        Assert.Equal([0.5, 0.25], EnsembleRates.Of(held).Rows.Select(row => row.Rate), (truth, found) => Math.Abs((found / truth) - 1) < 0.15);
        EnsembleFit started = EnsembleAnalysis.Run(traces, new() { Levels = [0.3, 0.7] });
        Assert.Equal([0.2, 0.8], started.Levels, (truth, found) => Math.Abs(truth - found) < 0.01);
    }

    [Fact]
    public void A_single_trace_allows_for_blurred_frames_and_keeps_the_rates_of_its_path()
    {
        FilteredTrace path = HmmFilter.Run(Simulate(Model([4, 2]), 1, 40_000)[0]);
        Assert.Equal([0.2, 0.8], path.Levels, (truth, found) => Math.Abs(truth - found) < 0.02);
        IReadOnlyList<KineticRate> rates = FitRates.Of(EvidenceScan.Run(path, new() { MaxStateCount = 1 }, default)).Rows;
        Assert.Equal([4, 2], rates.Select(row => row.Rate), (truth, found) => Math.Abs((found / truth) - 1) < 0.05);
        Assert.Equal(rates[0].EventCount / (0.1 * path.LevelPath.Span.Count((byte)1)), rates[0].ApparentRate, 0.01);
    }

    [Theory]
    [InlineData(0.008, DisorderVerdict.NoDisorder)]
    [InlineData(0.02, DisorderVerdict.Undecided)]
    public void A_baseline_that_may_have_slipped_by_a_level_gives_no_verdict(double step, DisorderVerdict verdict)
    {
        var random = new Random(1);
        TimeTrace Wandering(TimeTrace trace)
        {
            double baseline = 0;
            double[] signal = [.. trace.Signal.Select(value => value + (baseline += MathNet.Numerics.Distributions.Normal.Sample(random, 0, 0.6 * step)))];
            return new(trace.Name, signal, trace.FrameTime);
        }

        Assert.Equal(verdict, EnsembleAnalysis.Run(Simulate(Model([1, 0.5]), 12, 1500).Select(Wandering).ToArray()).Verdict);
    }

    [Fact]
    public void States_are_found_at_two_jumps_a_frame_if_the_noise_is_faint()
    {
        EnsembleFit fit = EnsembleAnalysis.Run(Simulate(TraceModel.FromRates([0.2, 0.8], [7, 7, 28, 28], [0.2]).WithNoise(0.04) with
        {
            Exposure = FrameExposure.Averaged,
        }, 12, 500));
        Assert.Equal((DisorderVerdict.Dynamic, 2, null), (fit.Verdict, fit.StateCount, fit.Resolution));
    }
}
