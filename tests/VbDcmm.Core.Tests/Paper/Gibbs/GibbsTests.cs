using MathNet.Numerics.Distributions;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Paper.Gibbs;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Tests.Paper.Evidence;
using VbDcmm.Tests.Results;

namespace VbDcmm.Tests.Paper.Gibbs;

public class GibbsTests
{
    [Theory]
    [InlineData("21111111111122", 2)]
    [InlineData("12121212121211", 2)]
    [InlineData("1122001121", 3)]
    public void Paths_are_drawn_as_often_as_enumeration_says(string text, int k)
    {
        const int Draws = 200_000;
        byte[] levels = EveryStatePath.Parse(text);
        var random = new SeededRandom(1);
        var model = new ChainTable(k, 2, [.. Enumerable.Range(0, ChainTable.Size(k, 2)).Select(_ => 0.1 + random.NextDouble())]);
        for (int state = 0; state < k; state++)
        {
            model.SwitchRow(state)[state] += 3;
        }

        model = model.Normalized();
        var exact = EveryStatePath.Of(levels, k, 2).GroupBy(path => Key(path.Counts))
            .ToDictionary(group => group.Key, group => group.Sum(path => EveryStatePath.Likelihood(model, path.Counts)));
        PackedPath packed = Pack(levels);
        Assert.True(k == 3 || packed.SymbolCount > packed.LeafCells.Length);

        var (sampler, counts, seen) = (new PathSampler(packed, k, random), new ChainTable(k, 2), exact.ToDictionary(entry => entry.Key, _ => 0));
        for (int draw = 0; draw < Draws; draw++)
        {
            sampler.Draw(model, counts);
            seen[Key(counts)]++;
        }

        double scale = Draws / exact.Values.Sum();
        double[] terms =
            [.. exact.Where(entry => entry.Value * scale > 10).Select(entry => Math.Pow(seen[entry.Key] - (entry.Value * scale), 2) / (entry.Value * scale))];
        Assert.InRange(ChiSquared.CDF(terms.Length, terms.Sum()), 0.001, 0.999);

        static string Key(ChainTable table) => new(Array.ConvertAll(table.Values, count => (char)count));
    }

    [Fact]
    public void A_deep_dictionary_gives_the_forward_backward_counts()
    {
        DcmmFit fit = Fit(Preset.TwoState, 8800);
        ChainTable model = fit.Posterior.Normalized(), counts = new(fit.ModelSize, 2);
        byte[] levels = fit.Filtered.LevelPath.Span.ToArray();
        float[] exact = StatePosterior.Compute(levels, model);
        var sampler = new PathSampler(Pack(levels), fit.ModelSize, new(1));
        double[] mean = new double[4];
        for (int draw = 0; draw < 10_000; draw++)
        {
            sampler.Draw(model, counts);
            mean = [.. mean.Select((sum, cell) => sum + (counts.Transitions(0)[cell] / 10_000))];
        }

        for (int cell = 0; cell < 4; cell++)
        {
            double expected = Enumerable.Range(0, levels.Length - 1).Where(t => (2 * levels[t]) + levels[t + 1] - 3 == cell)
                .Sum(t => (double)exact[t * fit.ModelSize]);
            Assert.Equal(expected, mean[cell], 0.006 * expected);
        }
    }

    [Fact]
    public void The_chain_has_the_exact_posterior_means()
    {
        byte[] levels = EveryStatePath.Parse("1111111212121");
        ChainTable prior = new(2, 2, [1, 1, 5, 1, 1, 5, 2, 1, 1, 2, 2, 1, 1, 2]), reference = prior.Plus([1, 0, 5, 1, 0, 5, 6, 0, 0, 0, 0, 3, 3, 0]);
        var paths = EveryStatePath.Of(levels, 2, 2).Select(path => prior.Plus(path.Counts.Values))
            .Select(table => (Weight: Math.Exp(table.LogBeta()), Mean: table.Normalized())).ToArray();
        var chain = new GibbsChain(Pack(levels), prior, reference, new(1));
        ChainTable[] draws = [.. Enumerable.Range(0, 100_000).Select(_ => chain.Next())];

        // None of these depends on how the states are numbered, and each is linear in every row.
        Func<ChainTable, double>[] measures =
        [
            table => table.Transitions(0)[1] + table.Transitions(1)[1],
            table => table.Transitions(0)[1] * table.Transitions(1)[1],
            table => (table.Transitions(0)[1] * table.Transitions(0)[2]) + (table.Transitions(1)[1] * table.Transitions(1)[2]),
            table => table.SwitchRow(0)[1] + table.SwitchRow(1)[0],
        ];
        Assert.All(measures, measure =>
            Assert.Equal(paths.Sum(path => path.Weight * measure(path.Mean)) / paths.Sum(path => path.Weight), draws.Average(measure), 0.004));

        // This chain trades its states every few sweeps. Left alone, both would have one mean.
        Assert.True(draws.Average(table => table.Transitions(1)[1] - table.Transitions(0)[1]) > 0.1);
    }

