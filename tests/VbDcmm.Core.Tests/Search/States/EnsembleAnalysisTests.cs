using VbDcmm.Fitting;
using VbDcmm.Formats;
using VbDcmm.Instruments;
using VbDcmm.Paper.Evidence;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Simulation;
using VbDcmm.Traces;
using static VbDcmm.Tests.Search.States.Molecules;

namespace VbDcmm.Tests.Search.States;

public class EnsembleAnalysisTests
{
    private static readonly EnsembleSettings Small = new() { MaxStateCount = 3 };

    [Fact]
    public void Slow_and_fast_molecules_that_never_switch_are_static_disorder()
    {
        EnsembleFit fit = EnsembleAnalysis.Run([.. Simulate(Model([2, 2]), 10, 1000), .. Simulate(Model([0.2, 0.2]), 10, 1000, seed: 2)]);
        Assert.Equal((2, DisorderVerdict.Static, 0), (fit.StateCount, fit.Verdict, fit.SwitchCount));
        Assert.All(fit.Fits.Take(10), member => Assert.Equal([0, 1], member.Occupancy));
        Assert.All(fit.Fits.Skip(10), member => Assert.Equal([1, 0], member.Occupancy));
        Assert.All(fit.Fits, member => Assert.Equal(1, member.StateCount));
        Assert.Equal(2, Assert.Single(HiddenState.List(fit.Fits[0])).State);
        Assert.Equal([2, 2], FitRates.Of(fit.Fits[0]).Rows.Select(row => row.State));
        Assert.All(HiddenState.List(fit), state => Assert.Null(state.Lifetime));
        Assert.Equal((2, 0), (EnsembleLandscape.Of(fit).BasinCount, EnsembleLandscape.Of(fit).PathCount));
    }

    [Fact]
    public void Switching_from_one_level_only_is_found_with_its_rates()
    {
        double[] truth = [0.2, 0.2, 2, 2, 0.1, 0.1, 0.002, 0.002];
        EnsembleFit fit = EnsembleAnalysis.Run(Simulate(Model(truth[..4], truth[4..]), 60, 1000), Small);
        Assert.Equal((2, DisorderVerdict.Dynamic, SwitchingModel.ByLevel, Exposure.Averaged), (fit.StateCount, fit.Verdict, fit.Switching, fit.Exposure));
        KineticRate[] rows = [.. EnsembleRates.Of(fit).Rows];
        Assert.All(rows.Zip(truth).Take(6), pair => Assert.InRange(pair.First.Rate / pair.Second, 0.75, 1.25));
        Assert.All(rows[6..], row => Assert.True(row is { Level: 2, Rate: < 0.025 }));
        Assert.InRange(fit.Fits.Average(member => member.Overlap!.Value), 0.85, 1);
        Assert.Equal(fit.SwitchCount, EnsembleLandscape.Of(fit).Paths.Sum(path => path.ForwardCount + path.BackwardCount));
    }

    [Fact]
    public void Scatter_between_molecules_is_measured_and_buys_no_state()
    {
        EnsembleFit fit = EnsembleAnalysis.Run(Simulate(Model([1, 1]) with { RateSpread = 0.3 }, 48, 2000), Small);
        Assert.Equal((1, RateModel.PerTrace, DisorderVerdict.Static), (fit.StateCount, fit.RateModel, fit.Verdict));
        Assert.InRange(fit.RateSpread[0], 0.24, 0.36);
    }

