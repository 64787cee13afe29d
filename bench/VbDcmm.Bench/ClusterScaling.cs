using System.Diagnostics;
using MathNet.Numerics.Distributions;
using VbDcmm.Numerics;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>The default clustering, resamples included, of 50,000 arrows against 5,000. Run it alone for a true peak of memory.</summary>
internal sealed class ClusterScaling : IBenchmark
{
    private static readonly double[][] Basins = [[0.7, 0.3], [0.7, -3.3], [1, -1.9], [-1, 1]];

    public void Run(Workloads work)
    {
        KineticArrow[] few = Arrows(5_000), many = Arrows(50_000);
        foreach (ClusterMethod method in Enum.GetValues<ClusterMethod>())
        {
            Timing.Compare($"50,000 arrows, {method}", () => Seconds(many, method), "5,000", () => Seconds(few, method), rounds: 2);
        }

        using var process = Process.GetCurrentProcess();
        Console.WriteLine($"  Peak memory of the process: {process.PeakWorkingSet64 / 1e6:F0} MB");
    }

    private static double Seconds(KineticArrow[] arrows, ClusterMethod method) => Timing.Seconds(() =>
    {
        if (ArrowGrouping.Run(arrows, new() { Method = method }, default)[0].ClusterCount is not 6 and var found)
        {
            throw new InvalidOperationException($"{method} found {found} clusters, not 6.");
        }
    });

    /// <summary>Three paths around a hub, both ways.</summary>
    private static KineticArrow[] Arrows(int count)
    {
        var random = new SeededRandom(count);
        return [.. Enumerable.Range(0, count)
            .Select(i => new KineticArrow($"trace {i}", Near(i % 2 * (1 + (i % 3))), Near((i + 1) % 2 * (1 + (i % 3))), [1, 2]))];

        ValueList<double> Near(int basin) => new([.. Basins[basin].Select(centre => Normal.Sample(random, centre, 0.25))]);
    }
}
