using VbDcmm.Search.Conditions;
using VbDcmm.Simulation;
using VbDcmm.Tests.Search.Schemes;
using VbDcmm.Traces;
using static VbDcmm.Tests.Search.Conditions.Experiment;

namespace VbDcmm.Tests.Search.Conditions;

public class SeriesTests
{
    private static readonly TimeTrace[] Slow = Filmed("slow", [1, 1.5], noise: 0.1, seed: 1);

    [Theory]
    [InlineData("slow", 15)]
    [InlineData("fast", 25)]
    public void A_condition_that_blurs_into_one_peak_borrows_the_levels_even_if_it_is_the_reference(string reference, double rate)
    {
        ConditionComparison comparison = Compare([.. Slow, .. Filmed("fast", [rate, 1.5 * rate], noise: 0.1, seed: 2)], stateCount: 1, reference);
        Assert.Equal([null, "slow"], comparison.Conditions.Select(condition => condition.Lender?.Condition));
        Assert.Contains("do not part in 'fast'", comparison.Warnings[0], StringComparison.Ordinal);
        AssertNear([rate, 1.5 * rate, 0.6, 0.4], comparison.Rows.Select(row => reference == "fast" ? row.ReferenceValue : row.Value), 0.2);
    }

    [Fact]
    public void A_rate_that_is_too_fast_to_measure_gives_a_lower_limit()
    {
        ConditionComparison comparison = Compare([.. Slow, .. Filmed("fast", [50, 100], noise: 0.1, seed: 2)], stateCount: 1);
        ConditionRatio row = comparison.Rows.Single(each => each is { From: 2, To: 1 });
        Assert.Equal((true, false, double.NaN), (row.IsLowerLimit, row.Determined, row.PValue));
        Assert.InRange(row.Lower, 10, 100 / 1.5);
    }

    [Fact]
    public void A_condition_that_rests_on_one_level_has_its_time_there_and_no_rates()
    {
        ConditionRatio[] rows = Compare([.. Slow, .. Filmed("still", [1e-6, 1], noise: 0.1, seed: 2)], stateCount: 1).Rows;
        Assert.All(rows, row => Assert.Equal("TimeOnLevel", row.Quantity));
        Assert.InRange(rows[0].Value, 0.98, 1);
    }

    [Fact]
    public void A_level_of_its_own_is_not_taken_for_another()
    {
        TimeTrace[] between = Filmed("between", [1e-6, 1], noise: 0.1, seed: 2, levels: [0.5, 1.2]);
        Assert.Equal("OneLevel", Assert.Throws<VbDcmmException>(() => Compare([.. Slow, .. between], stateCount: 1)).ErrorId);
        Assert.Empty(Compare([.. Slow, .. Filmed("narrow", [0.3, 0.3], noise: 0.03, seed: 2, levels: [0.43, 0.57])], stateCount: 1).Rows);
    }

    [Theory]
    [InlineData(0.03, true)]
    [InlineData(0.6, false)]
    public void Conditions_are_timed_in_the_longest_bin_that_any_needs_if_that_is_short_for_all(double rate, bool isTimed)
    {
        ConditionComparison comparison =
            Compare([.. Filmed("noisy", [0.05, 0.05], noise: 0.15, seed: 1), .. Filmed("clean", [rate, rate], noise: 0.05, seed: 2)], stateCount: 1);
        Assert.True(comparison.Matched[0].Resolution > 2 * comparison.Matched[1].Resolution);
        Assert.All(comparison.Conditions, condition => Assert.Equal(isTimed, condition.Overall.Reading.Resolution > 0.25));
        Assert.InRange(rate / 0.05, comparison.Rows[0].Lower, comparison.Rows[0].Upper);
    }

    [Fact]
    public void Molecules_that_all_start_on_one_level_get_their_true_rates_and_the_time_that_they_spent()
    {
        static TimeTrace[] Started(string condition, double up, int seed) =>
        [
            .. Filmed(condition, [up, 0.02], noise: 0.05, seed, count: 160).Where(trace => trace.Signal[0] < 0.5)
                .Select(trace => new TimeTrace(trace.Name, trace.Signal.Take(300), 0.1, condition)),
        ];
        TimeTrace[] fast = Started("b", 0.06, seed: 2);
        ConditionRatio[] rows = Compare([.. Started("a", 0.03, seed: 1), .. fast], stateCount: 1).Rows;
        Assert.InRange(0.06, rows[0].Own.Lower, rows[0].Own.Upper);
        Assert.Equal(fast.SelectMany(trace => trace.Signal).Average(value => value < 0.5 ? 1.0 : 0), rows[2].Value, 0.005);
    }

    [Fact]
    public void Molecules_with_a_slow_and_a_fast_state_lose_no_brief_dwells_to_the_noise()
    {
        TimeTrace[] Filmed(int factor) =>
            Experiment.Filmed($"{factor}", [0.15 * factor, 0.15 * factor, 1.5 * factor, 1.5 * factor], 0.06, seed: factor, count: 40);
        ConditionComparison run = Experiment.Compare([.. Filmed(1), .. Filmed(3)], stateCount: 1);
        Assert.All(run.Rows.Where(row => row.Quantity == "OverallRate"), row => Assert.InRange(row.Ratio, 2.6, 3.4));
    }

    [Fact]
    public void Dwell_lists_with_other_dead_times_give_the_true_ratios()
    {
        static IEnumerable<DwellList> Patches(string variables, string rates, double deadTime, int seed) => Enumerable.Range(seed, 3)
            .Select(patch => Mechanism.Dwells(Mechanism.Draft("C <> O : beta, alpha", guess: rates).Build(), 2000, new(deadTime), patch, variables));
        ConditionComparison comparison = Compare([.. Patches("c=1", "beta=100 alpha=1000", 5e-5, 1), .. Patches("c=3", "beta=300 alpha=1000", 3e-4, 4)], 1);
        Assert.Equal(("c = 3", "c = 1", "1/s"), (comparison.Rows[0].Condition, comparison.Rows[0].Reference, comparison.Rows[0].Unit));
        AssertNear([3, 1, 1.1 / 1.3, 3 * 1.1 / 1.3], comparison.Rows.Select(row => row.Ratio), 0.1);
    }

    [Theory]
    [InlineData(0.2, 0.8, false)]
    [InlineData(0.3, 0.72, true)]
    public void Photons_share_their_levels_unless_those_have_moved(double low, double high, bool hasMoved)
    {
        static IEnumerable<PhotonStream> Bursts(string condition, double[] levels, double up, int seed)
        {
            var simulator = new PhotonSimulator(TraceModel.FromRates(levels, [up, 3000], [1]), new(PhotonRate: 5e4, Duration: 0.002));
            return Enumerable.Range(0, 300).Select(index => simulator.Simulate(seed, index) with { Condition = condition });
        }

        ConditionComparison comparison = Compare([.. Bursts("a", [0.2, 0.8], 2000, 1), .. Bursts("b", [low, high], 6000, 2)], stateCount: 1);
        Assert.Equal(hasMoved, comparison.Conditions.Any(condition => condition.Overall.HasOwnLevels));
        Assert.All(comparison.Rows.Zip([3.0, 1]), pair => Assert.InRange(pair.Second, pair.First.Lower, pair.First.Upper));
    }

    private static void AssertNear(double[] truth, IEnumerable<double> found, double share) =>
        Assert.Equal(truth, found, (expected, actual) => Math.Abs((actual / expected) - 1) < share);
}
