using VbDcmm.Instruments;
using VbDcmm.Search.Conditions;
using VbDcmm.Search.States;
using VbDcmm.Tests.Search.Conditions;

namespace VbDcmm.Bench;

/// <summary>The share of p-values under 0.05 between conditions that do not differ, over all pairs within many simulated series.</summary>
internal sealed class ConditionStudy : IBenchmark
{
    private const int SeriesLength = 10;

    private int seed = 100;

    public void Run(Workloads work)
    {
        var one = new Experiment(0.6, 0.9) { MoleculesEach = 18 };
        Experiment three = one with { Replicates = 3, MoleculesEach = 6 };
        Experiment twoStates = three with { Rates = [0.3, 0.3, 2.5, 2.5], Frames = 1200 };
        Report("alike molecules, no replicates", one, seriesCount: 40);
        Report("molecules scatter by 30%", one with { MoleculeSpread = 0.3 }, seriesCount: 40);
        Report("3 alike replicates", three, seriesCount: 40);
        Report("3 replicates scatter by 20%", three with { ReplicateSpread = 0.2 }, seriesCount: 40);
        Report("the same, labels left out", three with { ReplicateSpread = 0.2 }, seriesCount: 5, labelled: false);
        Report("two states, alike molecules", twoStates, seriesCount: 20, labelled: false);
        Report("two states, 3 replicates scatter", twoStates with { ReplicateSpread = 0.2 }, seriesCount: 20);
    }

    private void Report(string name, Experiment experiment, int seriesCount, bool labelled = true)
    {
        EnsembleFit Fit(int own) => EnsembleAnalysis.Run(
            experiment.Simulate($"{own}", own).Select(trace => labelled ? trace : trace with { Replicate = null }), experiment.Settings, threads: 1);
        IEnumerable<ConditionRatio> AllPairs()
        {
            ComparedCondition[] series = [.. Experiment.Compare([.. Enumerable.Range(0, SeriesLength).Select(_ => Fit(++seed))]).Conditions];
            return Enumerable.Range(0, SeriesLength - 1).SelectMany(first => new ConditionComparison(series[first..], reference: 0).Rows);
        }

        ConditionRatio[] rows = [.. Enumerable.Range(0, seriesCount).SelectMany(_ => AllPairs())];
        static string Share(IEnumerable<ConditionRatio> some) => $"{some.Average(row => row.PValue < 0.05 ? 100.0 : 0):F1}%";
        string kinds = string.Join(", ", rows.GroupBy(row => row.Quantity).Select(kind => $"{kind.Key} {Share(kind)}"));
        Console.WriteLine($"  {name,-34} {seriesCount * SeriesLength} conditions: {kinds}");
    }
}
