using VbDcmm.Results;
using VbDcmm.Simulation;
using VbDcmm.Tests.Paper.Evidence;
using Xunit.Abstractions;

namespace VbDcmm.Tests.Results;

public class DwellMixtureTests(ITestOutputHelper output)
{
    private static readonly KeyValuePair<DwellLength, int>[] Few =
    [
        new(new(0, true, true), 9), new(new(2, true, true), 6), new(new(30, true, true), 3),
        new(new(7, true, false), 1), new(new(12, false, true), 1), new(new(40, false, false), 1),
    ];

    [Fact]
    public void The_density_is_the_plain_product_and_its_gradient_matches_differences()
    {
        double[] position = [-3, -0.5, 0.3, -0.2], gradient = new double[4];
        var posterior = new MixturePosterior(Few, centre: -2);
        double prior = position.Select((x, i) => MathNet.Numerics.Distributions.Normal.PDFLn(i < 2 ? -2 : 0, i < 2 ? 2.5 : 2, x)).Sum();
        Assert.Equal(prior + PlainLikelihood(position[..2], position[2..]), posterior.LogDensity(position, gradient), 1e-9);
        for (int i = 0; i < 4; i++)
        {
            double At(double shift) => posterior.LogDensity([.. position.Select((x, j) => j == i ? x + shift : x)], new double[4]);
            Assert.Equal((At(1e-5) - At(-1e-5)) / 2e-5, gradient[i], 1e-6);
        }
    }

    [Fact]
    public void The_evidence_is_the_mean_likelihood_under_the_prior()
    {
        var mixture = ExponentialMixture.Single(new(Few, centre: -2), default);
        var random = new Random(1);
        for (int m = 1; m <= 3; m++, mixture = mixture.Grown(default))
        {
            double[] Draw(double mean, double spread) => [.. MathNet.Numerics.Distributions.Normal.Samples(random, mean, spread).Take(m)];
            double plain = Math.Log(Enumerable.Range(0, 50_000).Average(_ => Math.Exp(PlainLikelihood(Draw(-2, 2.5), Draw(0, 2)))));
            Assert.Equal(plain, mixture.Evidence, 0.35);
        }
    }

    [Theory]
    [InlineData(1, 30_000)]
    [InlineData(100, 300)]
    public void The_count_is_found_and_the_intervals_cover_with_or_without_heavy_censoring(int traces, int frames)
    {
        // Of the dwells that cover a frame, this share is slow.
        const double Seen = 0.3 * 0.9975 / ((0.3 * 0.9975) + (0.7 * 0.9516));

        // Level 2 leads to a slow node of level 1 three times in ten, and otherwise to a fast one.
        var simulator = new Simulator(TraceModel.FromGenerator([1, 2], [0, 0, 0.05, 0, 0, 1, 0.15, 0.35, 0], [0, 0, 1], [0, 0, 0]));
        DwellComponent[][][] sets =
            [.. Enumerable.Range(0, 100).Select(seed => Fits(simulator, seed, traces, frames).Select(fit => Rows(fit, 1, 2, 3)).ToArray())];
        DwellComponent[][] right = [.. sets.Select(set => set[0]).Where(rows => rows.Length == 2)];
        double covered = right.SelectMany(rows => new[]
        {
            rows[0].Lower < 0.05 && 0.05 < rows[0].Upper, rows[1].Lower < 1 && 1 < rows[1].Upper,
            rows[0].WeightLower < Seen && Seen < rows[0].WeightUpper,
        }).Average(holds => holds ? 1.0 : 0);
        output.WriteLine($"Two found in {right.Length}, one in {sets.Count(set => set[1].Length == 1)}; coverage {covered:F3}");
        Assert.InRange(right.Length, 95, 100);
        Assert.InRange(sets.Count(set => set[1].Length == 1), 95, 100);
        Assert.InRange(covered, 0.92, 0.98);
    }

