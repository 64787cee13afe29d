using VbDcmm.Checks;
using VbDcmm.Evidence;

namespace VbDcmm.Bench;

/// <summary>What Gibbs intervals and the test of disorder cost, on one thread, for TwoState traces of 4,400 frames.</summary>
internal sealed class CheckSpeed : IBenchmark
{
    public void Run(Workloads work)
    {
        DcmmFit[] fits = [.. work.TwoStatePaths.Select(path => EvidenceScan.Run(path)).Where(fit => fit.StateCount == 2).Take(5)];
        Print("Gibbs intervals", fit => _ = new GibbsRates(fit, GibbsRates.DefaultSamples, 1, default));
        Print("Test of disorder", fit => DisorderTest.Run(fit, DisorderTest.DefaultSimulations, 1, default));

        void Print(string what, Action<DcmmFit> check) =>
            Console.WriteLine($"  {what,-48} {1000 * fits.Average(fit => Enumerable.Range(0, 5).Min(_ => Timing.Seconds(() => check(fit)))),6:F0} ms a trace");
    }
}
