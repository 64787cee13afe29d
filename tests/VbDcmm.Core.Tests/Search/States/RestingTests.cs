using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Search.States;

public class RestingTests
{
    [Theory]
    [InlineData(0.6, 0.2, 0.08, 0.08, 0)]
    [InlineData(0.2, 0.5, 0.03, 0.12, 0)]
    [InlineData(0.6, 0, 0.01, 0.08, 0.1)]
    public void Resting_molecules_lie_on_their_nearest_level(double low, double high, double scatter, double noise, double zero)
    {
        (TimeTrace[] traces, double[] rates) = new RestingSpots(low, high, scatter, noise, zero).Make(seed: 1);
        EnsembleFit fit = MeasuredSets.Fit(traces);
        Assert.Equal((DisorderVerdict.Static, 2), (fit.Verdict, fit.LevelCount));
        Assert.InRange(fit.Levels[1] - fit.Levels[0], 0.38, 0.52);
        Assert.All(EnsembleRates.Of(fit, RateTable.Overall).Rows.Zip(rates), pair => Assert.InRange(pair.First.Rate / pair.Second, 0.75, 1.33));
        Assert.DoesNotContain(fit.Warnings, warning => warning.Contains("is a guess", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(0.5, true)]
    [InlineData(0, false)]
    public void With_zeros_of_their_own_the_level_of_a_resting_molecule_is_a_guess(double resting, bool isGuess)
    {
        EnsembleFit fit = MeasuredSets.Fit(new RestingSpots(resting, High: 0, Scatter: 0.01, Noise: 0.08, Zero: 1).Make(seed: 1).Traces, mostLevels: 2);
        Assert.Equal(isGuess, fit.Warnings.Any(warning => warning.Contains("is a guess", StringComparison.Ordinal)));
    }
}
