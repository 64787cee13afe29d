using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using VbDcmm.Numerics;
using VbDcmm.Results;

namespace VbDcmm.Tests.Results;

public class GeneratorTests
{
    [Fact]
    public void The_logarithm_undoes_the_exponential() => Gen.Select(Gen.Int[2, 8], Gen.Double[0.001, 2.5], Gen.Int).Sample(
        (n, speed, seed) =>
        {
            var random = new SeededRandom(seed);
            var rates = Matrix<double>.Build.Dense(n, n, (i, j) => i == j || random.Next(4) == 0 ? 0 : speed * random.NextDouble() / (n - 1));
            rates.SetDiagonal(-rates.RowSums());
            Matrix<double> term = Matrix<double>.Build.DenseIdentity(n), exponential = term;
            for (int order = 1; order < 50; order++)
            {
                term = term * rates / order;
                exponential += term;
            }

            Assert.Equal(rates.ToRowMajorArray(), Generator.Of(exponential.ToRowMajorArray(), n), (a, b) => Math.Abs(a - b) < 1e-9);
        },
        seed: "0N0XIzNsQ0O2",
        threads: 1);

    [Fact]
    public void A_chain_with_a_repeated_rate_has_its_logarithm()
    {
        double e = Math.Exp(-1);
        Assert.Equal([-1, 1, 0, 0, -1, 1, 0, 0, 0], Generator.Of([e, e, 1 - (2 * e), 0, e, 1 - e, 0, 0, 1], 3), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Theory]
    [InlineData(2, new[] { 0.3, 0.7, 0.6, 0.4 })]
    [InlineData(2, new[] { 0.5, 0.5, 0.5, 0.5 })]
    [InlineData(3, new[] { 0.2, 0.7, 0.1, 0.7, 0.2, 0.1, 0.1, 0.1, 0.8 })]
    [InlineData(3, new[] { 1.0, 1, 1, 1, 1, 1, 1, 1, 1 })]
    public void There_is_none_without_positive_eigenvalues(int n, double[] matrix) => Assert.Null(Generator.Of(matrix, n));

    [Fact]
    public void A_negative_rate_is_clipped_and_its_row_shares_the_cost() => Assert.Equal(
        [-0.29, 0.29, 0, 0.1, -0.2, 0.1, 0, 0, 0],
        Generator.Nearest([-0.28, 0.3, -0.02, 0.1, -0.2, 0.1, 0, 0, 0], 3),
        (a, b) => Math.Abs(a - b) < 1e-12);

    [Theory]
    [InlineData(2, new[] { 300, 1.5, 2.5, 200 })]
    [InlineData(2, new[] { 760.0, 240, 160, 840 })]
    [InlineData(2, new[] { 110.0, 80, 70, 120 })]
    [InlineData(3, new[] { 400.0, 90, 40, 60, 300, 70, 30, 100, 500 })]
    [InlineData(3, new[] { 900.0, 50, 0.5, 45, 800, 50, 2, 40, 700 })]
    public void Limits_match_those_of_random_draws(int n, double[] weights)
    {
        var random = new SeededRandom(1);
        double[][] draws = [.. Enumerable.Range(0, 10_000).Select(_ => Generator.Of([.. weights.Select(weight => Gamma.Sample(random, weight, 1))], n))];
        var interval = new RateInterval(weights, n);
        foreach (int cell in Enumerable.Range(0, n * n).Where(cell => cell / n != cell % n))
        {
            double[] rates = [.. draws.Select(draw => draw?[cell] ?? double.MaxValue)];
            double lower = rates.Quantile(0.025), upper = rates.Quantile(0.975);
            Assert.Equal(lower, interval.Of(cell).Lower, 0.05 * (upper - lower));
            Assert.Equal(upper, interval.Of(cell).Upper, 0.05 * (upper - lower));
        }
    }

    [Fact]
    public void The_upper_limit_is_infinite_when_the_frames_may_be_too_slow() =>
        Assert.Equal(double.PositiveInfinity, new RateInterval([27, 23, 23, 27], 2).Of(1).Upper);
}
