using System.Text.Json;
using MathNet.Numerics.Statistics;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Simulation;

public class SimulatorTests
{
    private static readonly TraceModel Fast = TraceModel.FromRates([0, 1], [3, 2], []);

    [SkippableFact]
    public void Presets_have_the_reference_probabilities()
    {
        using var cases = JsonDocument.Parse(File.ReadAllText(Repository.Shared("reference/cases.json")));
        foreach (JsonProperty entry in cases.RootElement.EnumerateObject())
        {
            TraceModel model = Presets.Get(Enum.Parse<Preset>(entry.Name));
            Assert.Equal(entry.Value.GetProperty("frames").GetInt32(), model.FrameCount);
            Assert.Equal(entry.Value.GetProperty("levels").Deserialize<double[]>(), model.Levels);
            TimeTrace trace = new Simulator(model).Simulate(400_000, 1);
            Assert.Equal(entry.Value.GetProperty("noise").GetDouble(), Residuals(trace, model).StandardDeviation(), 0.001);
            AssertShare(entry.Value.GetProperty("switchProbability").GetDouble() * (model.StateCount - 1),
                trace.TrueStatePath.CountChanges(), trace.FrameCount);

            double[][] expected = entry.Value.GetProperty("probabilities").Deserialize<double[][]>();
            int n = model.Levels.Count;
            int[,,] steps = Steps(trace, model);
            for (int k = 0; k < expected.Length; k++)
            {
                foreach ((int i, int j) in from i in Enumerable.Range(0, n) from j in Enumerable.Range(0, n) where i != j select (i, j))
                {
                    AssertShare(expected[k][(i * (n - 1)) + (j < i ? j : j - 1)], steps[k, i, j], Enumerable.Range(0, n).Sum(to => steps[k, i, to]));
                }
            }
        }
    }

    [Theory]
    [InlineData(3, 2, FrameExposure.Instant)]
    [InlineData(5, 0.5, FrameExposure.Instant)]
    [InlineData(3e5, 2e5, FrameExposure.Instant)]
    [InlineData(3, 2, FrameExposure.Averaged)]
    public void Rates_are_continuous_time_constants(double up, double down, FrameExposure exposure)
    {
        TraceModel model = TraceModel.FromRates([0, 1], [up, down], []) with { Exposure = exposure };
        int[,,] steps = Steps(new Simulator(model).Simulate(200_000, 2), model);
        double relaxed = (1 - Math.Exp(-(up + down) * 0.1)) / (up + down);
        AssertShare(up * relaxed, steps[0, 0, 1], steps[0, 0, 0] + steps[0, 0, 1]);
        AssertShare(down * relaxed, steps[0, 1, 0], steps[0, 1, 0] + steps[0, 1, 1]);
    }

    [Fact]
    public void Averaged_frames_have_the_variance_of_a_filtered_telegraph_signal()
    {
        TimeTrace trace = new Simulator(Fast.WithNoise(0) with { Exposure = FrameExposure.Averaged }).Simulate(400_000, 3);
        const double x = 0.5;
        Assert.Equal(0.6, trace.Signal.Mean(), 0.006);
        Assert.Equal(0.24 * 2 * (x - 1 + Math.Exp(-x)) / (x * x), trace.Signal.Variance(), 0.002);
    }

    [Fact]
    public void Switching_can_depend_on_the_level()
    {
        TraceModel model = TraceModel.FromRates([0, 1], [0.1, 0.1, 0.1, 0.1], [0.5, 0.5, 0, 0]);
        TimeTrace trace = new Simulator(model).Simulate(100_000, 4);
        int[] from = [.. Enumerable.Range(1, 99_999).Where(t => trace.TrueStatePath[t] != trace.TrueStatePath[t - 1]).Select(t => trace.TrueLevelPath[t - 1])];
        Assert.InRange(from.Length, 2000, 2800);
        Assert.InRange(from.Count(level => level == 2), 0, 30);
    }

    [Fact]
    public void Traces_start_at_equilibrium_and_states_that_never_switch_are_equally_likely()
    {
        var simulator = new Simulator(TraceModel.FromRates([0, 1], [3, 1, 0.3, 0.1], [0]));
        TimeTrace[] traces = [.. Enumerable.Range(0, 4000).Select(i => simulator.Simulate(5, 5, i))];
        AssertShare(0.75, traces.Count(trace => trace.TrueLevelPath[0] == 2), 4000);
        AssertShare(0.5, traces.Count(trace => trace.TrueStatePath[0] == 2), 4000);
        Assert.All(traces, trace => Assert.Equal(0, trace.TrueStatePath.CountChanges()));
    }

    [Fact]
    public void Molecules_differ_by_the_spreads()
    {
        var simulator = new Simulator(TraceModel.FromRates([0, 1], [0.3, 0.3], []).WithNoise(0) with { RateSpread = 0.5, LevelSpread = 0.03 });
        TimeTrace[] traces = [.. Enumerable.Range(0, 300).Select(i => simulator.Simulate(20_000, 6, i))];
        Assert.Equal(0.03, traces.Select(trace => trace.Signal.Min()).StandardDeviation(), 0.004);
        Assert.Equal(0.5,
            traces.Select(trace => Math.Log((double)trace.TrueLevelPath.CountChanges() / trace.TrueLevelPath.Span.Count((byte)1))).StandardDeviation(), 0.06);
    }

    [Fact]
    public void Heavy_tailed_noise_keeps_its_standard_deviation()
    {
        double[] noise = Residuals(new Simulator(Fast with { NoiseDegreesOfFreedom = 5 }).Simulate(200_000, 7), Fast);
        Assert.Equal(0.1, noise.StandardDeviation(), 0.002);
        AssertShare(0.01, noise.Count(value => Math.Abs(value) > 4.0321 * 0.1 * Math.Sqrt(0.6)), noise.Length);
    }

    [Fact]
    public void Paths_alone_are_those_of_the_trace()
    {
        var simulator = new Simulator(Presets.Get(Preset.FourState));
        var levels = new byte[3000];
        simulator.SimulatePaths(8, 3, levels, []);
        Assert.Equal(simulator.Simulate(3000, 8, 3).TrueLevelPath.Span.ToArray(), levels);
        Assert.NotEqual(simulator.Simulate(3000, 8, 4).TrueLevelPath.Span.ToArray(), levels);
    }

    private static double[] Residuals(TimeTrace trace, TraceModel model) =>
        [.. trace.Signal.Select((value, t) => value - model.Levels[trace.TrueLevelPath[t] - 1])];

    private static int[,,] Steps(TimeTrace trace, TraceModel model)
    {
        var steps = new int[model.StateCount, model.Levels.Count, model.Levels.Count];
        for (int t = 0; t + 1 < trace.FrameCount; t++)
        {
            steps[trace.TrueStatePath[t] - 1, trace.TrueLevelPath[t] - 1, trace.TrueLevelPath[t + 1] - 1]++;
        }

        return steps;
    }

    private static void AssertShare(double probability, int hits, int trials) =>
        Assert.Equal(probability * trials, hits, 4.5 * Math.Sqrt(trials * probability * (1 - probability)));
}
