using MathNet.Numerics.Statistics;
using VbDcmm.Analysis;
using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.Instruments;
using VbDcmm.Results;
using VbDcmm.Search.Conditions;
using VbDcmm.Search.States;
using VbDcmm.Tests.Figures;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Search.Conditions;

public class ConditionComparisonTests
{
    private static readonly Experiment Biased = new(0.3, 1.5, 2, 0.4) { MoleculesEach = 10, Frames = 1500 };

    // The first state of the reference is the slower. Here it has become the faster, and still prefers level 1.
    private static readonly Lazy<EnsembleFit[]> Crossed = new(() => [Biased.Fit("a", seed: 1), (Biased with { Rates = [0.6, 3, 2, 0.4] }).Fit("b", seed: 2)]);

    [Fact]
    public void With_equal_replicates_it_is_Welchs_test_of_their_means()
    {
        // With equal variances and sizes, Welch's test is Student's, and t(4) = 2.776 has p = 0.05.
        double[] days = [0.1, 0.3, 0.8];
        Doubt doubt = new Sampling([.. days.SelectMany((_, day) => Enumerable.Repeat(((string?)$"{day}", 100), 2))])
            .Of(Rate(error: 0.01, [.. days.SelectMany(value => Enumerable.Repeat((float)(value - days.Mean()) / 6, 2))]));
        Assert.Equal(days.Variance() / 3, doubt.Variance, 1e-7);
        Assert.Equal(2, doubt.Freedom, 1e-9);
        Assert.Equal(0.05, (doubt + doubt).PValue(2.7764 * Math.Sqrt(2 * doubt.Variance)), 1e-4);
    }

    [Fact]
    public void One_large_replicate_beside_small_ones_leaves_fewer_degrees_of_freedom()
    {
        Doubt doubt = new Sampling([("a", 900), ("b", 90), ("c", 10)]).Of(Rate(error: 0.01, [0.1f, -0.05f, -0.05f]));
        Assert.InRange(doubt.Freedom, 1, 1.3);
    }

    [Theory]
    [InlineData(null, 0.2, true)]
    [InlineData("day", 0.2, false)]
    [InlineData("day", 0.6, true)]
    public void The_models_error_is_a_floor_for_molecules_and_for_rates_with_few_events(string? label, double error, bool floored)
    {
        var sampling = new Sampling([.. Enumerable.Range(0, 2).Select(index => (label is null ? null : $"{label} {index}", 100))]);
        Assert.Equal(floored ? error : 0.02, Math.Sqrt(sampling.Of(Rate(error, [0.01f, -0.01f])).Variance), 1e-6);
    }

    [Theory]
    [InlineData(new[] { 30.0, 5, 3, 50 }, new[] { 1, 0 }, true)]
    [InlineData(new[] { 1.0, 1, 1.2, 1.2 }, new[] { 0, 1 }, false)]
    public void States_are_paired_by_their_rates_whatever_is_common_to_all(double[] rates, int[] order, bool clear)
    {
        static KineticTable Table(double[] values) =>
            new([.. values.Select((rate, i) => Quantity.WithError(QuantityKey.Transition(i / 2, i % 2, 1 - (i % 2)), Math.Log(rate), 0.05))]);
        var match = StateMatch.Of(Table([0.3, 3, 4, 0.5]), Table(rates), stateCount: 2);
        Assert.Equal(order, match.Order);
        Assert.Equal(clear, match.IsClear);
    }

    [Fact]
    public void States_that_change_places_are_matched_and_their_ratios_hold_the_truth()
    {
        ConditionComparison comparison = Experiment.Compare(Crossed.Value);
        Assert.Equal(["OverallRate", "OverallRate", "TimeOnLevel", "TimeOnLevel"], comparison.Rows[..4].Select(row => row.Quantity));
        Assert.Equal(14, comparison.Rows.Length);
        Assert.All(comparison.Rows.Where(row => row.Quantity == "Transition"), row => Assert.InRange(row.State == 1 ? 2 : 1, row.Lower, row.Upper));

        (EnsembleFit own, EnsembleFit matched) = (Crossed.Value[1], comparison.Matched[1]);
        Assert.Equal(own.Occupancy.Reverse(), matched.Occupancy);
        Assert.Equal(own.Fits[0].StatePath.Select(state => 3 - state), matched.Fits[0].StatePath.Select(state => (int)state));
        Assert.Equal(
            EnsembleRates.Of(own).Rows.Select(row => (3 - (row.State ?? row.From), row.Rate, row.EventCount)).Order(),
            EnsembleRates.Of(matched).Rows.Select(row => (row.State ?? row.From, row.Rate, row.EventCount)).Order());
    }

    [Fact]
    public void States_that_were_timed_in_other_bins_are_not_compared()
    {
        ConditionComparison comparison = Experiment.Compare([Crossed.Value[0], Crossed.Value[1] with { Resolution = 3 * Crossed.Value[0].Resolution }]);
        Assert.Equal(["OverallRate", "TimeOnLevel"], comparison.Rows.Select(row => row.Quantity).Distinct());
        Assert.Contains(comparison.Warnings, text => text.Contains("'b' and 'a' are not compared. They were not timed in", StringComparison.Ordinal));
    }

    [Fact]
    public void The_figure_has_each_state_in_one_colour_at_the_values_of_the_rows()
    {
        ConditionRatio[] rows = Experiment.Compare(Crossed.Value, reference: "b").Rows;
        Panel panel = Batches.Draw(FigureKind.Comparison, rows).Panels.ElementAt(4);
        Mark mark = panel.Marks.Single(each => each is { Style: MarkStyle.Points, Name: "State 2" });
        ConditionRatio row = rows.Single(each => each is { Quantity: "Transition", State: 2, From: 1 });
        Assert.Equal([("a", row.Value), ("b", row.ReferenceValue)], mark.Data.Select(point => (point.Label!, point.Y)));
        Assert.Equal(Palette.State(2), mark.Color);
        Assert.NotNull(Batches.Draw(FigureKind.Comparison, [.. rows, .. rows]).Emptiness);
    }

    [Fact]
    public void A_condition_with_more_states_is_compared_without_them_and_one_in_other_units_is_left_out()
    {
        List<string> said = [];
        var input = new ConditionInput(new(1), progress: null, fault => said.Add(fault.ErrorId)) { Reference = "PLAIN" };
        var plain = new Experiment(1, 1);
        input.Add(Crossed.Value[0]);
        input.Add(EnsembleAnalysis.Run(plain.Simulate("untimed", seed: 3).Select(trace => trace with { FrameTime = null }), plain.Settings, threads: 1));
        input.Add(plain.Fit("plain", seed: 4));
        Assert.Equal("RepeatedCondition", Assert.Throws<VbDcmmException>(() => input.Add(Crossed.Value[0].Fits[0].Filtered.Trace)).ErrorId);

        ConditionComparison comparison = input.Compare();
        Assert.Equal([("a", 2), ("plain", 1)], comparison.Matched.Select(fit => (fit.Condition!, fit.StateCount)));
        Assert.Equal("UnitsDiffer", said[0]);
        Assert.Contains("'a' and 'plain' are not compared. Their numbers differ: 2 and 1", comparison.Warnings[0], StringComparison.Ordinal);
        Assert.All(comparison.Rows, row => Assert.Null(row.State));
    }

    private static Quantity Rate(double error, float[] influences) =>
        Quantity.WithError(QuantityKey.Transition(0, 0, 1), unbounded: 0, error) with { Influences = influences };
}
