using VbDcmm.Instruments.Dwells;
using VbDcmm.Search.Schemes;
using VbDcmm.Tests.Instruments;
using VbDcmm.Tests.Search.Schemes;

namespace VbDcmm.Bench;

/// <summary>From a simulated current, by half amplitude and the correction for missed events, to rates and their intervals.</summary>
internal sealed class IdealizingStudy : IBenchmark
{
    private const int Sets = 40;
    private const double Seconds = 3;

    public void Run(Workloads work)
    {
        foreach (int direction in new[] { 1, -1 })
        {
            List<SchemeParameter> found = [];
            double deadTime = 0, dwells = 0;
            for (int set = 1; set <= Sets; set++)
            {
                var list = new HalfAmplitude().Idealize(Patch.Current(direction > 0 ? set : Sets + set, Seconds, direction));
                found.AddRange(Mechanism.Fit(Patch.Scheme, list).Parameters);
                deadTime += list.DeadTime / Sets;
                dwells += (double)list.DwellCount / Sets;
            }

            Console.WriteLine(
                $"  {(direction > 0 ? "Outward" : "Inward")}: {Sets} records of {Seconds} s; dead time {1e6 * deadTime:F0} us; {dwells:F0} dwells");
            foreach (IGrouping<string, SchemeParameter> rate in found.GroupBy(parameter => parameter.Name))
            {
                Console.WriteLine(
                    $"    {rate.Key,-6} mean over truth {rate.Average(Ratio):F3}; within 10% in {rate.Count(one => Math.Abs(Ratio(one) - 1) < 0.1)}; "
                    + $"covered in {rate.Count(Covers)}");
            }

            Console.WriteLine($"    Intervals cover {(double)found.Count(Covers) / found.Count:P1}");
        }
    }

    private static double Ratio(SchemeParameter found) => found.Value / Patch.Scheme.Guess[found.Name];

    private static bool Covers(SchemeParameter found) => found.Lower < Patch.Scheme.Guess[found.Name] && Patch.Scheme.Guess[found.Name] < found.Upper;
}