    [Fact]
    public void Dwells_of_two_averaged_frames_give_the_true_rates()
    {
        EnsembleFit fit = EnsembleAnalysis.Run(Simulate(Model([5, 3]), 16, 2000), Small);
        Assert.Equal(DisorderVerdict.NoDisorder, fit.Verdict);
        Assert.All(EnsembleRates.Of(fit).Rows.Zip([5, 3]), pair => Assert.InRange(pair.First.Rate / pair.Second, 0.92, 1.08));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(12)]
    public void Drift_and_bleached_tails_buy_no_state_and_stray_stretches_are_a_level(int strayFrames)
    {
        var random = new Random(1);
        TimeTrace Spoil(TimeTrace trace)
        {
            double drift = 0;
            double[] signal = [.. trace.Signal.Select((value, t) => t >= 900 ? 6 * (random.NextDouble() - 0.5)
                : (t % 300 < strayFrames ? 0.5 + (0.1 * (random.NextDouble() - 0.5)) : value)
                + (drift = (0.9 * drift) + (0.07 * (random.NextDouble() - 0.5))))];
            double[] half = [.. signal.Select((_, t) => (t < 900 ? 500 : 0) + (40 * (random.NextDouble() - 0.5)))];
            return trace with { Signal = new(signal), Donor = new(half), Acceptor = new(half) };
        }

        EnsembleFit fit = EnsembleAnalysis.Run(Simulate(Model([0.5, 0.5]).WithNoise(0.04), 32, 1200).Select(Spoil), Small);
        if (strayFrames > 0)
        {
            Assert.Contains("-LevelCount 3", fit.Reason);
            return;
        }

        Assert.Equal(DisorderVerdict.NoDisorder, fit.Verdict);
        Assert.All(EnsembleRates.Of(fit).Rows, row => Assert.InRange(row.Rate, 0.43, 0.57));
        Assert.All(fit.Fits, member => Assert.Equal(300, member.Filtered.MissingCount));
    }

    [Fact]
    public void The_answer_depends_on_neither_threads_nor_order_nor_units()
    {
        TimeTrace[] traces = [.. Simulate(Model([0.3, 0.3, 2, 2], [0.02]), 20, 500)
            .Select((trace, index) => new TimeTrace(trace.Name, trace.Signal.Take(300 + (10 * (index % 7))), 0.1))];
        EnsembleFit one = EnsembleAnalysis.Run(traces, Small, threads: 1), other = EnsembleAnalysis.Run(Enumerable.Reverse(traces), Small, threads: 3);
        Assert.Equal(one.Models, other.Models);
        Assert.Equal(EnsembleRates.Of(one).Rows, EnsembleRates.Of(other).Rows);
        Assert.Equal(one.Fits.SelectMany(fit => fit.StatePath), other.Fits.Reverse().SelectMany(fit => fit.StatePath));

        EnsembleFit scaled =
            EnsembleAnalysis.Run(traces.Select(trace => new TimeTrace(trace.Name, trace.Signal.Select(value => 50 + (1000 * value)), 0.1)), Small);
        Assert.Equal(one.EvidenceGain!.Value, scaled.EvidenceGain!.Value, 0.2);
        Assert.Equal(50 + (1000 * one.Levels[1]), scaled.Levels[1], 0.5);
    }

    [Fact]
    public void Bad_traces_are_named_and_left_out()
    {
        TimeTrace[] good = Simulate(Model([1, 1]), 4, 300);
        List<VbDcmmException> faults = [];
        EnsembleFit fit = EnsembleAnalysis.Run(
            [new TimeTrace("short", [1, 2], 0.1), .. good, new TimeTrace("untimed", good[0].Signal), new TimeTrace("flat", new double[50], 0.1)],
                Small, leftOut: faults.Add);
        Assert.Equal(
            [("short", "TraceTooShort"), ("untimed", "FrameTimeDiffers"), ("flat", "FlatTrace")], faults.Select(fault => (fault.Subject, fault.ErrorId)));
        Assert.Equal(good.Select(trace => trace.Name), fit.Fits.Select(member => member.Name));
        Assert.Equal("NoUsableTraces", Assert.Throws<VbDcmmException>(() => EnsembleAnalysis.Run([new TimeTrace("short", [1, 2])])).ErrorId);
    }

    [Fact]
    public void Traces_with_different_frame_times_share_their_rates()
    {
        TraceModel model = Model([2, 1]);
        EnsembleFit fit = EnsembleAnalysis.Run([.. Simulate(model, 8, 1000), .. Simulate(model with { FrameTime = 0.025 }, 8, 3000, seed: 2)], Small);
        Assert.Equal((DisorderVerdict.NoDisorder, 16), (fit.Verdict, fit.TraceCount));
        Assert.All(EnsembleRates.Of(fit).Rows.Zip([2, 1]), pair => Assert.InRange(pair.First.Rate / pair.Second, 0.9, 1.1));
    }

