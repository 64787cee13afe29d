using VbDcmm.Search.Schemes;
using VbDcmm.Tests.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>How often the intervals of a law's parameters hold the truth, when conditions scatter about the law and when they do not.</summary>
internal sealed class LawStudy : IBenchmark
{
    private const int Repeats = 300;

    public void Run(Workloads work)
    {
        ScatteredLaw[] series =
        [
            new(0.2, 600, 600, 600, 600, 600), new(0.2, 100, 100, 100, 100, 100), new(0.2, 1500, 600, 300, 100, 100),
            new(0.2, 300, 300, 300, 300, 300, 300, 300, 300), new(0.2, 600, 600, 600, 600), new(0.2, 600, 600, 600), new(0, 600, 600, 600, 600, 600),
        ];
        int seed = 20_000;
        foreach (ScatteredLaw law in series)
        {
            ValueList<SchemeParameter>[] fits = [.. Enumerable.Range(0, Repeats).Select(_ => law.Fit(++seed).Parameters)];
            IEnumerable<string> shares = fits.SelectMany(fit => fit).GroupBy(parameter => parameter.Name)
                .Select(same => $"{same.Key} {same.Average(parameter => ScatteredLaw.Covers(parameter) ? 100.0 : 0):F1}%");
            Console.WriteLine($"  scatter {law.Spread:P0}, dwells {string.Join(' ', law.Dwells),-32} {string.Join(", ", shares)}");
        }
    }
}
