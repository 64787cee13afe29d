using VbDcmm.Fitting;
using VbDcmm.Instruments;
using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Simulation;
using VbDcmm.Traces;
using static VbDcmm.Tests.Search.States.Molecules;

namespace VbDcmm.Tests.Search.States;

public class VerdictTests
{
    private static readonly EnsembleSettings Small = new() { MaxStateCount = 3 };

    [Theory]
    [InlineData(new[] { 0.3, 0.3, 11, 11 }, new[] { 0.1, 0.1 })]
    [InlineData(new[] { 0.05, 0.05, 3, 3 }, new[] { 0.02, 0.1 })]
    public void A_state_that_outruns_the_frames_and_brief_bursts_are_dynamic(double[] rates, double[] switches)
    {
        EnsembleFit fit = EnsembleAnalysis.Run(Simulate(Model(rates, switches), 40, 2000), Small);
        Assert.Equal((2, DisorderVerdict.Dynamic), (fit.StateCount, fit.Verdict));
        Assert.All(EnsembleRates.Of(fit).Rows.Zip([.. rates, .. switches]), pair => Assert.InRange(pair.First.Rate / pair.Second, 0.85, 1.15));
    }

    [Theory]
    [InlineData(new[] { 0.1, 0.1, 3, 3 }, new[] { 2.5, 4 })]
    [InlineData(new[] { 0.05, 0.05, 3, 3 }, new[] { 0.02, 0.7 })]
    public void States_that_last_for_under_three_typical_dwells_are_flicker(double[] rates, double[] switches)
    {
        EnsembleFit fit = EnsembleAnalysis.Run(Simulate(Model(rates, switches), 30, 2000), Small);
        Assert.Equal(DisorderVerdict.Flicker, fit.Verdict);
        Assert.Equal([1, 1], fit.SlowState);
        Assert.Contains("brief sub-state", fit.Summary);
    }

