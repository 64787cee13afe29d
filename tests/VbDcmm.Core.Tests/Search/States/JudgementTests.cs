using VbDcmm.Fitting;
using VbDcmm.Search.States;

namespace VbDcmm.Tests.Search.States;

public class JudgementTests
{
    private static readonly Judgement Switching = new(Finding.SlowSwitching, new(), LevelCount: 2);

    [Fact]
    public void Each_finding_has_its_verdict() => Assert.Equal(
        [DisorderVerdict.NoDisorder, DisorderVerdict.Static, DisorderVerdict.Dynamic, DisorderVerdict.Flicker],
        Enum.GetValues<Finding>().Select(finding => (Switching with { Finding = finding }).Verdict));

    [Fact]
    public void Settings_that_rule_out_the_rival_leave_it_undecided()
    {
        Assert.Contains("-MaxStateCount", (Switching with { Settings = new() { MaxStateCount = 1 } }).Reason);
        Assert.Null((Switching with { Settings = new() { MaxStateCount = 2 } }).Reason);
        Assert.Contains("-Switching None", (Switching with { Settings = new() { Switching = SwitchingModel.None } }).Reason);
        Assert.Null((Switching with { Settings = new() { Switching = SwitchingModel.Shared } }).Reason);
        Assert.Contains("-MinStateCount", (Switching with { Settings = new() { MinStateCount = 2 }, IsForced = true }).Reason);
        Assert.Null((Switching with { Settings = new() { MinStateCount = 2 } }).Reason);
    }

    [Fact]
    public void One_level_has_no_rival_unless_a_level_was_missed()
    {
        Judgement flat = new(Finding.None, new() { MaxStateCount = 1 }, LevelCount: 1);
        Assert.Equal(DisorderVerdict.NoDisorder, flat.Verdict);
        Assert.Contains("-LevelCount 2", (flat with { MissedLevelCount = 2 }).Reason);
        Assert.Equal(DisorderVerdict.Undecided, (flat with { SignalMisfit = "Try this." }).Verdict);
    }

    [Fact]
    public void A_misfit_of_the_signal_can_make_disorder_but_not_its_absence()
    {
        Judgement misfit = Switching with { SignalMisfit = "Try this." };
        Assert.Equal(DisorderVerdict.Undecided, misfit.Verdict);
        Assert.EndsWith("Try this.", misfit.Reason);
        Assert.Equal(DisorderVerdict.NoDisorder, (misfit with { Finding = Finding.None }).Verdict);
    }

    [Fact]
    public void A_state_that_may_be_a_level_decides_nothing() =>
        Assert.Equal(DisorderVerdict.Undecided, (Switching with { RestsOnUnmeasuredState = true }).Verdict);

    [Theory]
    [InlineData(0.95, 0.01, new[] { 0, 1, 2 })]
    [InlineData(1.05, 0.01, new[] { 0, 0, 2 })]
    [InlineData(0.5, 0.19, new[] { 0, 1, 2 })]
    [InlineData(0.5, 0.21, new[] { 0, 0, 2 })]
    public void Sub_states_exchange_faster_than_the_faster_jumps_or_within_five_frames(double switchRate, double frameTime, int[] groups)
    {
        double[][][] switches = [.. Enumerable.Range(0, 3).Select(a => Enumerable.Range(0, 3).Select(b => Both(a + b == 1 ? switchRate : 0.01)).ToArray())];
        var rates = new StateStart(Estimate.Empty, [0, 1, 2], [[0, 0.1, 0.1, 0], [0, 2, 2, 0], [0, 1, 1, 0]], switches, [Both(0.2), Both(0.2), Both(0.1)]);
        Assert.Equal(groups, FastStates.Groups(rates, frameTime));
        static double[] Both(double value) => [value, value];
    }

    [Theory]
    [InlineData(0.4, new[] { 0, 1, 2 })]
    [InlineData(0.6, new[] { 0, 0, 2 })]
    public void Resting_states_must_exchange_faster_than_the_molecule_usually_jumps(double switchRate, int[] groups)
    {
        double[][][] switches = [.. Enumerable.Range(0, 3).Select(a => Enumerable.Range(0, 3).Select(b => Both(a + b == 1 ? switchRate : 0.01)).ToArray())];
        double[][] transitions = [[0, 1e-3, 1e-3, 0], [0, 1e-3, 1, 0], [0, 2, 2, 0]];
        Assert.Equal(groups, FastStates.Groups(new(Estimate.Empty, [0, 1, 2], transitions, switches, [Both(0.125), Both(0.125), Both(0.25)]), 0.01));
        static double[] Both(double value) => [value, value];
    }

    [Fact]
    public void A_brief_state_between_two_slow_ones_does_not_make_them_one()
    {
        double[][][] switches = [[Both(0), Both(1e-4), Both(0.02)], [Both(1e-4), Both(0), Both(0.02)], [Both(30), Both(10), Both(0)]];
        double[][] transitions = [[0, 0.2, 0.2, 0], [0, 1, 1, 0], [0, 1, 1, 0]];
        Assert.Equal([0, 1, 0], FastStates.Groups(new(Estimate.Empty, [0, 1, 2], transitions, switches, [Both(0.25), Both(0.25), Both(0)]), 0.1));
        static double[] Both(double value) => [value, value];
    }

    [Fact]
    public void Support_is_the_chance_of_drawing_the_one_molecule_that_shows_a_state()
    {
        double[] one = new double[50], two = [100, .. new double[49]];
        double[] support = CountSupport.Of([(1, 0, one), (2, 90, two)])!;
        Assert.Equal(1 - Math.Pow(0.98, 50), support[1], 0.04);
        Assert.Null(CountSupport.Of([(1, 0, [0, 0]), (2, 90, [100, 0])]));
    }

    [Theory]
    [InlineData(4.9, 0)]
    [InlineData(5.1, 1)]
    public void A_further_state_must_gain_five_nats(double gain, double support) =>
        Assert.Equal(support, CountSupport.Of([(1, 0, new double[9]), (2, gain, new double[9])])![1]);
}