    [Fact]
    public void With_one_state_the_limits_are_the_variational_ones()
    {
        DcmmFit fit = Fit(Preset.Homogeneous, 600);
        Assert.All(FitRates.Of(fit).Rows.Zip(new GibbsRates(fit, 20_000, 1, default).Rows), pair =>
        {
            Assert.Equal(pair.First.Lower, pair.Second.Lower, 0.02 * pair.First.Lower);
            Assert.Equal(pair.First.Upper, pair.Second.Upper, 0.02 * pair.First.Upper);
        });
    }

    [Fact]
    public void Unvisited_states_and_levels_stay_out_and_the_rest_keep_their_numbers()
    {
        string slow = string.Concat(Enumerable.Repeat(new string('2', 50) + new string('4', 50), 10)),
            fast = string.Concat(Enumerable.Repeat("2222244444", 100));
        var rates = new GibbsRates(KnownFit.Of(fast + slow, new string('4', 1000) + new string('2', 1000), 5, 4), 2000, 1, default);
        Assert.Equal([(2, 2, 4), (2, 4, 2), (4, 2, 4), (4, 4, 2), (null, 2, 4), (null, 4, 2)], rates.Rows.Select(row => (row.State, row.From, row.To)));
        Assert.All(rates.Rows.Take(4), row => Assert.InRange(row.Upper / row.Lower, 1.3, 5));
        Assert.Empty(rates.Warnings);
    }

    [Fact]
    public void A_million_frames_and_the_lightest_priors_give_finite_limits()
    {
        byte[] levels = [.. Enumerable.Range(0, 1_000_000).Select(t => (byte)(t < 900_000 ? 1 : 1 + (t / 4 % 2)))];
        DcmmFit fit =
            EvidenceScan.Run(LevelPaths.AsFiltered(levels, 2), new() { MaxStateCount = 2, SwitchPrior = 0.01, InitialPrior = 0.01, TransitionPrior = 0.01 });
        KineticRate[] fast = [.. new GibbsRates(fit, 400, 1, default).Rows.Where(row => row.State == 2)];
        Assert.Equal(2, fast.Length);
        Assert.All(fast, row => Assert.InRange(row.Upper / row.Lower, 1.02, 1.06));
    }

    [Fact]
    public void The_prior_does_not_narrow_the_limits_of_a_step_that_was_never_seen()
    {
        DcmmFit fit = Fit(Preset.MixedLevels, 8800, 4);
        var unseen = FitRates.Of(fit).Rows.Zip(new GibbsRates(fit, 4000, 1, default).Rows).Where(pair => pair.First.EventCount == 0).ToArray();
        Assert.NotEmpty(unseen);
        Assert.All(unseen, pair => Assert.InRange(pair.Second.Upper / pair.First.Upper, 0.9, double.PositiveInfinity));
    }

    [Fact]
    public void Too_few_samples_draw_a_warning() => Assert.Single(new GibbsRates(Fit(Preset.TwoState, 4400), 40, 1, default).Warnings);

    [Theory]
    [InlineData(0)]
    [InlineData(0.9)]
    public void Convergence_figures_match_an_autoregressive_chain(double memory)
    {
        var random = new SeededRandom(1);
        double last = 0;
        double[] draws = [.. Enumerable.Range(0, 80_000).Select(_ => last = (memory * last) + Normal.Sample(random, 0, 1))];
        (double rHat, double effective) = Convergence.Of(draws, 4);
        Assert.Equal(1, rHat, 0.01);
        Assert.Equal(1, effective / (draws.Length * (1 - memory) / (1 + memory)), 0.15);
        Assert.True(Convergence.Of([.. draws.Select((value, i) => value + (i < 20_000 ? 3 : 0))], 4).RHat > 1.1);
    }

    private static PackedPath Pack(byte[] levels) => PathPacker.Pack(PathRuns.Steps(levels, 2), 2);

    private static DcmmFit Fit(Preset preset, int frames, int levelCount = 2) =>
        EvidenceScan.Run(HmmFilter.Run(new Simulator(Presets.Get(preset)).Simulate(frames, 1), new() { LevelCount = levelCount }));
}
