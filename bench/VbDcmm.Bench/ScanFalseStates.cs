using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;

namespace VbDcmm.Bench;

/// <summary>Of 200 level paths with one state and dwells of 25 frames, the percentage that get more: by StateCount, and by PaperStateCount.</summary>
internal sealed class ScanFalseStates : IBenchmark
{
    public void Run(Workloads work)
    {
        foreach (int frames in (int[])[1000, 3000, 10_000])
        {
            Console.WriteLine($"  {frames,6} frames: {string.Join(" | ", Enumerable.Range(2, 7).Select(levelCount => Share(levelCount, frames)))}");
        }
    }

    private static string Share(int n, int frames)
    {
        double[] means = [.. Enumerable.Range(0, n).Select(level => (double)level)];
        var simulator = new Simulator(TraceModel.FromRates(means, Enumerable.Repeat(0.4 / (n - 1), n * (n - 1)), []));
        DcmmFit[] fits =
        [
            .. Enumerable.Range(0, 200).AsParallel().Select(index => simulator.Simulate(frames, seed: 7, index))
                .Select(trace => EvidenceScan.Run(new FilteredTrace(trace, means, new double[n], trace.TrueLevelPath!.Span.ToArray()))),
        ];
        return $"{fits.Count(fit => fit.StateCount > 1) / 2.0:F1} ({fits.Count(fit => fit.PaperStateCount > 1) / 2.0:F0})";
    }
}
