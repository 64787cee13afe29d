using System.Diagnostics;
using VbDcmm.Figures.Kinds;
using VbDcmm.Figures.Report;
using VbDcmm.Paper.Evidence;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Bench;

/// <summary>
/// The report's own cost on one thread: for H-DNA, first with the code still to be compiled, and for 100,000 traces made by repeating its fits.
/// </summary>
internal sealed class ReportSpeed : IBenchmark
{
    public void Run(Workloads work)
    {
        DcmmFit[] fits = [.. work.HdnaPaths.Select(path => EvidenceScan.Run(path))];
        IReadOnlyList<KineticRate>[] rates = [.. fits.Select(fit => FitRates.Of(fit).Rows)];
        var arrows = new ArrowPool();
        Array.ForEach(fits, arrows.Add);
        ArrowClustering clustering = arrows.Cluster(new(), default)[0];
        Landscape landscape = ArrowLandscape.Of(clustering, default);

        // The runtime finishes optimising the fit's code meanwhile, which would be counted as the report's.
        Thread.Sleep(2000);
        Measure("H-DNA, first time", fits.Length);
        Measure("100,000 traces", 100_000);

        void Measure(string name, int count)
        {
            (long memory, double start) = (GC.GetTotalMemory(true), Cpu());
            var report = new ReportBuilder();
            for (int i = 0; i < count; i++)
            {
                report.Add(new ReportEntry(fits[i % fits.Length], rates[i % fits.Length], []));
            }

            double gathered = Cpu();
            using var page = new MemoryStream();
            report.Add([ClusterView.Of(clustering)], [landscape]);
            report.Write(page, 1, default);
            double written = Cpu(), held = GC.GetTotalMemory(true) - memory - page.Capacity;
            Console.WriteLine(
                $"  {name,-20} CPU: {gathered - start:F2} s to gather, {written - gathered:F2} s to write; {page.Length / 1e6:F1} MB page, "
                + $"{held / 1e6:F0} MB held");
            GC.KeepAlive(report);
        }
    }

    private static double Cpu() => Process.GetCurrentProcess().TotalProcessorTime.TotalSeconds;
}
