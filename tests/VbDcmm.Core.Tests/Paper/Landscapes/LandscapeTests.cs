using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Paper.Landscapes;

public class LandscapeTests
{
    private const double FrameTime = 0.1;
    private const int VisitFrames = 1000;

    // Apparent rates, from the slowest.
    private static readonly double[][] Basins = [[0.1, 0.1], [0.1, 2], [2, 0.3], [3, 2]];

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, 9)]
    [InlineData(7, 22)]
    [InlineData(10, 11)]
    [InlineData(480, 520)]
    public void The_binomial_test_sums_both_tails(int few, int many)
    {
        double tails = 2 * Enumerable.Range(0, few + 1).Sum(k => Math.Exp(SpecialFunctions.BinomialLn(few + many, k) - ((few + many) * Math.Log(2))));
        Assert.Equal(tails, BasinNetwork.BinomialTest(few, many), 1e-10);
        Assert.Equal(tails, BasinNetwork.BinomialTest(many, few), 1e-10);
    }

    [Fact]
    public void A_network_gives_its_closed_forms()
    {
        double[] times = [100, 200, 300, 400];
        int[] switches = [0, 10, 5, 0, 12, 0, 30, 0, 5, 0, 0, 4, 0, 0, 4, 0];
        Landscape result = new BasinNetwork(null, 0.1, new(["1>2"]), [.. times.Select(time => new BasinNetwork.Node([1], [1], time, 1))], switches)
            .ToLandscape(1);
        Assert.Equal(
            [(1, 2, true, true), (1, 3, true, true), (2, 3, true, false), (3, 4, false, true)],
            result.Paths.Select(path => (path.From, path.To, path.InCycle, path.Reversible)));
        Assert.Equal((0.1, 0.06), (result.Paths[0].ForwardRate, result.Paths[0].BackwardRate));
        Assert.Equal(Math.Log(10), result.Paths[0].ForwardBarrier.Value, 1e-12);
        Assert.Null(result.Paths[2].BackwardBarrier);
        Assert.Equal(Math.Log(10), result.Basins[0].FreeEnergy, 1e-12);
        Assert.Equal(100.0 / 15, result.Basins[0].Lifetime.Value, 1e-12);
        Assert.Equal((false, null), (result.Reversible, result.Hub));
    }

    [Fact]
    public void A_hub_is_found_with_its_rates_and_occupancies()
    {
        Landscape result = Of(Pool(120, [(3, 0), (0, 3), (3, 1), (1, 3), (3, 2), (2, 3)]));
        Assert.Equal((4, 3, 4, true), (result.BasinCount, result.PathCount, result.Hub, result.Reversible));
        Assert.Empty(result.Warnings);
        Assert.All(result.Basins, basin => Assert.Equal(Basins[basin.Basin - 1], basin.ApparentRate, (a, b) => Math.Abs((a / b) - 1) < 0.1));
        Assert.Equal(0.5, result.Basins[3].Occupancy, 1e-12);
        Assert.Equal(120, result.StraySwitchCount + result.Paths.Sum(path => path.ForwardCount + path.BackwardCount));

        // For two levels the logarithm scales both rates by -ln(1 - p - q) / (p + q).
        double sum = result.Basins[3].ApparentRate.Sum() * FrameTime;
        Assert.Equal(result.Basins[3].ApparentRate[0] * -Math.Log(1 - sum) / sum, result.Basins[3].Rate[0], 1e-9);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void A_one_way_cycle_is_irreversible(int length)
    {
        Landscape result = Of(Pool(120, [.. Enumerable.Range(0, length).Select(basin => (basin, (basin + 1) % length))]));
        Assert.Equal((length, length), (result.BasinCount, result.PathCount));
        Assert.All(result.Paths, path => Assert.Equal((false, true, 0), (path.Reversible, path.InCycle, Math.Min(path.ForwardCount, path.BackwardCount))));
    }

    [Fact]
    public void A_one_way_step_is_irreversible_but_on_no_cycle()
    {
        LandscapePath path = Assert.Single(Of(Pool(40, [(3, 0)])).Paths);
        Assert.Equal((0, false, false), (path.ForwardCount, path.Reversible, path.InCycle));
    }

    [Fact]
    public void Traces_that_never_switch_add_their_time_unless_they_match_no_basin()
    {
        ArrowPool pool = Pool(40, [(0, 3), (3, 0)]);
        for (int i = 0; i < 80; i++)
        {
            pool.Add(null, [Arrow("still", Basins[3], Basins[3]) with { ToState = 1, SwitchCount = 0 }]);
        }

        pool.Add(null, [Arrow("far", Basins[1], Basins[1]) with { ToState = 1, SwitchCount = 0 }]);
        Landscape result = Of(pool, new() { OutlierFraction = 0 });
        Assert.Equal((120, 0.75), (result.TraceCount, result.Basins[1].Occupancy));
        Assert.Equal(20 / (120 * VisitFrames * FrameTime), result.Paths[0].BackwardRate, 1e-12);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(100)]
    [InlineData(400)]
    public void One_cloud_of_rates_is_no_landscape(int count)
    {
        var random = new SeededRandom(count);
        var pool = new ArrowPool();
        for (int i = 0; i < count; i++)
        {
            pool.Add(null, [Arrow($"{i}", Near([0.5, 0.5], 0.8, random), Near([0.5, 0.5], 0.8, random))]);
        }

        Landscape result = Of(pool);
        Assert.Equal((false, 0, null), (result.Clear, result.PathCount, result.Reversible));
        Assert.Single(result.Warnings);
    }

    [Fact]
    public void One_long_trace_sets_the_rate_only_if_molecules_are_alike()
    {
        Assert.Equal(1, BasinRates.Mean([(10_000, 10_000), .. Enumerable.Range(0, 20).Select(i => (i % 2 == 0 ? 3.0 : 0, 1.0))], 1), 0.02);
        Assert.Equal(2.9, BasinRates.Mean([(10_000, 10_000), .. Enumerable.Repeat((300.0, 100.0), 20)], 1), 0.02);
    }

    private static Landscape Of(ArrowPool pool, ClusterSettings settings = null) =>
        ArrowLandscape.Of(Assert.Single(pool.Cluster((settings ?? new()) with { Restarts = 10, Resamples = 0 }, default)), default);

    private static double[] Near(double[] rates, double scatter, SeededRandom random) =>
        Array.ConvertAll(rates, rate => rate * LogNormal.Sample(random, 0, scatter));

    private static ArrowPool Pool(int count, (int From, int To)[] paths)
    {
        var random = new SeededRandom(count);
        var pool = new ArrowPool();
        for (int i = 0; i < count; i++)
        {
            var (from, to) = paths[i % paths.Length];
            pool.Add(null, [Arrow($"{i}", Near(Basins[from], 0.15, random), Near(Basins[to], 0.15, random))]);
        }

        return pool;
    }

    /// <summary>A trace that switches once, and spends half of each visit on each level.</summary>
    private static KineticArrow Arrow(string name, params double[][] rates)
    {
        var counts = new ChainTable(2, 2);
        counts.SwitchRow(0)[1] = 1;
        for (int row = 0; row < 4; row++)
        {
            Span<double> steps = counts.TransitionRow(row / 2, row % 2);
            steps[1 - (row % 2)] = rates[row / 2][row % 2] * FrameTime * VisitFrames / 2;
            steps[row % 2] = (VisitFrames / 2) - steps[1 - (row % 2)];
        }

        return new(name, Logs(rates[0]), Logs(rates[1]), [1, 2])
        {
            FromState = 1,
            ToState = 2,
            SwitchCount = 1,
            FrameTime = FrameTime,
            Counts = counts,
            FromFrameCount = VisitFrames,
            ToFrameCount = VisitFrames,
        };

        static ValueList<double> Logs(double[] values) => new([.. values.Select(value => Math.Log(value))]);
    }
}
