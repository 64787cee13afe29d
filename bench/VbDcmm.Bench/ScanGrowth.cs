using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;

namespace VbDcmm.Bench;

/// <summary>How the cost of filtering and scanning one trace grows with its frames, K and N, against 4,400 frames of two levels up to K = 5.</summary>
internal sealed class ScanGrowth : IBenchmark
{
    public void Run(Workloads work)
    {
        (double Filter, double Scan) unit = Cost(4400, 2, 5);
        foreach ((int frames, int levels, int states) in new[] { (4400, 2, 5), (440, 2, 5), (44_000, 2, 5),
            (440_000, 2, 5), (4400, 2, 2), (4400, 2, 8), (4400, 4, 5), (4400, 8, 5) })
        {
            (double filter, double scan) = Cost(frames, levels, states);
            Console.WriteLine(
                $"  {frames,7} frames, N = {levels}, K = 1..{states}: filter {filter / unit.Filter,6:F2} x ({1000 * filter:F2} ms), "
                + $"scan {scan / unit.Scan,6:F2} x ({1000 * scan:F2} ms)");
        }
    }

    private static (double Filter, double Scan) Cost(int frames, int n, int largest)
    {
        // Two states whose dwells last 2 s and 8 s on every level.
        IEnumerable<double> Rates(double exit) => Enumerable.Repeat(exit / (n - 1), n * (n - 1));
        var simulator =
            new Simulator(TraceModel.FromRates(Enumerable.Range(0, n).Select(level => (double)level), [.. Rates(0.5), .. Rates(0.125)], [0.01]).WithNoise(0.1));
        var traces = Enumerable.Range(0, Math.Max(2, 100_000 / frames)).Select(index => simulator.Simulate(frames, 1, index)).ToArray();
        FilteredTrace[] paths = [];
        double Best(Action action) => Enumerable.Range(0, 5).Min(_ => Timing.Seconds(action)) / traces.Length;
        return (Best(() => paths = [.. traces.Select(trace => HmmFilter.Run(trace, new() { LevelCount = n }))]),
            Best(() => Array.ForEach(paths, path => EvidenceScan.Run(path, new() { MaxStateCount = largest }))));
    }
}
