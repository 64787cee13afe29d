using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>On homogeneous, frame-averaged traces: how often disorder is reported, and how many levels a range of 1 to 5 finds.</summary>
internal sealed class FilterExposure : IBenchmark
{
    public void Run(Workloads work)
    {
        double[] even = [0.1, 0.5, 0.9], kinsoft = [0.32, 0.42, 0.31, 0.39, 0.06, 0.4];
        Report("kinsoft/level1", 2, work.Read("kinsoft/level1"));
        Report("kinsoft/level2", 3, work.Read("kinsoft/level2"));
        Simulate("two levels", [0.2, 0.8], [1, 1], 0.04);
        Simulate("all jumps", even, kinsoft, 0.06);
        Simulate("low noise", even, kinsoft, 0.02);
        Simulate("high noise", even, kinsoft, 0.13);
        Simulate("fast", even, [1.5, 1, 1, 1.5, 1, 1], 0.06);
        Simulate("chain", even, [0.8, 0, 0.5, 0.5, 0, 0.8], 0.06);
        Simulate("rare middle", even, [0.05, 1, 0.3, 0.3, 1, 0.05], 0.06);
        Simulate("uneven gaps", [0.15, 0.35, 0.85], [0.3, 0.6, 0.3, 0.2, 0.6, 0.2], 0.05);
        Simulate("heavy tails", even, kinsoft, 0.07, freedom: 4);
    }

    private static void Simulate(string name, double[] levels, double[] rates, double noise, double? freedom = null)
    {
        var simulator =
            new Simulator(TraceModel.FromRates(levels, rates, []).WithNoise(noise) with { Exposure = FrameExposure.Averaged, NoiseDegreesOfFreedom = freedom });
        Report(name, levels.Length, [.. Enumerable.Range(0, 400).Select(index => simulator.Simulate(2000, 1, index))]);
    }

    private static void Report(string name, int levelCount, TimeTrace[] traces)
    {
        // What the scan finds on the true path is chance, and no filter can do better.
        string floor = traces[0].TrueLevelPath is null
            ? "" : $"true path: {Disordered(trace => new(trace, new double[levelCount], new double[levelCount], trace.TrueLevelPath!.Span.ToArray()))}";
        Console.WriteLine($"  {name,-15} {traces.Length,3} traces | Instant: {Row(Exposure.Instant)} | Auto: {Row(Exposure.Auto)} | {floor}");

        string Disordered(Func<TimeTrace, FilteredTrace> filter) =>
            $"{traces.Average(trace => EvidenceScan.Run(filter(trace)).StateCount > 1 ? 100.0 : 0),5:F1}%";

        string Row(Exposure exposure)
        {
            int[] counts = [.. traces.Select(trace => HmmFilter.Run(trace, new() { LevelCount = 5, Exposure = exposure }).LevelCount)];
            return $"{Disordered(trace => HmmFilter.Run(trace, new() { LevelCount = levelCount, Exposure = exposure }))} disordered; "
                + $"1..5 levels {string.Join('/', Enumerable.Range(1, 5).Select(n => counts.Count(count => count == n))),-13}";
        }
    }
}