    [Theory]
    [InlineData(12, false)]
    [InlineData(30, true)]
    public void A_rate_of_over_two_jumps_a_frame_has_only_a_lower_limit(double rate, bool isLimit)
    {
        EnsembleFit fit = EnsembleAnalysis.Run(Simulate(Model([0.5, 0.5, 5, rate], [0.05]), 8, 2000), new() { MaxStateCount = 2 });
        KineticRate fast = EnsembleRates.Of(fit).Rows[3];
        Assert.Equal((DisorderVerdict.Dynamic, isLimit), (fit.Verdict, fast.IsLowerLimit));
        Assert.InRange(rate, fast.Lower, fast.Upper);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.6)]
    public void Scatter_that_differs_between_the_states_buys_no_third(double spread)
    {
        TraceModel model = Model([0.4, 0.4, 2.5, 2.5], [0.03]) with { RateSpread = spread };
        EnsembleFit fit = EnsembleAnalysis.Run(Simulate(model, 40, 2000), Small);
        Assert.Equal((2, DisorderVerdict.Dynamic, RateModel.PerTrace), (fit.StateCount, fit.Verdict, fit.RateModel));
        Assert.Equal(Math.Min(spread, LastingStates.MostScatter), fit.RateSpread[1], 0.1);
        Assert.Equal(spread > LastingStates.MostScatter, fit.Summary.Contains("or more from molecule to molecule", StringComparison.Ordinal));
    }

    [Fact]
    public void Scatter_does_not_hide_states_that_molecules_seldom_leave()
    {
        TraceModel model = Model([0.25, 0.25, 0.25, 1, 1, 0.25], [0.003]) with { RateSpread = 0.2 };
        EnsembleFit fit = EnsembleAnalysis.Run(Simulate(model, 100, 1300), Small);
        Assert.Equal((3, DisorderVerdict.Dynamic), (fit.StateCount, fit.Verdict));
        Assert.All(fit.RateSpread, spread => Assert.InRange(spread, 0.1, 0.3));
    }

    [Fact]
    public void Disorder_is_undecided_where_the_settings_rule_out_its_model()
    {
        TimeTrace[] traces = Simulate(Model([0.3, 0.3, 2, 2], [0.03]), 16, 1000);
        EnsembleFit free = EnsembleAnalysis.Run(traces, Small);
        Assert.Equal((DisorderVerdict.Dynamic, null, true), (free.Verdict, free.Reason, free.Adequate));
        Assert.InRange(free.StateCountSupport!.Value, 0.8, 1);
        Assert.True(free.ContinuumGain < 0);
        Assert.Equal(DisorderVerdict.Undecided, EnsembleAnalysis.Run(traces, new() { MaxStateCount = 1 }).Verdict);
        Assert.Equal(DisorderVerdict.Undecided, EnsembleAnalysis.Run(traces, Small with { Switching = SwitchingModel.None }).Verdict);
    }

    [Fact]
    public void States_that_were_only_asked_for_are_undecided()
    {
        EnsembleFit fit = EnsembleAnalysis.Run(Simulate(Model([1, 1]), 10, 600), new() { MinStateCount = 2, MaxStateCount = 2 });
        Assert.Equal((2, DisorderVerdict.Undecided), (fit.StateCount, fit.Verdict));
    }

    [Fact]
    public void Rates_that_wander_are_a_continuum_with_their_spread_and_time()
    {
        EnsembleFit fit = EnsembleAnalysis.Run(Simulate(Model([1, 1]) with { Wander = new([0.8], 20) }, 80, 600), Small);
        Assert.Equal(DisorderVerdict.Dynamic, fit.Verdict);
        Assert.True(fit.ContinuumGain > 3);
        Assert.InRange(fit.ContinuumSpread!.Value, 0.68, 0.92);
        Assert.InRange(fit.ContinuumTime!.Value, 13, 30);
        Assert.Contains("continuum", fit.Summary);
    }

    [Fact]
    public void A_bead_shows_no_disorder_and_no_verdict_under_white_noise()
    {
        TraceModel bead = Model([0.1, 0.1]).WithNoise(0.12) with { Exposure = FrameExposure.Instant, Apparatus = new() { RelaxationTime = 0.5 } };
        TimeTrace[] traces = Simulate(bead, 4, 8000);
        EnsembleFit fit = EnsembleAnalysis.Run(traces, Small);
        Assert.Equal((DisorderVerdict.NoDisorder, NoiseModel.Correlated), (fit.Verdict, fit.NoiseModel));
        Assert.All(EnsembleRates.Of(fit).Rows, row => Assert.InRange(row.Rate, 0.08, 0.125));
        EnsembleFit white = EnsembleAnalysis.Run(traces, new() { MaxStateCount = 2, NoiseModel = NoiseModel.White, Baseline = BaselineModel.Fixed });
        Assert.False(white.Adequate);
        Assert.Equal(DisorderVerdict.Undecided, white.Verdict);
    }

    [Fact]
    public void Intervals_show_the_scatter_that_shared_rates_hide()
    {
        TimeTrace[] traces = Simulate(Model([1, 1]) with { RateSpread = 0.3 }, 30, 2000);
        EnsembleFit fit = EnsembleAnalysis.Run(traces, new() { MaxStateCount = 1, RateModel = RateModel.Shared });
        KineticRate own = EnsembleRates.Of(fit).Rows[0], resampled = EnsembleRates.Of(fit, bootstrap: new(2000, 1)).Rows[0];
        Assert.Equal((IntervalMethod.Bootstrap, own.Rate), (resampled.Interval, resampled.Rate));
        Assert.All([own, resampled], rate => Assert.InRange(Math.Log(rate.Upper / rate.Lower) / 3.92 / (0.3 / Math.Sqrt(30)), 0.65, 1.5));
        EnsembleFit few = EnsembleAnalysis.Run(traces[..4], new() { MaxStateCount = 1 });
        Assert.Equal("BootstrapNeedsMolecules", Assert.Throws<VbDcmmException>(() => EnsembleRates.Of(few, bootstrap: new(100, 1))).ErrorId);
    }
}
