using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Instruments;
using VbDcmm.Kinetics;
using VbDcmm.Results;
using VbDcmm.Search.States;

namespace VbDcmm.Tests.Search.States;

public class JudgementTests
{
    private static readonly Judgement Switching = new(new(), LevelCount: 2, DisorderVerdict.Dynamic);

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
        Judgement flat = new(new() { MaxStateCount = 1 }, LevelCount: 1, DisorderVerdict.NoDisorder);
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
        Assert.Equal(DisorderVerdict.NoDisorder, (misfit with { Found = DisorderVerdict.NoDisorder }).Verdict);
    }

    [Theory]
    [InlineData(0.01, new[] { 0, 1 })]
    [InlineData(2, new[] { 0, 0 })]
    public void A_state_lasts_if_it_outlives_a_few_dwells(double switchRate, int[] groups) =>
        Assert.Equal(groups, Groups([0.2, 2], switchRate, duration: null));

    [Theory]
    [InlineData(1.2, new[] { 0, 0 })]
    [InlineData(3, new[] { 0, 1 })]
    public void A_visit_must_be_long_enough_to_tell_the_state(double rate, int[] groups) =>
        Assert.Equal(groups, Groups([1, rate], switchRate: 0.02, duration: null));

    [Theory]
    [InlineData(2, new[] { 0, 0 })]
    [InlineData(2.5, new[] { 0, 1 })]
    public void Close_kinds_of_molecule_that_never_switch_are_scatter(double rate, int[] groups) =>
        Assert.Equal(groups, Groups([1, rate], switchRate: 1e-5, duration: 100));

    [Fact]
    public void The_typical_dwell_is_the_median_of_those_that_are_seen()
    {
        (NodeShares chain, Node[] nodes) = TwoStates([2, 2], switchRate: 0.1);
        Assert.Equal(0.05 + (Math.Log(2) / 2), LastingStates.TypicalDwell(chain, nodes, resolution: 0.05), 1e-6);
    }

    [Fact]
    public void Support_is_the_chance_of_drawing_the_few_molecules_that_show_a_state()
    {
        Traces.TimeTrace[] usual = Molecules.Simulate(Molecules.Model([1, 1]), 30, 600);
        Traces.TimeTrace[] odd = Molecules.Simulate(Molecules.Model([0.05, 0.05]), 2, 600, seed: 2);
        EnsembleFit unforced = EnsembleAnalysis.Run([.. usual, .. odd], new() { RateModel = RateModel.Shared });
        Assert.Equal(1, unforced.StateCount);
        Assert.Contains(unforced.Warnings, text => text.Contains("2 odd molecules", StringComparison.Ordinal));

        // So few make no state unless it is asked for.
        EnsembleFit fit = EnsembleAnalysis.Run([.. usual, .. odd], new() { RateModel = RateModel.Shared, MinStateCount = 2 });
        Assert.Equal(2, fit.StateCount);
        Assert.Equal(1 - Math.Pow(30.0 / 32, 32), fit.StateCountSupport!.Value, 0.05);
    }

    private static int[] Groups(double[] rates, double switchRate, double? duration)
    {
        (NodeShares chain, Node[] nodes) = TwoStates(rates, switchRate);
        return LastingStates.Of(chain, nodes, resolution: 0.01, duration, fewest: 1);
    }

    /// <summary>Each state hops equally fast both ways.</summary>
    private static (NodeShares Chain, Node[] Nodes) TwoStates(double[] rates, double switchRate)
    {
        double Rate(int from, int to) => (from ^ to) switch { 0 => -rates[from / 2] - switchRate, 1 => rates[from / 2], 2 => switchRate, _ => 0 };
        double[] shares = [0.25, 0.25, 0.25, 0.25];
        return (new(new Chain(Matrix<double>.Build.Dense(4, 4, Rate).ToRowMajorArray(), shares), shares), [new(0, 0), new(1, 0), new(0, 1), new(1, 1)]);
    }
}
