using VbDcmm.Instruments;
using VbDcmm.Search;
using VbDcmm.Search.Conditions;
using VbDcmm.Search.States;
using VbDcmm.Tests.Search.Conditions;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>The share of p-values under 0.05 between conditions that do not differ, over all pairs within many simulated series.</summary>
internal sealed class ConditionStudy : IBenchmark
{
    public void Run(Workloads work)
    {
        var one = new Experiment(0.6, 0.9) { MoleculesEach = 18 };
        Experiment three = one with { Replicates = 3, MoleculesEach = 6 };
        Report("alike molecules, no replicates", Overall(one, firstSeed: 10_000));
        Report("molecules scatter by 30%", Overall(one with { MoleculeSpread = 0.3 }, firstSeed: 11_000));
        Report("3 alike replicates", Overall(three, firstSeed: 12_000));
        Report("3 replicates scatter by 20%", Overall(three with { ReplicateSpread = 0.2 }, firstSeed: 13_000));
        Report("the same, labels left out", Overall(three with { ReplicateSpread = 0.2 }, firstSeed: 14_000, labelled: false));
    }

    public static void Report(string name, IEnumerable<ComparedCondition[]> series)
    {
        ConditionRatio[] rows =
            [.. series.SelectMany(all => Enumerable.Range(0, all.Length - 1).SelectMany(first => new ConditionComparison(all[first..], reference: 0).Rows))];
        static string Share(IEnumerable<ConditionRatio> some) => $"{some.Average(row => row.PValue < 0.05 ? 100.0 : 0):F1}%";
        Console.WriteLine($"  {name,-34} {string.Join(", ", rows.GroupBy(row => row.Quantity).Select(kind => $"{kind.Key} {Share(kind)}"))}");
    }

    /// <summary>Series of ten. With one state, a condition's own fit gives only its levels and its unit, so one such fit serves all.</summary>
    private static IEnumerable<ComparedCondition[]> Overall(Experiment experiment, int firstSeed, bool labelled = true)
    {
        const int Length = 10, SeriesCount = 50;
        EnsembleFit own = experiment.Fit("any", firstSeed);
        foreach (int[] seeds in Enumerable.Range(firstSeed, SeriesCount * Length).Chunk(Length))
        {
            string[] names = Array.ConvertAll(seeds, seed => $"{seed}");
            IEnumerable<TimeTrace> traces = names.Zip(seeds, experiment.Simulate).SelectMany(each => each);
            IMeasurement data = RecordingSet.Of(traces.Select(trace => labelled ? trace : trace with { Replicate = null }))
                .ForScheme(levelCount: 2, new() { Instrument = experiment.Settings.ToInstrument() });
            OverallFit[] fits = new SeriesFit(data, recording => Array.IndexOf(names, recording.Condition), atEquilibrium: true, new(1)).Run(mayMove: []);
            yield return [.. names.Zip(fits, (name, fit) => new ComparedCondition(name, own, fit, own.Levels))];
        }
    }
}
