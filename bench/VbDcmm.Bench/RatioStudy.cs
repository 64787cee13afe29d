using MathNet.Numerics.Statistics;
using VbDcmm.Search.Conditions;
using VbDcmm.Tests.Search.Conditions;
using VbDcmm.Tests.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>The ratio of two conditions' overall rates, where the truth is 3: from one fit of both, and from a fit of each by itself.</summary>
internal sealed class RatioStudy : IBenchmark
{
    private const int Repeats = 3;
    private const double Factor = 3;

    private int seed = 2000;

    public void Run(Workloads work)
    {
        var sets = new MeasuredSets(Path.Combine(work.Shared, "data"));
        TimeTrace[] ribosome = sets.Read("instruments/temperature/RC_Phe_l1l9_100ms.hdf5", new() { Datasets = ["298"] });
        (string Name, Graft Noise, double[] Rates, int Every)[] grafts =
        [
            ("H-DNA", new(sets.Hdna, 0.55), [0.06, 0.04], 4), ("hairpin", new(sets.Hairpin, 0.5), [0.03, 0.03], 2),
            ("binding", new(sets.Binding, 0.5), [0.027, 0.032], 2), ("ribosome", new(ribosome, 0.47), [0.055, 0.035], 1),
        ];
        foreach ((string name, Graft noise, double[] rates, int every) in grafts)
        {
            Report($"noise of {name}", factor => noise.Make([.. rates.Select(rate => factor * rate)], 0, ++seed, every: every));
        }

        foreach (double noise in new[] { 0.06, 0.12, 0.16 })
        {
            double[] rates = [0.15, 0.15, 1.5, 1.5];
            Report($"two states, noise {noise}", factor => Experiment.Filmed("", [.. rates.Select(rate => factor * rate)], noise, ++seed, count: 60));
        }
    }

    private static void Report(string name, Func<double, TimeTrace[]> make)
    {
        IEnumerable<TimeTrace> Condition(double factor) => make(factor).Select(trace => trace with { Condition = $"{factor}" });
        ConditionComparison[] runs = [.. Enumerable.Range(0, Repeats).Select(_ => Experiment.Compare([.. Condition(1), .. Condition(Factor)], stateCount: 1))];
        double together = runs.SelectMany(run => run.Rows.Where(row => row.Quantity == "OverallRate"), (_, row) => row.Ratio).GeometricMean();
        double apart = runs.SelectMany(run => run.Matched[1].Overall!.Quantities.Zip(
            run.Matched[0].Overall!.Quantities, (fast, slow) => fast.Estimate.Value / slow.Estimate.Value)).GeometricMean();
        static string Bin(double? bin) => bin is null ? "whole" : $"{bin:G2}";
        Console.WriteLine($"  {name,-24} one fit {together:F2} ({Bin(runs[0].Reference.Overall.Reading.Resolution)}); "
            + $"each by itself {apart:F2} ({string.Join(" and ", runs[0].Matched.Select(fit => Bin(fit.Resolution)))})");
    }
}
