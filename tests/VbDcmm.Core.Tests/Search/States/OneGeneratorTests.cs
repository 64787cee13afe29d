using VbDcmm.Instruments;
using VbDcmm.Markov;
using VbDcmm.Paper.Evidence;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using static VbDcmm.Tests.Search.States.Molecules;

namespace VbDcmm.Tests.Search.States;

public class OneGeneratorTests
{
    public static TheoryData<int> Seeds => [1, 2, 3, 4, 5, 6];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Estimates_lie_inside_their_limits_and_every_view_gives_the_same_lifetimes(int seed)
    {
        var random = new Random(seed);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        int k = 2 + (seed % 2);
        double[] rates = [.. Enumerable.Range(0, 2 * k).Select(_ => Between(0.02, 8))];
        double[] switches = [.. Enumerable.Range(0, k * (k - 1)).Select(_ => Between(0.0005, 0.2))];
        SwitchingModel switching = seed % 3 == 0 ? SwitchingModel.ByLevel : SwitchingModel.Shared;
        EnsembleFit fit = EnsembleAnalysis.Run(
            Simulate(Model(rates, switches), 6, 700, seed), new() { MinStateCount = k, MaxStateCount = k, Switching = switching });

        KineticRate[] rows = [.. EnsembleRates.Of(fit).Rows];
        HiddenState[] states = HiddenState.List(fit);
        LandscapeBasin[] basins = [.. EnsembleLandscape.Of(fit).Basins];
        KineticRate[] members = [.. fit.Fits.SelectMany(member => FitRates.Of(member).Rows).Where(row => row.Rate > 0)];
        Assert.All(rows.Concat(members), row => Inside(row.Lower, row.Rate, row.Upper));
        Assert.All(states, state => Inside(state.OccupancyLower, state.Occupancy, state.OccupancyUpper));
        Assert.All(states, state => Inside(state.FreeEnergyLower, state.FreeEnergy, state.FreeEnergyUpper));
        Assert.All(states.Where(state => state.Lifetime is not null), state => Inside(state.LifetimeLower, state.Lifetime, state.LifetimeUpper));
        Assert.Equal(1, fit.Occupancy.Sum(), 1e-9);
        Assert.Equal(
            states.Select(state => (state.Occupancy, state.Lifetime, state.LifetimeLower)),
            basins.Select(basin => (basin.Occupancy, basin.Lifetime, basin.LifetimeLower)));
        foreach (HiddenState state in states.Where(state => state.Lifetime is not null && fit.Switching == SwitchingModel.Shared))
        {
            Assert.Equal(1, state.Lifetime!.Value * rows.Where(row => row.Kind == RateKind.Switch && row.From == state.State).Sum(row => row.Rate), 1e-9);
        }

        foreach (DcmmFit member in fit.Fits.Where(member => member.StateCount > 1))
        {
            KineticRate[] own = [.. FitRates.Of(member).Rows.Where(row => row.Kind == RateKind.Switch)];
            Assert.All(HiddenState.List(member), state =>
                Assert.Equal(1, state.Lifetime!.Value * own.Where(row => row.From == state.State).Sum(row => row.Rate), 1e-9));
        }
    }

    [Fact]
    public void The_path_of_states_is_the_most_probable_of_all()
    {
        const int Length = 6;
        var random = new Random(1);
        for (int trial = 0; trial < 20; trial++)
        {
            // A Markov chain whose steps differ from frame to frame, given by the posterior of each pair.
            double[] first = [0.3, 0.7], now = first;
            double[] stays = [.. Enumerable.Range(0, 2 * Length).Select(_ => random.NextDouble())];
            double Step(int t, int from, int to) => from == to ? stays[(2 * t) + from] : 1 - stays[(2 * t) + from];
            List<float> pairs = [];
            for (int t = 0; t < Length; t++)
            {
                pairs.AddRange(Enumerable.Range(0, 4).Select(cell => (float)(now[cell / 2] * Step(t, cell / 2, cell % 2))));
                now = [pairs[^4] + pairs[^2], pairs[^3] + pairs[^1]];
            }

            int best = Enumerable.Range(0, 2 << Length).MaxBy(bits =>
                Enumerable.Range(0, Length).Aggregate(first[bits & 1], (chance, t) => chance * Step(t, (bits >> t) & 1, (bits >> (t + 1)) & 1)));
            Assert.Equal(Enumerable.Range(1, Length).Select(t => (byte)((best >> t) & 1)), PairViterbi.Path([.. pairs], 2));
        }
    }

    private static void Inside(double? lower, double? value, double? upper) => Assert.True(lower < value && value < upper, $"{lower} < {value} < {upper}");
}
