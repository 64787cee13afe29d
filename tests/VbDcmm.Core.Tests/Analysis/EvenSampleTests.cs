using VbDcmm.Analysis;
using VbDcmm.Search.States;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Analysis;

public class EvenSampleTests
{
    private static readonly TimeTrace[] Traces = [.. Enumerable.Range(0, 4000).Select(i => new TimeTrace($"m{i}", new double[i % 2 == 0 ? 10 : 90]))];

    [Fact]
    public void It_is_the_same_in_any_order_and_just_large_enough()
    {
        TimeTrace[] sample = Sample(Traces, 50_000);
        Assert.InRange(sample.Sum(trace => trace.FrameCount), 50_000, 50_089);
        Assert.Equal(sample, Sample(Traces.OrderByDescending(trace => trace.Name), 50_000).OrderBy(trace => Array.IndexOf(Traces, trace)));
    }

    [Fact]
    public void It_favours_neither_early_nor_short_traces()
    {
        // About 1,000 are kept, so a share has a standard deviation of 0.014.
        TimeTrace[] sample = Sample(Traces, 50_000);
        Assert.Equal(0.5, sample.Average(trace => Array.IndexOf(Traces, trace) < 2000 ? 1.0 : 0), 0.05);
        Assert.Equal(0.5, sample.Average(trace => trace.FrameCount == 10 ? 1.0 : 0), 0.05);
    }

    [Fact]
    public void It_keeps_all_that_fit_and_one_trace_however_long()
    {
        Assert.Equal(Traces, Sample(Traces, 200_000));
        Assert.Single(Sample(Traces, 1));
    }

    [Theory]
    [InlineData(3000, 6)]
    [InlineData(1500, 3)]
    public void An_ensemble_says_so_only_if_it_took_a_sample(long limit, int expected)
    {
        var sample = new ConditionSample(
            new(null, VariableSet.Empty), new() { SampleLimit = limit, Filter = new() { LevelCount = 2 }, Ensemble = new() { MaxStateCount = 1 } });
        for (int i = 0; i < 6; i++)
        {
            sample.Add(new Simulator(Presets.Get(Preset.Homogeneous)).Simulate(500, 1, i), levels: null);
        }

        EnsembleFit fit = sample.Fit(_ => { }, leftOut: null, default);
        Assert.Equal(expected, fit.TraceCount);
        Assert.Equal(expected < 6, fit.Warnings.Any(warning => warning.Contains("even sample: 3 of 6 traces", StringComparison.Ordinal)));
    }

    private static TimeTrace[] Sample(IEnumerable<TimeTrace> traces, long frames)
    {
        var sample = new EvenSample(frames);
        traces.ToList().ForEach(sample.Add);
        return sample.Traces;
    }
}
