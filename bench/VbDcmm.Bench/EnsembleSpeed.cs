using System.Diagnostics;
using VbDcmm.Ensemble;
using VbDcmm.Simulation;

namespace VbDcmm.Bench;

/// <summary>The default ensemble fit of H-DNA on two threads. The first round includes compiling, as in a new shell.</summary>
internal sealed class EnsembleSpeed : IBenchmark
{
    public void Run(Workloads work) => Timing.Compare(
        "H-DNA, K = 1..5, two threads", () => Timing.Seconds(() => EnsembleAnalysis.Run(work.Hdna, threads: 2)), "plain", () => work.Yardstick.Seconds("plain", 5, work.HdnaPaths), rounds: 1);
}

/// <summary>How time and memory grow with the traces. The peak is the process's, so run this by itself.</summary>
internal sealed class EnsembleGrowth : IBenchmark
{
    public void Run(Workloads work)
    {
        for (int count = 500; count <= 4000; count *= 2)
        {
            TimeSpan before = Process.GetCurrentProcess().TotalProcessorTime;
            EnsembleAnalysis.Run(EnsembleStudy.Simulate(Presets.Get(Preset.TwoState), count, 1000, 1), new() { MaxStateCount = 2 }, threads: 1);
            using var process = Process.GetCurrentProcess();
            Console.WriteLine($"  {count} traces of 1,000 frames: {(process.TotalProcessorTime - before).TotalSeconds:F1} s of CPU, peak {process.PeakWorkingSet64 >> 20} MB");
        }
    }
}
