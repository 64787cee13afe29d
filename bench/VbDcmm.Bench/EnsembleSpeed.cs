using VbDcmm.Ensemble;

namespace VbDcmm.Bench;

/// <summary>The default ensemble fit of H-DNA on two threads. The first round includes compiling, as in a new shell.</summary>
internal sealed class EnsembleSpeed : IBenchmark
{
    public void Run(Workloads work) => Timing.Compare(
        "H-DNA, K = 1..5, two threads", () => Timing.Seconds(() => EnsembleAnalysis.Run(work.Hdna, threads: 2)), "plain", () => work.Yardstick.Seconds("plain", 5, work.HdnaPaths), rounds: 1);
}
