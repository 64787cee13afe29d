using VbDcmm.Instruments;
using VbDcmm.Search.Conditions;
using VbDcmm.Search.States;
using VbDcmm.Tests.Search.Conditions;

namespace VbDcmm.Bench;

/// <summary>The share of p-values under 0.05 between conditions that do not differ, over all pairs of many simulated ones.</summary>
internal sealed class ConditionStudy : IBenchmark
{
    private int firstSeed = 101;

    public void Run(Workloads work)
    {
        var one = new Experiment(0.6, 0.9) { MoleculesEach = 18 };
        Experiment three = one with { Replicates = 3, MoleculesEach = 6 };
        Experiment twoStates = three with { Rates = [0.3, 0.3, 2.5, 2.5], Frames = 1200, ReplicateSpread = 0.2 };
        Report("alike molecules, no replicates", one, count: 180);
        Report("molecules scatter by 30%", one with { MoleculeSpread = 0.3 }, count: 180);
        Report("3 alike replicates", three, count: 180);
        Report("3 replicates scatter by 20%", three with { ReplicateSpread = 0.2 }, count: 180);
        Report("the same, labels left out", three with { ReplicateSpread = 0.2 }, count: 20, labelled: false);
        Report("two states, 3 replicates scatter", twoStates, count: 50);
    }

    private void Report(string name, Experiment experiment, int count, bool labelled = true)
    {
        EnsembleFit Fit(int seed) => EnsembleAnalysis.Run(
            experiment.Simulate($"{seed}", seed).Select(trace => labelled ? trace : trace with { Replicate = null }), experiment.Settings, threads: 1);
        EnsembleFit[] fits = [.. Enumerable.Range(firstSeed, count).Select(Fit)];
        firstSeed += count;
        ConditionRatio[] rows = [.. Enumerable.Range(0, count - 1).SelectMany(first => new ConditionComparison(fits[first..], reference: 0).Rows)];
        static string Share(IEnumerable<ConditionRatio> some) => $"{some.Average(row => row.PValue < 0.05 ? 100.0 : 0):F1}%";
        string kinds = string.Join(", ", rows.GroupBy(row => row.Quantity).Select(kind => $"{kind.Key} {Share(kind)}"));
        Console.WriteLine($"  {name,-34} {count} conditions: {Share(rows),5} ({kinds})");
    }
}