    [Fact]
    public void Gaps_that_cut_brief_dwells_do_not_shrink_the_weight_of_the_long_ones()
    {
        // 12 long dwells and 414 brief ones, and 300 more brief ones that a gap hides the start of.
        byte[] Dwell(int frames) => [2, .. Enumerable.Repeat((byte)1, frames)];
        byte[] path =
        [
            .. Enumerable.Range(1, 12).SelectMany(i => Dwell(2000 * i)), .. Enumerable.Range(0, 414).SelectMany(i => Dwell(1 + (i % 9))),
            .. Enumerable.Range(0, 300).SelectMany(i => (byte[])[2, 0, 1, 1]), 2,
        ];
        Assert.Equal(12, Rows(DwellFits.Of(LevelPaths.AsFiltered(path, 2)).Rows()[0], 2)[0].ExpectedCount, 0.5);
    }

    [Fact]
    public void Three_exponentials_are_found()
    {
        double[] star = [0, 0, 0, 0.02, 0, 0, 0, 0.3, 0, 0, 0, 3, 0.1, 0.2, 0.2, 0];
        DwellComponent[] rows = Rows(Fits(new(TraceModel.FromGenerator([1, 2], star, [0, 0, 0, 1], [0, 0, 0, 0])), 1, 1, 500_000)[0], 1, 2, 3, 4, 5);
        Assert.Equal([0.02, 0.3, 3], rows.Select(row => row.Rate), (truth, rate) => Math.Abs((rate / truth) - 1) < 0.15);
        Assert.Equal([0.2, 0.4, 0.4], rows.Select(row => row.Area), (truth, weight) => Math.Abs(weight - truth) < 0.04);
    }

    [Fact]
    public void One_component_is_the_single_exponential_and_a_forced_second_draws_a_warning()
    {
        DwellFit fit = Fits(new(TraceModel.FromRates([1, 2], [0.5, 0.5], [])), 1, 1, 20_000)[0];
        DwellComponent single = Assert.Single(Rows(fit, 1, 2));
        Assert.Equal((fit.Rate, fit.Lower, fit.Upper, 1), (single.Rate, single.Lower, single.Upper, single.Weight));
        var forced = new DwellMixture(fit, [2], default);
        Assert.Equal(2, forced.Rows.Length);
        Assert.Contains(forced.Warnings, warning => warning.Contains("do not support", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(5, false)]
    [InlineData(100, true)]
    public void A_component_too_brief_for_the_frames_draws_a_warning(double fast, bool warns)
    {
        var simulator = new Simulator(TraceModel.FromGenerator([1, 2], [0, 0, 0.1, 0, 0, fast, 0.1, 0.4, 0], [0, 0, 1], [0, 0, 0]));
        Assert.Equal(warns ? 1 : 0, new DwellMixture(Fits(simulator, 1, 1, 200_000)[0], [1, 2], default).Warnings.Count);
    }

    [Fact]
    public void Too_few_dwells_get_one_exponential_and_a_warning()
    {
        DwellMixture[] mixtures = [.. DwellFits.Of(LevelPaths.AsFiltered([1, 1, 1, 2, 2, 2], 2)).Rows().Select(fit => new DwellMixture(fit, [3], default))];
        Assert.Equal([false, true], mixtures.Select(mixture => Assert.Single(mixture.Rows).IsUpperLimit));
        Assert.All(mixtures, mixture => Assert.Single(mixture.Warnings));
    }

    private static DwellComponent[] Rows(DwellFit fit, params int[] counts) => new DwellMixture(fit, counts, default).Rows;

    private static DwellFit[] Fits(Simulator simulator, int seed, int traces, int frames)
    {
        var fits = new DwellFits("pool", null, 0.1, 2);
        for (int index = 0; index < traces; index++)
        {
            byte[] levels = new byte[frames];
            simulator.SimulatePaths(seed, index, levels, []);
            fits.Add(LevelPaths.AsFiltered(levels, 2));
        }

        return fits.Rows();
    }

    private static double PlainLikelihood(double[] logRates, double[] logWeights)
    {
        double[] exits = [.. logRates.Select(rate => 1 - Math.Exp(-Math.Exp(rate)))];
        return Few.Where(kind => kind.Key.Entered).Sum(kind =>
        {
            double[] weights = Array.ConvertAll(logWeights, Math.Exp);
            double chance = exits.Select((exit, j) => weights[j] * Math.Pow(1 - exit, kind.Key.Stays) * (kind.Key.Left ? exit : 1)).Sum();
            return kind.Value * Math.Log(chance / weights.Sum());
        });
    }
}
