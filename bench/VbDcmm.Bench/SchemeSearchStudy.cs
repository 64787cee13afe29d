using VbDcmm.Instruments;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Numerics;
using VbDcmm.Search;
using VbDcmm.Search.Schemes;
using VbDcmm.Tests.Search.Schemes;
using static VbDcmm.Tests.Search.Schemes.Mechanism;

namespace VbDcmm.Bench;

/// <summary>The search on random sparse schemes, and on public data.</summary>
internal sealed class SchemeSearchStudy : IBenchmark
{
    private const int Count = 10;

    // A scheme with as many nodes and rates as the truth, whose ln L is this close to the truth's, is the same model in other words.
    private const double SameLikelihood = 1;

    // A rate is known if its upper limit is less than this times its lower one.
    private const double WidestInterval = 4;

    public void Run(Workloads work)
    {
        var settings = new SchemeSettings();
        foreach (Recorder recorder in (Recorder[])[Recorder.Dwells, Recorder.Camera])
        {
            (int found, int searched, int drawn) = (0, 0, 0);
            while (searched < Count)
            {
                bool? finds = Finds(recorder, ++drawn, nodes: 3 + (searched % 3), settings);
                (found, searched) = (found + (finds == true ? 1 : 0), searched + (finds is null ? 0 : 1));
            }

            Console.WriteLine(
                $"  {recorder}: the truth or an equivalent leads in {found} of {Count}; {drawn - Count} more did not show in their data");
        }

        foreach (string path in (string[])["kinsoft/level3", "kinsoft/hairpin"])
        {
            var input = new RecordingSet();
            Array.ForEach(work.Read(path), trace => input.Add(trace));
            foreach (SchemeFit fit in SchemeRanking.Rank(
                new SchemeSearch(input.ForScheme(2, settings), settings).Run(maxNodeCount: 5, count: 4)))
            {
                Console.WriteLine($"  {path}: {fit.Name}, {fit.EvidenceGap:F1} nats behind, adequate {fit.Adequate}: {fit.Parameters}");
            }
        }
    }

    /// <summary>Null if the data do not determine the true scheme even when it is given, so that no search could find it.</summary>
    private static bool? Finds(Recorder recorder, int seed, int nodes, SchemeSettings settings)
    {
        KineticScheme truth = RandomTree(seed, nodes);
        IMeasurement data = Recordings(truth, recorder, seed, [""], size: 5).ForScheme(truth.LevelCount, settings);
        SchemeFit known = new SchemeFitter(truth, data, settings with { Restarts = 0 }).RunRoughly();
        if (known.Parameters.Any(parameter => !(parameter.Upper < WidestInterval * parameter.Lower)))
        {
            return null;
        }

        SchemeFit best = new SchemeSearch(data, settings).Run(maxNodeCount: recorder == Recorder.Dwells ? 6 : 5, count: 1)[0];
        bool same = (best.NodeCount, best.FreeCount) == (known.NodeCount, known.FreeCount)
            && Math.Abs(best.LogLikelihood - known.LogLikelihood) < SameLikelihood;
        Console.WriteLine(
            $"    {truth.Name,-18} {(same ? "found as" : "missed for")} {best.Name,-20} ln L {best.LogLikelihood - known.LogLikelihood:F1}, "
            + $"evidence {best.Evidence - known.Evidence:F1}");
        return same;
    }

    /// <summary>Three to five nodes on two or three levels. Rates are even in their logarithm, from 0.3 to 10 per second.</summary>
    private static KineticScheme RandomTree(int seed, int nodes)
    {
        var random = new SeededRandom(seed);
        int levelCount = nodes == 3 ? 2 : 2 + random.Next(2);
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
