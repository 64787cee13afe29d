using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Paper.Gibbs;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Tests.Paper.Evidence;
using Xunit.Abstractions;

namespace VbDcmm.Tests.Results;

public class FitPosteriorTests(ITestOutputHelper output)
{
    private static readonly Lazy<DcmmFit[]> Fits = new(() => [.. Enumerable.Range(0, 300).Select(RandomFit)]);

    [Fact]
    public void Every_rate_is_positive_and_strictly_inside_its_interval()
    {
        KineticRate[] rows = [.. Fits.Value.SelectMany(fit => FitRates.Of(fit).Rows)];
        output.WriteLine($"{rows.Count(row => double.IsNaN(row.Rate))} of {rows.Length} rates are NaN");
        Assert.InRange(rows.Count(row => double.IsNaN(row.Rate)), 0, rows.Length / 20);
        Assert.Contains(rows, row => row.IsUpperLimit);
        Assert.All(rows.Where(row => !double.IsNaN(row.Rate)), row => AssertInside(new(row.Rate, row.Lower, row.Upper), least: 0));
    }

    [Fact]
    public void So_is_every_rate_with_Gibbs_limits() => Assert.All(
        Fits.Value.Take(30).SelectMany(fit => new GibbsRates(fit, 400, 1, default).Rows).Where(row => !double.IsNaN(row.Rate)),
        row => AssertInside(new(row.Rate, row.Lower, row.Upper), least: 0));

    [Fact]
    public void So_is_every_rate_of_exit_that_has_events() => Assert.All(
        Fits.Value.SelectMany(fit => DwellFits.Of(fit.Filtered).Rows()).Where(row => row.EventCount > 0 && !double.IsNaN(row.Rate)),
        row => AssertInside(new(row.Rate, row.Lower, row.Upper), least: 0));

    [Fact]
    public void The_states_the_rates_and_the_landscape_of_a_fit_agree()
    {
        DcmmFit[] switching = [.. Fits.Value.Where(fit => fit.StateCount > 1)];
        Assert.InRange(switching.Count(fit => fit.StateCount > 2), 10, 300);
        Assert.All(switching, fit =>
        {
            var pool = new ArrowPool();
            pool.Add(fit);
            Landscape landscape = ArrowLandscape.Of(pool.Cluster(new() { ClusterCount = [2], Restarts = 1 }, default)[0], default);
            IReadOnlyList<KineticRate> rates = FitRates.Of(fit).Rows;
            foreach (HiddenState state in HiddenState.List(fit))
            {
                int place = state.State - 1;
                double lifetime = 1 / rates.Where(rate => rate.Kind == RateKind.Switch && rate.From == state.State).Sum(rate => rate.Rate);
                Assert.Equal(1, landscape.Basins[place].Lifetime!.Value / lifetime, 1e-9);
                Assert.Equal(1, state.Lifetime!.Value / lifetime, 1e-9);
                Assert.Equal(state.Occupancy, landscape.Basins[place].Occupancy, 1e-12);
                Assert.Equal(state.FreeEnergy, landscape.Basins[place].FreeEnergy, 1e-9);
                AssertInside(new(state.Lifetime.Value, state.LifetimeLower!.Value, state.LifetimeUpper!.Value), least: 0);
                AssertInside(new(state.Occupancy, state.OccupancyLower!.Value, state.OccupancyUpper!.Value), least: 0);
                AssertInside(new(state.FreeEnergy, state.FreeEnergyLower!.Value, state.FreeEnergyUpper!.Value), least: 0);
            }
        });
    }

    [Fact]
    public void A_step_that_other_routes_explain_keeps_a_positive_rate()
    {
        // Level 3 is reached straight from level 1 once, but the route through level 2 would do that more often.
        string levels = string.Concat(Enumerable.Repeat("1111222333322211", 60)) + "1113333";
        KineticRate direct = FitRates.Of(KnownFit.Of(levels, new string('1', levels.Length), 3, 1)).Rows.Single(row => (row.From, row.To) == (1, 3));
        Assert.Equal(1, direct.EventCount);
        AssertInside(new(direct.Rate, direct.Lower, direct.Upper), least: 0);
        Assert.InRange(direct.Upper, 0, 0.3);
    }

    [Fact]
    public void Intervals_cover_the_rates_of_three_levels_with_rare_steps()
    {
        double[] truth = [2, 0.1, 1.5, 1, 0.3, 2];
        var simulator = new Simulator(TraceModel.FromRates([1, 2, 3], truth, []));
        double covered = Enumerable.Range(0, 300).Select(index => Fit(simulator, 3, 1500, index, new() { MaxStateCount = 1 }))
            .SelectMany(fit => FitRates.Of(fit).Rows.Zip(truth, (row, rate) => row.Lower < rate && rate < row.Upper ? 1.0 : 0)).Average();
        output.WriteLine($"Coverage {covered:F3}");
        Assert.InRange(covered, 0.93, 0.98);
    }

    [Fact]
    public void Intervals_cover_occupancies_and_lifetimes()
    {
        var simulator = new Simulator(TraceModel.FromRates([1, 2], [0.1, 0.1, 1.5, 1.5], [0.005, 0.015]));
        FitPosterior[] fits = [.. Enumerable.Range(0, 300).Select(index => Fit(simulator, 2, 10_000, index, new() { MaxStateCount = 2 }))
            .Where(fit => fit.StateCount == 2).Select(fit => FitPosterior.Of(fit))];
        static double Holds(Bounded bounded, double truth) => bounded.Lower < truth && truth < bounded.Upper ? 1 : 0;
        double occupancy = fits.Average(fit => Holds(fit.Occupancies()[0], 0.75));
        double lifetime = fits.Average(fit => Holds(fit.Lifetimes()![0], 2000) + Holds(fit.Lifetimes()![1], 2000 / 3.0)) / 2;
        output.WriteLine($"Coverage of occupancies {occupancy:F3}, of lifetimes {lifetime:F3}");
        Assert.InRange(occupancy, 0.92, 0.99);
        Assert.InRange(lifetime, 0.92, 0.99);
    }

    private static void AssertInside(Bounded bounded, double least) =>
        Assert.True(least <= bounded.Lower && bounded.Lower < bounded.Value && bounded.Value < bounded.Upper, bounded.ToString());

    private static DcmmFit Fit(Simulator simulator, int levelCount, int frames, int index, EvidenceSettings settings)
    {
        byte[] levels = new byte[frames];
        simulator.SimulatePaths(1, index, levels, []);
        return EvidenceScan.Uncalibrated(LevelPaths.AsFiltered(levels, levelCount), settings, default);
    }

    /// <summary>Sparse rates over three decades, with priors from light to firm.</summary>
    private static DcmmFit RandomFit(int seed)
    {
        var random = new SeededRandom(seed);
        int n = random.Next(2, 6), k = random.Next(1, 4);
        double[] rates = [.. Enumerable.Range(0, k * n * (n - 1)).Select(_ => random.Next(5) == 0 ? 0 : 4 * Math.Pow(10, -2.5 * random.NextDouble()))];
        var simulator = new Simulator(TraceModel.FromRates(Enumerable.Range(1, n).Select(level => (double)level), rates, [0.02]));
        var settings = new EvidenceSettings { MaxStateCount = 3, TransitionPrior = Math.Pow(10, random.Next(-1, 3)), DwellPrior = seed % 5 == 0 ? 500 : null };
        return Fit(simulator, n, random.Next(2) == 0 ? 300 : 5000, seed, settings);
    }
}
