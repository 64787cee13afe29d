using VbDcmm.Markov;
using VbDcmm.Results;

namespace VbDcmm.Tests.Results;

public class StateMetricsTests
{
    [Fact]
    public void The_D_metrics_match_a_case_worked_by_hand()
    {
        // Rates (1/16, 1/16) and (1/128, 1/32), switching at 1/1024; the third state is unvisited.
        var table = new ChainTable(3, 2,
        [
            0, 0, 0,
            0, 1.0 / 1024, 0.3, 1.0 / 1024, 0, 0.3, 0.5, 0.5, 0,
            0, 1.0 / 16, 1.0 / 16, 0, 0, 1.0 / 128, 1.0 / 32, 0, 0, 0.9, 0.9, 0,
        ]);
        Assert.Equal(((3 + 1) / 2.0, (6 + 6 + 3 + 5) / 4.0), StateMetrics.Separation(table, 2, [true, true]));
        Assert.Equal((null, null), StateMetrics.Separation(table, 1, [true, true]));
    }

    [Fact]
    public void A_switch_inside_a_gap_counts_once() => Assert.Equal(2, StateMetrics.SwitchCount([0, 1, 0, 1, 0, 0, 2, 1]));

    [Theory]
    [InlineData("1112220", "2221111", 1.0)]
    [InlineData("1111111", "1122333", 2 / 6.0)]
    [InlineData("1122333", "1111111", 2 / 6.0)]
    [InlineData("11111222", "11122111", 4 / 7.0)]
    [InlineData("1002221", "1222221", 1.0)]
    public void Overlap_takes_the_best_one_to_one_matching(string decoded, string truth, double expected) =>
        Assert.Equal(expected, Overlap.Of([.. decoded.Select(c => (byte)(c - '0'))], [.. truth.Select(c => (byte)(c - '0'))]));
}
