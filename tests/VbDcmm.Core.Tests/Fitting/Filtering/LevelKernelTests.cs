using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Fitting.Filtering;

public class LevelKernelTests
{
    private static readonly int[] Widths = [128, 256, 512];
    private static readonly SignalScale Scale = new(0, 1, 0.3, 0.01, 100);

    [Theory]
    [InlineData(1, 5)]
    [InlineData(2, 1)]
    [InlineData(2, 11)]
    [InlineData(3, 7)]
    [InlineData(4, 3)]
    public void A_pass_equals_the_sum_over_all_paths(int levels, int frames) => Compare(levels, frames, plain => plain.EveryPath());

    [Theory]
    [InlineData(2, 9001)]
    [InlineData(2, 4096)]
    [InlineData(3, 1025)]
    [InlineData(8, 333)]
    public void A_pass_equals_the_plain_recursion(int levels, int frames) => Compare(levels, frames, plain => plain.ForwardBackward());

    [Fact]
    public void The_bound_never_falls() => Gen.Select(Gen.Int[1, 5], Gen.Int[3, 300], Gen.Int).Sample(
        (levels, frames, seed) =>
        {
            (double[] signal, LevelTally start) = Draw(levels, frames, seed);
            using var scratch = new Scratch();
            var fit = new LevelFit(
                LevelKernel.For(signal, Scale, levels, seed % 3 == 0 ? Exposure.Instant : Exposure.Averaged, Lanes.Width, scratch, default), Scale, start)
            {
                Expected = seed % 2 == 0 ? null : [.. Enumerable.Range(0, levels).Select(i => new ExpectedLevel(i, i + 0.1, i + 1.1))],
            };
            for (int pass = 0; pass < 30; pass++)
            {
                fit.Step();
                Assert.True(fit.Gain > -1e-8, $"It fell by {fit.Gain} at pass {pass}.");
            }
        },
        seed: "0N0XIzNsQ0O2",
        iter: 300,
        threads: 1);

    [Theory]
    [InlineData(1, 0.1, 0.1)]
    [InlineData(1, 0.05, 0.6)]
    [InlineData(0, 0.1, 0.4)]
    public void A_straddling_frame_has_a_density(double gap, double low, double high)
    {
        double area = Enumerable.Range(-5000, 11_000).Sum(step => Math.Abs(Normal.CDF(0, low, step / 1000.0) - Normal.CDF(gap, high, step / 1000.0))) / 1000;
        Assert.Equal(area, new Straddles([0, gap], [low, high]).Area(0, 1), 1e-5);
    }

    [Fact]
    public void With_one_level_and_no_doubt_the_bound_is_the_closed_form_evidence()
    {
        double[] signal = [.. Enumerable.Range(0, 40).Select(t => 1e-6 * Math.Sin(t))];
        var scale = new SignalScale(0, 1, 1e-6, 1e-9, 40);
        using var scratch = new Scratch();
        var fit = new LevelFit(
            LevelKernel.For(signal, scale, 1, Exposure.Instant, Lanes.Width, scratch, default), scale, LevelTally.Guess([new(40, 0, 1e-6)], 0));
        fit.Step();
        fit.Step();
        double rate = 0.5e-12 + (signal.Sum(y => Math.Pow(y - signal.Average(), 2)) / 2);
        double normalGamma = SpecialFunctions.GammaLn(20.5) - SpecialFunctions.GammaLn(0.5) + (0.5 * Math.Log(0.5e-12)) - (20.5 * Math.Log(rate))
            + (0.5 * Math.Log(1e-3 / 40.001)) - (20 * Math.Log(2 * Math.PI));
        Assert.Equal(normalGamma + SpecialFunctions.BetaLn(0.5, 90) - SpecialFunctions.BetaLn(0.5, 50), fit.Bound, 1e-6);
    }

    private static void Compare(int levels, int frames, Func<PlainHmm, (double, double[][])> oracle)
    {
        Compare(levels, frames, oracle, Exposure.Instant, 1e-11);

        // The kernel's normal distribution function is a short series.
        Compare(levels, frames, oracle, Exposure.Averaged, 1e-6);
    }

    private static void Compare(int levels, int frames, Func<PlainHmm, (double, double[][])> oracle, Exposure exposure, double error)
    {
        (double[] signal, LevelTally start) = Draw(levels, frames, frames);
        var posterior = new LevelPosterior(levels, Scale);
        posterior.Update(start);
        posterior.Straddles = new([.. posterior.Means.Select(mean => mean + 0.05)], posterior.Widths);
        var plain = new PlainHmm(signal, posterior, exposure == Exposure.Averaged);
        (double logZ, double[][] pairs) = oracle(plain);
        double[] expected = Flatten(plain.Tally(pairs));
        double best = plain.BestLogWeight();
        foreach (int width in Widths)
        {
            using var scratch = new Scratch();
            var kernel = LevelKernel.For(signal, Scale, levels, exposure, width, scratch, default);
            var tally = new LevelTally(levels);
            Assert.Equal(logZ, kernel.Pass(posterior, tally), error * frames);
            Assert.Equal(expected, Flatten(tally), (a, b) => Math.Abs(a - b) < 100 * error * frames);
            byte[] path = kernel.Decode(posterior);
            Assert.Equal(best, Enumerable.Range(0, levels).Max(first => plain.LogWeight([first, .. path])), error * frames);
        }
    }

    private static double[] Flatten(LevelTally tally) =>
        [tally.Outliers, tally.Straddlers, .. tally.Steps, .. tally.Frames, .. tally.Means.Zip(tally.Frames, (m, f) => m * f),
            .. tally.Variances.Zip(tally.Frames, (v, f) => v * f)];

    /// <summary>A signal with gaps and wild frames, and a random model of it.</summary>
    private static (double[], LevelTally) Draw(int levels, int frames, int seed)
    {
        var random = new SeededRandom(seed);
        int level = 0;
        double[] signal = [.. Enumerable.Range(0, frames).Select(t => t % 7 == 2 ? double.NaN : t % 41 == 4 ? 900
            : (level = random.Next(5) == 0 ? random.Next(levels) : level) + random.NextDouble() - 0.5)];
        var start = LevelTally.Guess(
            [.. Enumerable.Range(0, levels).Select(i => new LevelGuess(20, i + random.NextDouble() - 0.5, 0.1 + random.NextDouble()))], 1);
        foreach (ref double steps in start.Steps.AsSpan())
        {
            steps *= 4 * random.NextDouble();
        }

        return (signal, start);
    }
}
