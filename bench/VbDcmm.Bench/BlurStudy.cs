using VbDcmm.Search.Conditions;
using VbDcmm.Tests.Search.Conditions;

namespace VbDcmm.Bench;

/// <summary>The rates of a condition whose levels blur, beside one that shows them. The levels are 0.3 and 0.7, and a frame is 0.1 s.</summary>
internal sealed class BlurStudy : IBenchmark
{
    private const int Repeats = 20;

    public void Run(Workloads work)
    {
        int seed = 1000;
        foreach ((double noise, double rate) in new[] { (0.05, 15.0), (0.1, 10), (0.1, 15), (0.1, 25), (0.15, 10), (0.15, 15), (0.15, 25) })
        {
            double[] truth = [rate, 1.5 * rate];
            ConditionComparison Compare() => Experiment.Compare(
                [.. Experiment.Filmed("slow", [1, 1.5], noise, ++seed), .. Experiment.Filmed("fast", truth, noise, ++seed)], stateCount: 1);
            ConditionComparison[] runs = [.. Enumerable.Range(0, Repeats).Select(_ => Compare())];
            (ConditionRatio Row, double Truth)[] rates = [.. runs.SelectMany(run => run.Rows.Where(row => row.Quantity == "OverallRate").Zip(truth))];
            double[] shares = Array.ConvertAll(rates, each => each.Row.Value / each.Truth);
            Console.WriteLine($"  noise {noise:F2}, rates {truth[0]} and {truth[1]}: borrowed in {runs.Count(run => run.Conditions[1].Lender is not null)}; "
                + $"rate over truth {shares.Average():F2} ({shares.Min():F2} to {shares.Max():F2}); of {2 * Repeats}, "
                + $"{shares.Count(share => Math.Abs(share - 1) < 0.2)} are within 20%, "
                + $"and {rates.Count(each => each.Row.Own.Lower < each.Truth && each.Truth < each.Row.Own.Upper)} intervals cover");
        }
    }
}