    [Fact]
    public void Coarsely_rounded_values_are_noise_and_not_transitions()
    {
        IEnumerable<TimeTrace> rounded = Simulate(Model([0.5, 0.5]).WithNoise(0.09), 8, 1500)
            .Select(trace => new TimeTrace(trace.Name, trace.Signal.Select(value => 0.12 * Math.Round(value / 0.12)), 0.1));
        EnsembleFit fit = EnsembleAnalysis.Run(rounded, Small);
        Assert.Equal(DisorderVerdict.NoDisorder, fit.Verdict);
        Assert.All(EnsembleRates.Of(fit).Rows, row => Assert.InRange(row.Rate, 0.42, 0.58));
    }

    [Theory]
    [InlineData(0.0, 2)]
    [InlineData(0.05, 1)]
    public void Signals_without_noise_or_without_levels_are_fitted(double noise, int levelCount)
    {
        TraceModel model = (levelCount == 1 ? TraceModel.FromRates([0.5], [], [0]) : Model([1, 1])).WithNoise(noise) with { Exposure = FrameExposure.Instant };
        TimeTrace[] traces = Simulate(model, 5, 400);
        EnsembleFit fit = EnsembleAnalysis.Run(traces, Small);
        Assert.Equal((levelCount, DisorderVerdict.NoDisorder), (fit.LevelCount, fit.Verdict));
        Assert.Equal(traces[0].TrueLevelPath!, fit.Fits[0].Filtered.LevelPath);
        Assert.Equal(traces[0].TrueLevelPath!, JointScan.Run(traces[0], new() { MaxStateCount = 2 }).Filtered.LevelPath);
    }

    [Fact]
    public void A_joint_fit_keeps_the_fast_rate_that_a_filter_loses_in_noise()
    {
        TimeTrace trace = Simulate(Presets.Get(Preset.TwoState).WithNoise(0.5), 1, 8801)[0];
        DcmmFit fit = JointScan.Run(trace, new() { MaxStateCount = 3, Decoder = StateDecoder.Posterior });
        Assert.Equal((2, 3), (fit.StateCount, fit.Models.Count));
        Assert.InRange(fit.Overlap!.Value, 0.88, 1);
        Assert.InRange(FitRates.Of(fit).Rows.Where(row => row.State == 2).Average(row => row.Probability), 0.04, 0.06);
    }

    [SkippableTheory]
    [InlineData("level1", 0.03, new[] { 0.25, 0.17 })]
    [InlineData("level2", 0.07, new[] { 0.32, 0.42, 0.31, 0.39, 0.06, 0.40 })]
    public void The_homogeneous_kinSoft_sets_give_one_state_and_their_levels(string set, double limit, double[] truth)
    {
        EnsembleFit fit = KinSoft(set, [1, 2, 3, 4]);
        Assert.Equal((DisorderVerdict.NoDisorder, truth.Length), (fit.Verdict, fit.LevelCount * (fit.LevelCount - 1)));
        Assert.InRange(EnsembleRates.Of(fit).Rows.Zip(truth, (row, rate) => Math.Abs((row.Rate / rate) - 1)).Average(), 0, limit);
    }

    [SkippableFact]
    public void KinSoft_level_2_with_a_level_too_few_is_undecided()
    {
        EnsembleFit fit = KinSoft("level2", [2]);
        Assert.Equal((DisorderVerdict.Undecided, false), (fit.Verdict, fit.Adequate));
        Assert.Contains("-LevelCount 3", fit.Summary);
    }

    [SkippableFact]
    public void KinSoft_level_3_gives_two_states()
    {
        EnsembleFit fit = KinSoft("level3", [2]);
        Assert.Equal((2, DisorderVerdict.Dynamic), (fit.StateCount, fit.Verdict));
        Assert.All(EnsembleRates.Of(fit).Rows.Where(row => row.State == 2).Zip([0.415, 0.692]), pair =>
            Assert.InRange(pair.First.Rate / pair.Second, 0.65, 1.35));
    }

    private static EnsembleFit KinSoft(string set, int[] levels) => EnsembleAnalysis.Run(
        TraceFiles.List([new(Repository.Shared($"data/kinsoft/{set}"))], recurse: true).SelectMany(file => TraceReader.Read(file, new()).Traces),
            new() { LevelCount = levels });
}
