using VbDcmm.Search.Conditions;
using VbDcmm.Tests.Search.Conditions;

namespace VbDcmm.Bench;

/// <summary>As <see cref="ConditionStudy"/>, with two states.</summary>
internal sealed class PairedStateStudy : IBenchmark
{
    private const int SeriesCount = 12, Length = 25;

    public void Run(Workloads work)
    {
        var alike = new Experiment(0.3, 0.3, 2.5, 2.5) { MoleculesEach = 18, Frames = 1200 };
        ConditionStudy.Report("two states, alike molecules", Series(alike, firstSeed: 20_000));
        ConditionStudy.Report("two states, 3 replicates scatter", Series(alike with { Replicates = 3, MoleculesEach = 6, ReplicateSpread = 0.2 }, 21_000));
    }

    private static IEnumerable<ComparedCondition[]> Series(Experiment experiment, int firstSeed) =>
        from seeds in Enumerable.Range(firstSeed, SeriesCount * Length).Chunk(Length)
        select Experiment.Compare(seeds.Select(seed => experiment.Fit($"{seed}", seed))).Conditions.ToArray();
}
