using VbDcmm.Paper.Landscapes;
using VbDcmm.Tests.Results;

namespace VbDcmm.Tests.Paper.Landscapes;

public class KineticArrowTests
{
    [Fact]
    public void An_arrow_holds_the_log_rates_of_the_levels_that_are_visited()
    {
        KineticArrow arrow = Assert.Single(KineticArrow.Of(KnownFit.Of("111133331313", "111111112222", 3, 3)));
        Assert.Equal((1, 2, 1, "1>3; 3>1"), (arrow.FromState, arrow.ToState, arrow.SwitchCount, arrow.Transitions.ToString()));
        Assert.Equal(Math.Log(2.0 / 7 / 0.1), arrow.Before[0], 1e-12);
        Assert.Equal([6, 5], arrow.AfterRate, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void Each_ordered_pair_gives_one_arrow_even_across_a_gap() => Assert.Equal(
        [(1, 2, 2), (2, 1, 1), (2, 3, 1)],
        KineticArrow.Of(KnownFit.Of("121201212121", "111102211223", 2, 3)).Select(arrow => (arrow.FromState, arrow.ToState, arrow.SwitchCount)));

    [Fact]
    public void One_state_gives_none() => Assert.Empty(KineticArrow.Of(KnownFit.Of("1122", "1111", 2, 2)));
}
