using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Photons;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Photons;

public class PhotonInstrumentTests
{
    private static readonly Workers One = new(1);

    private static readonly PhotonChannel[] Dyes = [PhotonChannel.Donor, PhotonChannel.Acceptor, PhotonChannel.SecondAcceptor];

    /// <summary>Rates per tick, without the diagonal, and whether the chain has a full set of eigenvectors.</summary>
    private static readonly Dictionary<string, (double[][] Rates, bool Diagonalisable)> Chains = new()
    {
        ["one node"] = ([[0]], true),
        ["two nodes"] = ([[0, 0.02], [0.05, 0]], true),
        ["a driven cycle"] = ([[0, 0.3, 0.001], [0.002, 0, 0.2], [0.25, 0.001, 0]], true),
        ["a driven cycle of four"] = ([[0, 0.3, 0, 0.001], [0.002, 0, 0.2, 0], [0, 0.001, 0, 0.15], [0.25, 0, 0.003, 0]], true),
        ["equal eigenvalues"] = ([[0, 0.04, 0.04], [0.04, 0, 0.04], [0.04, 0.04, 0]], true),
        ["too few eigenvectors"] = ([[0, 0.03, 0, 0], [0, 0, 0.03, 0], [0, 0, 0, 0.03], [0, 0, 0, 0]], false),
        ["states that never switch"] = ([[0, 0.1, 0, 0], [0.2, 0, 0, 0], [0, 0, 0, 0.01], [0, 0, 0.03, 0]], true),
        ["a stiff chain"] = ([[0, 50, 0], [80, 0, 1e-5], [0, 2e-5, 0]], true),
        ["two equal cycles"] =
            ([.. Enumerable.Range(0, 6).Select(i => Enumerable.Range(0, 6).Select(j => j == (i / 3 * 3) + ((i + 1) % 3) ? 0.1 : 0).ToArray())], true),
    };

    public static IEnumerable<object[]> Cases => from name in Chains.Keys from colours in Enumerable.Range(2, 2) select new object[] { name, colours };

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_pass_matches_the_product_of_plain_exponentials_and_its_differences(string name, int colours)
    {
        Chain chain = ChainOf(Chains[name].Rates);
        int n = chain.Size;
        int[] levels = [.. Enumerable.Range(0, n).Select(node => node % 3)];
        int levelCount = Math.Min(n, 3);
        double[] values = [.. new[] { -1.5, 1, 0.2, 0.7, -0.4, 2 }.Take(levelCount * (colours - 1))];
        PhotonStream stray = RandomStream(3, 30, colours) with { Background = new(0.01, 0.004, 0, colours > 2 ? 0.002 : 0) };
        var instrument = new PhotonInstrument([RandomStream(1, 1, colours), RandomStream(2, 13, colours), stray], levelCount);
        Assert.Equal(Chains[name].Diagonalisable, Spectrum.Of(chain, levels, instrument.Resolution) is not null);
        double Plain(Chain at, double[] odds) => instrument.Photons.Sum(photons => PlainLogLikelihood(photons, at, levels, odds));
        static double Slope(Func<double, double> at, double step) => (at(step) - at(-step)) / (2 * step);
        static double[] Moved(double[] numbers, int place, double step) => [.. numbers.Select((value, index) => index == place ? value + step : value)];

        ILikelihood[] widths =
        [
            new PhotonLikelihood<Lanes128<double>>(instrument, levels),
            new PhotonLikelihood<Lanes256<double>>(instrument, levels),
            new PhotonLikelihood<Lanes512<double>>(instrument, levels),
        ];
        foreach (ILikelihood likelihood in widths)
        {
            var pass = new Pass([chain], [0, 0, 0], [values, values, values], []);
            likelihood.Evaluate(pass, One);
            Assert.Equal(Plain(chain, values), pass.LogLikelihood.Sum(), 1e-8);
            for (int cell = 0; cell < n * n; cell++)
            {
                double slope = Slope(step => Plain(chain with { Generator = Moved(chain.Generator, cell, step) }, values), 1e-6);
                Assert.Equal(slope, pass.ChainGradients[0].Generator[cell], 2e-3 + (1e-5 * Math.Abs(slope)));
            }

            for (int node = 0; node < n; node++)
            {
                double slope = Slope(step => Plain(chain with { First = Moved(chain.First, node, step) }, values), 1e-5);
                Assert.Equal(slope, pass.ChainGradients[0].First[node], 1e-4);
            }

            for (int level = 0; level < values.Length; level++)
            {
                Assert.Equal(Slope(step => Plain(chain, Moved(values, level, step)), 1e-4), pass.Gradient.Sum(row => row[level]), 1e-4);
            }
        }
    }

