using System.Diagnostics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Paper.Gibbs;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Bench;

/// <summary>What Gibbs intervals and the test of disorder cost, on one thread, for TwoState traces of 4,400 frames.</summary>
internal sealed class CheckSpeed : IBenchmark
{
    public void Run(Workloads work)
    {
        DcmmFit[] fits = [.. work.TwoStatePaths.Select(path => EvidenceScan.Run(path)).Where(fit => fit.StateCount == 2).Take(10)];
        Print("Gibbs intervals", fit => _ = new GibbsRates(fit, GibbsRates.DefaultSamples, 1, default));
        Print("Test of disorder", fit => DisorderTest.Run(fit, DisorderTest.DefaultSimulations, 1, default));

        void Print(string what, Action<DcmmFit> check)
        {
            double least = Enumerable.Range(0, 5).Min(_ =>
            {
                TimeSpan start = Process.GetCurrentProcess().TotalProcessorTime;
                Array.ForEach(fits, check);
                return (Process.GetCurrentProcess().TotalProcessorTime - start).TotalMilliseconds;
            });
            Console.WriteLine($"  {what,-48} {least / fits.Length,6:F0} ms of processor time a trace");
        }
    }
}
