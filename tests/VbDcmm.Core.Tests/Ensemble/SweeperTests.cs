using MathNet.Numerics.Distributions;
using VbDcmm.Ensemble;
using VbDcmm.Ensemble.Kernel;
using VbDcmm.Ensemble.Model;
using VbDcmm.Ensemble.Search;
using VbDcmm.Evidence;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Ensemble;

public class SweeperTests
{
    private const int K = 2;

    public static TheoryData<int, int, bool> Cases => new()
    {
        { 128, 2, false }, { 128, 3, true }, { 256, 2, true }, { 256, 3, false }, { 512, 2, false }, { 512, 2, true }, { 512, 3, true },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_tiny_case_matches_the_sum_over_all_paths(int width, int n, bool averaged)
    {
        double[][] signals = [[0.1, 0.5, 0.9, 0.8], [0.9, double.NaN, 0.2, 0.15], [0.2, 7, 0.85], [0.6, 0.1, 0.4], [0.8, 0.3, 0.1]];
        var data = new Recordings(signals.Select((signal, index) => new Recording(new TimeTrace($"{index}", signal))));
        using var sweeper = Sweeper.For(data, width, 2, default);
        NoiseModel noise = NoiseModel.Start(data, averaged, [.. Enumerable.Range(0, n).Select(level => (0.45 * level) - 0.4)]);
        ChainShape shape = new ModelFitter(sweeper, new() { StayPrior = 2 }).Shape(K, n, SwitchingModel.ByLevel, perTrace: true);
        var random = new Random(1);
        double[] Counts(int size) => [.. Enumerable.Range(0, size).Select(_ => 9 * random.NextDouble())];
        Estimate[] points = [.. Enumerable.Range(0, 4).Select(_ => Estimate.Start(shape, noise, Counts(shape.Size)) with { Own = Counts(data.Count * shape.TransitionSize) })];
        ChainWeights[] models = [.. points.Select(point => ChainWeights.Of(point, ChainWeights.ReturnsOf(point)))];

        foreach ((ChainWeights model, Pass pass) in models.Zip(sweeper.Run(noise, models)))
        {
            double[] counts = new double[shape.Size];
            for (int trace = 0; trace < data.Count; trace++)
            {
                Assert.Equal(Math.Log(SumOverPaths(data, noise, model, trace, counts)), pass.LnZ[trace], 1e-4);
            }

            Assert.All(counts.Zip(pass.Counts), pair => Assert.Equal(pair.First, pair.Second, 1e-4));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_slopes_of_the_noise_match_finite_differences(bool averaged)
    {
        using Sweeper sweeper = Simulated(1, 700);
        NoiseModel noise = NoiseModel.Start(sweeper.Data, averaged, [-0.8, 0]);

        // Away from the optimum, where the slopes are large beside the rounding of ln Z.
        noise = noise with { LogWidths = Moved(noise.LogWidths, 0.5) };
        ChainShape shape = new ModelFitter(sweeper, new()).Shape(K, 2, SwitchingModel.Shared, perTrace: false);
        Estimate point = Estimate.Start(shape, noise, new double[shape.Size]);
        ChainWeights[] model = [ChainWeights.Of(point, ChainWeights.ReturnsOf(point))];
        NoiseTally tally = sweeper.Run(noise, model, tallyNoise: true)[0].Noise!;

        static Scatter[] Moved(Scatter[] values, double step) => [values[0] with { Values = [values[0].Values[0] + step] }, values[1]];
        double Slope(Func<double, NoiseModel> move) => (sweeper.Run(move(2e-3), model)[0].LnZ[0] - sweeper.Run(move(-2e-3), model)[0].LnZ[0]) / 4e-3;
        Assert.Equal(1, Slope(step => noise with { Means = Moved(noise.Means, step) }) / tally.MeanSlopes[0][0], 0.01);
        Assert.Equal(1, Slope(step => noise with { LogWidths = Moved(noise.LogWidths, step) }) / tally.WidthSlopes[0][0], 0.01);
        Assert.Equal(700, tally.Parts.Sum(part => part[0]), 0.05);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Plain_steps_never_lower_the_bound_and_momentum_ends_no_lower(bool averaged, bool perTrace)
    {
        using Sweeper sweeper = Simulated(6, 1200);
        var fitter = new ModelFitter(sweeper, new EvidenceSettings());
        Ascent flat = fitter.FitLevels(2, averaged, null);
        ChainShape shape = fitter.Shape(K, 2, SwitchingModel.ByLevel, perTrace);
        Estimate start = StateStarts.Splits(flat, shape).First(), point = start;
        double[] returns = ChainWeights.ReturnsOf(start);
        double bound = double.NegativeInfinity;
        for (int step = 0; step < 25; step++)
        {
            var weights = ChainWeights.Of(point, returns);
            Pass pass = sweeper.Run(point.Noise, [weights])[0];
            double next = pass.LnZ.Sum() - weights.Divergence;
            Assert.True(next > bound - 2e-3, $"Step {step} lost {bound - next}.");
            (bound, point) = (next, point.With(pass.Counts, pass.Own));
        }

        Ascent climb = fitter.Climb(start, fitsNoise: false);
        Assert.Equal(climb.Bounds.Order(), climb.Bounds);
        Assert.True(averaged || climb.Pass.LnZ.Sum() - climb.Weights.Divergence > bound - 0.05);
    }

    private static Sweeper Simulated(int count, int frames)
    {
        var simulator = new Simulator(Presets.Get(Preset.TwoState) with { Exposure = FrameExposure.Averaged, RateSpread = 0.2 });
        return Sweeper.For(new(Enumerable.Range(0, count).Select(index => new Recording(simulator.Simulate(frames, 1, index)))), 256, 1, default);
    }

    /// <summary>Returns Z, and adds the expected counts.</summary>
    private static double SumOverPaths(Recordings data, NoiseModel noise, ChainWeights model, int trace, double[] counts)
    {
        ChainShape shape = model.Shape;
        int n = shape.N;
        double[] signal = data.Items[trace].Signal, transitions = model.Transitions(trace).ToArray(), sums = new double[shape.Size];
        double total = 0;
        double Half(int t, int i, int j)
        {
            double y = data.ToUnits(signal[t]), mean = noise.Means[i].Values[trace], middle = (mean + noise.Means[j].Values[trace]) / 2;
            double flat = (noise.Shares[3] * data.OutlierDensity) + (noise.Shares[4] * ContinuousUniform.PDF(data.Range.Low, data.Range.High, y));
            return double.IsNaN(y) ? 1 : flat + Enumerable.Range(0, 3).Sum(part =>
            {
                double width = Math.Exp(noise.LogWidths[i].Values[trace]) * NoiseModel.PartWidths[part];
                return noise.Shares[part] * (i == j ? Normal.PDF(mean, width, y) : (Normal.CDF(mean, width, y) - Normal.CDF(middle, width, y)) / (middle - mean));
            });
        }

        double Density(int t, int x, int i, int j) => !noise.Averaged ? Half(t, i, i)
            : i != j ? (Half(t, i, j) + Half(t, j, i)) / 2
            : Enumerable.Range(0, n).Sum(via => model.Returns[(((x * n) + i) * n) + via] * ((0.75 * Half(t, i, via)) + (0.25 * Half(t, via, i))));

        double[][] steps = [.. signal.Select((_, t) => transitions.Select((weight, cell) => weight * Density(t, cell / n / n, cell / n % n, cell % n)).ToArray())];
        void Walk(int t, int x, int i, double weight, int[] used)
        {
            if (t == signal.Length)
            {
                total += weight;
                Array.ForEach(used, cell => sums[cell] += weight);
                return;
            }

            for (int node = 0; node < K * n; node++)
            {
                (int y, int j) = Math.DivRem(node, n);
                int move = (((x * n) + i) * n) + j, change = shape.SwitchStart + (((j * K) + x) * K) + y;
                Walk(t + 1, y, j, weight * steps[t][move] * model.Common[change], [.. used, shape.TransitionStart + move, change]);
            }
        }

        for (int node = 0; node < K * n; node++)
        {
            Walk(0, node / n, node % n, model.Common[node], [node]);
        }

        for (int cell = 0; cell < counts.Length; cell++)
        {
            counts[cell] += sums[cell] / total;
        }

        return total;
    }
}