    [Fact]
    public void Long_recordings_with_chains_of_their_own_match_the_ladder()
    {
        int[] levels = [0, 1, 2];
        string[] names = ["a driven cycle", "equal eigenvalues", "a stiff chain"];
        Chain[] chains = [.. names.Select(name => ChainOf(Chains[name].Rates))];
        double[][] values = [[-1, 0, 1], [-2, 0.5, 2], [0, 1, -1]];
        var instrument = new PhotonInstrument([RandomStream(1, 1700), RandomStream(2, 1024), RandomStream(3, 513)], 3);
        var pass = new Pass(chains, [0, 1, 2], values, []);
        instrument.Join([new(0, 0), new(1, 0), new(2, 0)], []).Evaluate(pass, One);
        for (int index = 0; index < 3; index++)
        {
            var ladder = new LadderSweep(chains[index], levels, tick: 1);
            var task = new PhotonTask(instrument.Photons[index], instrument.Colours.Shares(values[index]));
            var gradient = new ChainGradient(3);
            ladder.Run(task, CancellationToken.None);
            ladder.AddGradient(gradient);
            Assert.Equal(task.LogLikelihood, pass.LogLikelihood[index], 1e-7);
            Assert.All(gradient.Generator.Zip(pass.ChainGradients[index].Generator), pair =>
                Assert.Equal(pair.First, pair.Second, 1e-5 * Math.Abs(pair.First)));
        }
    }

    [Fact]
    public void A_state_that_falls_far_behind_and_then_wins_is_not_lost()
    {
        // 400 donor photons put the second node 880 nats behind, and 1,000 of the acceptor bring it back.
        PhotonChannel[] colours = [.. Enumerable.Range(0, 1400).Select(photon => photon < 400 ? PhotonChannel.Donor : PhotonChannel.Acceptor)];
        var instrument = new PhotonInstrument([new("late", Enumerable.Range(0, 1400).Select(tick => (long)tick).ToArray(), colours)], 2);
        var pass = new Pass([new(new double[4], [0.5, 0.5])], [0], [[-Math.Log(9), Math.Log(9)]], []);
        instrument.Join([new(0, 0), new(1, 1)], []).Evaluate(pass, One);
        Assert.InRange(pass.LogLikelihood[0], Math.Log(0.5) + (400 * Math.Log(0.1)) + (1000 * Math.Log(0.9)) - 1e-6, 0);
    }

    [SkippableTheory]
    [InlineData(2, -120420.6107, 0.01, new[] { 0.14482, 0.66559 })]
    [InlineData(3, -120029.3105, 1, new[] { 0.1094, 0.2169, 0.6928 })]
    public void The_public_sample_reaches_the_likelihood_of_H2MM(int nodes, double known, double tolerance, double[] shares)
    {
        var instrument = new PhotonInstrument(PhotonSamples.Shared("sample_data_2det.txt"), nodes);
        var model = new Model(new StateKinetics(new(1, nodes, instrument.Resolution)), instrument);
        Fit fit = new Climb(model, Estimate.Empty, One).Finish(tolerance: 1e-4, maxPasses: 500);
        Assert.InRange(fit.LogLikelihood, known - tolerance, known + 1e-3);
        Assert.All(fit.Posterior.Pass.Values[0].Zip(shares), pair => Assert.Equal(pair.Second, instrument.EfficiencyOf(pair.First), 0.003));
    }

    private static Chain ChainOf(double[][] rates)
    {
        int n = rates.Length;
        double[] generator = [.. rates.SelectMany((row, i) => row.Select((rate, j) => i == j ? -row.Sum() : rate))];
        return new(generator, [.. Enumerable.Range(1, n).Select(node => 2.0 * node / (n * (n + 1)))]);
    }

    /// <summary>Some gaps are 0.</summary>
    private static PhotonStream RandomStream(int seed, int length, int colours = 2)
    {
        var random = new Random(seed);
        long time = 0;
        long[] ticks = [.. Enumerable.Range(0, length).Select(_ => time += (long)(-12 * Math.Log(1 - random.NextDouble())))];
        return new($"stream {seed}", ticks, Array.ConvertAll(ticks, _ => Dyes[random.Next(colours)])) { HasSecondAcceptor = colours > 2 };
    }

    private static double PlainLogLikelihood(PhotonRecording photons, Chain chain, int[] levels, double[] odds)
    {
        int n = chain.Size;
        var generator = Matrix<double>.Build.Dense(n, n, (i, j) => chain.Generator[(i * n) + j]);
        var row = Vector<double>.Build.DenseOfArray(chain.First);
        double[] Shares(int level)
        {
            double acceptors = 1 / (1 + Math.Exp(-odds[level]));
            double second = photons.Stream.HasSecondAcceptor ? 1 / (1 + Math.Exp(-odds[(odds.Length / 2) + level])) : 0;
            return [1 - acceptors, acceptors * (1 - second), acceptors * second];
        }

        for (int photon = 0; photon < photons.Length; photon++)
        {
            (double own, int colour) = (photons.Weight(photon), Array.IndexOf(Dyes, photons.Stream.Channels[photon]));
            var chances = Vector<double>.Build.Dense(n, node => (own * Shares(levels[node])[colour]) + ((1 - own) * photons.StrayShares[colour]));
            long gap = photon == 0 ? 0 : photons.Stream.Ticks[photon] - photons.Stream.Ticks[photon - 1];
            row = (row * Exponential(generator * gap)).PointwiseMultiply(chances);
        }

        return Math.Log(row.Sum());
    }

    private static Matrix<double> Exponential(Matrix<double> matrix)
    {
        int halvings = (int)Math.Ceiling(Math.Log2(1 + matrix.InfinityNorm()));
        Matrix<double> identity = Matrix<double>.Build.DenseIdentity(matrix.RowCount), sum = identity;
        for (int order = 17; order >= 1; order--)
        {
            sum = identity + (matrix * sum / Math.ScaleB(order, halvings));
        }

        return sum.Power(1 << halvings);
    }
}
