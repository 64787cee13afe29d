using System.Text;
using VbDcmm.Figures.Report;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;

namespace VbDcmm.Tests.Figures;

public class FindingTests
{
    // Of 100 traces with a chance of 5% each, 9 or more come 6.3% of the time, and 10 or more 2.8%.
    [Theory]
    [InlineData(DisorderVerdict.Dynamic, 100, 10, true)]
    [InlineData(DisorderVerdict.Dynamic, 100, 9, null)]
    [InlineData(DisorderVerdict.Dynamic, 100, 0, false)]
    [InlineData(DisorderVerdict.Dynamic, 1, 1, true)]
    [InlineData(DisorderVerdict.NoDisorder, 100, 9, true)]
    [InlineData(DisorderVerdict.NoDisorder, 100, 10, false)]
    [InlineData(DisorderVerdict.Static, 100, 0, true)]
    [InlineData(DisorderVerdict.Static, 100, 50, false)]
    [InlineData(DisorderVerdict.Flicker, 100, 50, null)]
    [InlineData(DisorderVerdict.Undecided, 100, 0, null)]
    public void The_routes_agree_if_both_or_neither_find_switching(DisorderVerdict verdict, int all, int clear, bool? expected) =>
        Assert.Equal(expected, Agreement.Of(verdict, levelCount: 2, new(all, clear, Weak: 0, LevelCount: 2)).Agrees);

    [Fact]
    public void They_do_not_agree_if_their_levels_differ() =>
        Assert.False(Agreement.Of(DisorderVerdict.NoDisorder, levelCount: 3, new(All: 10, Clear: 0, Weak: 0, LevelCount: 2)).Agrees);

    [Fact]
    public void The_headline_counts_no_trace_with_a_negligible_gain()
    {
        DcmmFit several = Batches.TwoState.First(fit => fit.StateCount > 1);
        double[] gains = [0.1, 2.9, 3.1, 40];
        string page = Encoding.UTF8.GetString(Batches.Report(gains.Select(gain => several with { EvidenceGain = gain })));
        Assert.Contains("2 of 4 traces (50%) show dynamic disorder.", page, StringComparison.Ordinal);
        Assert.Contains("Not counted: 2 traces", page, StringComparison.Ordinal);
    }
}
