using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Tests.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>Random sets in which most molecules rest on one level or the other.</summary>
internal sealed class RestingStudy : IBenchmark
{
    private const int Count = 100, FirstSeed = 5000;

    public void Run(Workloads work)
    {
        (int twoLevels, int areStatic, int covered) = (0, 0, 0);
        for (int seed = FirstSeed; seed < FirstSeed + Count; seed++)
        {
            var random = new Random(seed);
            double Between(double least, double most) => double.Lerp(least, most, random.NextDouble());
            double resting = Between(0.5, 0.9), high = Between(0, resting);
            var spots = new RestingSpots(resting - high, high, Scatter: Between(0.02, 0.1), Noise: Between(0.06, 0.16));
            (TimeTrace[] traces, double[] rates) = spots.Make(seed);
            EnsembleFit fit = MeasuredSets.Fit(traces);
            IEnumerable<KineticRate> found = fit.LevelCount == 2 ? EnsembleRates.Of(fit, RateTable.Overall).Rows : [];
            twoLevels += fit.LevelCount == 2 ? 1 : 0;
            areStatic += fit.Verdict == DisorderVerdict.Static ? 1 : 0;
            covered += found.Zip(rates).Count(pair => pair.First.Lower < pair.Second && pair.Second < pair.First.Upper);
            if (fit is not { LevelCount: 2, Verdict: DisorderVerdict.Static })
            {
                Console.WriteLine($"    {spots}: {fit.Verdict}, {fit.LevelCount} level(s), adequate {fit.Adequate}");
            }
        }

        Console.WriteLine($"  Of {Count}: two levels {twoLevels}, Static {areStatic}; {covered} of {2 * Count} overall rates inside their intervals");
    }
}
