using VbDcmm.Numerics;
using VbDcmm.Schemes;
using VbDcmm.Tests.Schemes;
using static VbDcmm.Tests.Schemes.Mechanism;

namespace VbDcmm.Bench;

/// <summary>The search on random sparse schemes, and on public data.</summary>
internal sealed class SchemeSearchStudy : IBenchmark
{
    private const int Count = 10;

    // A scheme with as many nodes and rates as the truth, whose ln L is this close to the truth's, is the same model in other words.
    private const double SameLikelihood = 1;

    public void Run(Workloads work)
    {
        var settings = new SchemeSettings();
        foreach (Recorder recorder in (Recorder[])[Recorder.Dwells, Recorder.Camera])
        {
            int found = Enumerable.Range(1, Count).Count(seed => Finds(recorder, seed, settings));
            Console.WriteLine($"  {recorder}: the true scheme or an equivalent leads in {found} of {Count}");
        }

        foreach (string path in (string[])["kinsoft/level3", "kinsoft/hairpin"])
        {
            var input = new SchemeInput();
            Array.ForEach(work.Read(path), trace => input.Add(trace));
            foreach (SchemeFit fit in SchemeRanking.Rank(new SchemeSearch(input.DataFor(2, settings), settings).Run(maxNodeCount: 5, count: 4)))
            {
                Console.WriteLine($"  {path}: {fit.Name}, {fit.EvidenceGap:F1} nats behind, adequate {fit.Adequate}: {fit.Parameters}");
            }
        }
    }

    private static bool Finds(Recorder recorder, int seed, SchemeSettings settings)
    {
        KineticScheme truth = RandomTree(seed);
        SchemeData data = Recordings(truth, recorder, seed, [""], size: 5).DataFor(truth.LevelCount, settings);
        SchemeFit best = SchemeRanking.Rank(new SchemeSearch(data, settings).Run(maxNodeCount: 6, count: 2))[0];
        SchemeFit known = new SchemeFitter(truth, data, settings).Run();
        bool same = (best.NodeCount, best.FreeCount) == (known.NodeCount, known.FreeCount) && Math.Abs(best.LogLikelihood - known.LogLikelihood) < SameLikelihood;
        Console.WriteLine($"    {truth.Name,-18} {(same ? "found as" : "missed for")} {best.Name,-20} ln L {best.LogLikelihood - known.LogLikelihood:+0.0;-0.0}, "
            + $"evidence {best.Evidence - known.Evidence:+0.0;-0.0}");
        return same;
    }

    /// <summary>Three to five nodes on two or three levels. Rates are even in their logarithm, from 0.3 to 10 per second.</summary>
    private static KineticScheme RandomTree(int seed)
    {
        var random = new SeededRandom(seed);
        int nodes = 3 + (seed % 3), levelCount = nodes == 3 ? 2 : 2 + random.Next(2);
        int[] levels = [.. Enumerable.Range(0, nodes).Select(node => 1 + (node % levelCount)).OrderBy(_ => random.NextDouble())];
        Dictionary<(int From, int To), double> rates = [];
        for (int node = 1; node < nodes; node++)
        {
            int parent = random.Next(node);
            rates[(node, parent)] = 0.3 * Math.Pow(10 / 0.3, random.NextDouble());
            rates[(parent, node)] = 0.3 * Math.Pow(10 / 0.3, random.NextDouble());
        }

        return new SchemeGraph([.. levels], System.Collections.Immutable.ImmutableSortedDictionary.CreateRange(rates)).ToScheme();
    }
}
