using VbDcmm.Fitting;
using VbDcmm.Search.States;

namespace VbDcmm.Tests.Search.States;

public class MeasuredStatesTests
{
    private const double FastestMeasured = 37.5;

    [Theory]
    [InlineData(37, 2, 0.01, true)]
    [InlineData(39, 2, 0.01, false)]
    [InlineData(39, 0.09, 0.01, true)]
    [InlineData(39, 0.7, 0.01, false)]
    [InlineData(39, 0.09, 1, false)]
    public void A_state_counts_if_its_rates_are_measured_or_it_rests_far_longer(double up, double down, double switching, bool counts) =>
        Assert.Equal(counts ? [0, 1] : [0], MeasuredStates.Of(Rates([0, 2, 2, 0], [0, up, down, 0], switching), FastestMeasured));

    [Fact]
    public void A_rest_shows_nothing_where_no_state_is_measured() =>
        Assert.Empty(MeasuredStates.Of(Rates([0, 40, 2, 0], [0, 39, 0.09, 0], switching: 0.01), FastestMeasured));

    private static StateStart Rates(double[] first, double[] second, double switching)
    {
        double[] none = [0, 0], each = [switching, switching];
        return new(Estimate.Empty, [0, 1], [first, second], [[none, each], [each, none]], [[0.25, 0.25], [0.25, 0.25]]);
    }
}
