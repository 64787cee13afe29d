using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using VbDcmm.Checks;
using VbDcmm.Instruments.Frames.Copies;
using VbDcmm.Numerics;

namespace VbDcmm.Tests.Checks;

public class ComparisonTests
{
    [Theory]
    [InlineData(0.12, 0.005, false, true)]
    [InlineData(0.08, 0.005, true, true)]
    [InlineData(0.12, 0.1, true, false)]
    public void Only_a_difference_that_is_both_significant_and_large_fails(double difference, double spread, bool passes, bool significant)
    {
        double[] copies = [.. Enumerable.Range(0, 19).Select(index => spread * Normal.InvCDF(0, 1, (index + 0.5) / 19))];
        ModelCheck row = Comparison.Judge(new() { Advice = "Try" }, [new("near", [0, .. copies], 0.1), new("far", [difference, .. copies], 0.1)])!;
        Assert.Equal((passes, significant, "far", passes ? "" : "Try"), (row.Passed, row.PValue < 0.01, row.Quantity, row.Advice));
    }

    [Theory]
    [InlineData(19, false)]
    [InlineData(199, true)]
    public void Data_that_are_one_more_copy_are_significant_about_once_in_a_hundred(int copies, bool skewed)
    {
        var random = new SeededRandom(1);
        double[] Draw() => [.. Enumerable.Range(0, copies + 1).Select(_ => skewed ? Exponential.Sample(random, 1) : Normal.Sample(random, 0, 1))];
        int alarms = Enumerable.Range(0, 1000).Count(_ => !Comparison.Judge(new(), [new("a", Draw(), 0.01), new("b", Draw(), 0.01)])!.Passed);
        Assert.InRange(alarms, 1, 18);
    }

    [Fact]
    public void Dwells_are_counted_as_by_hand()
    {
        var tally = new DwellTally(2);
        tally.Add([1, 1, 1, 2, 1, 0, 0, 1, 1, 1, 1, 1, 1, 2, 2]);
        tally.EndMolecule();

        // Level 1 has dwells of 3, 1 and 6, and the gap hides one of the steps. Edge 2 is a length of 3.
        Assert.Equal((2 / 3.0, 1 / 3.0, 0.9, 10 / 13.0), (tally.Survival(0, 2), tally.Survival(0, 4), tally.TimeShare(0, 2), tally.Occupancy(0)));
        Assert.Equal(Math.Log(3.5 / 13), tally.LogPaces.Single(), 12);
    }

    [Theory]
    [InlineData(3, 0.8)]
    [InlineData(500, 0.3)]
    public void Counts_have_their_mean_and_variance(int trials, double chance)
    {
        var deviates = new Deviates(new(1));
        double mean = trials * chance;
        double[] binomial = [.. Enumerable.Range(0, 20_000).Select(_ => deviates.Binomial(trials, chance))];
        double[] poisson = [.. Enumerable.Range(0, 20_000).Select(_ => deviates.Poisson(mean))];
        double[] ratios = [binomial.Mean() / mean, binomial.Variance() / (mean * (1 - chance)), poisson.Mean() / mean, poisson.Variance() / mean];
        Assert.All(ratios, ratio => Assert.Equal(1, ratio, 0.04));
    }
}
