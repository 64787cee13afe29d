using VbDcmm.Instruments;
using VbDcmm.Search.States;
using VbDcmm.Tests.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>What the studies of known kinetics in odd noise share.</summary>
internal static class NoiseStudy
{
    private const int Seeds = 20;

    /// <param name="name">Of the row.</param>
    /// <param name="rates">Each state's true transitions.</param>
    /// <param name="levelCount">The true number.</param>
    /// <param name="make">The traces for a seed.</param>
    public static void Print(string name, double[] rates, int levelCount, Func<int, TimeTrace[]> make)
    {
        EnsembleFit Fit(int seed) => EnsembleAnalysis.Run(make(seed), new() { LevelCount = [1, 2, 3, 4, 5, 6, 7, 8] }, threads: 1);
        var fits = Enumerable.Range(1, Seeds).AsParallel().AsOrdered().Select(Fit)
            .Select(fit => (fit.Verdict, fit.LevelCount, fit.StateCount, Rates: EnsembleRates.Of(fit).Rows)).ToArray();
        int stateCount = rates.Length / (levelCount * (levelCount - 1));
        double[][] ratios =
        [
            .. fits.Where(fit => (fit.LevelCount, fit.StateCount) == (levelCount, stateCount))
                .Select(fit => fit.Rates.Zip(rates, (found, truth) => found.Rate / truth).ToArray()),
        ];
        string error = ratios.Length == 0 ? "" : $"; mean error {ratios.SelectMany(own => own).Average(ratio => Math.Abs(ratio - 1)):P1}";
        string verdicts = string.Join(", ", fits.GroupBy(fit => fit.Verdict).Select(same => $"{same.Key} {same.Count()}"));
        Console.WriteLine($"  {name}: of {Seeds}, right states {fits.Count(fit => fit.StateCount == stateCount)}, "
            + $"right levels {fits.Count(fit => fit.LevelCount == levelCount)}{error}; {verdicts}");
    }
}

/// <summary>Known kinetics in the noise of three measured sets.</summary>
internal sealed class GraftStudy : IBenchmark
{
    public void Run(Workloads work)
    {
        var sets = new MeasuredSets(Path.Combine(work.Shared, "data"));
        TimeTrace[] hdna = [.. sets.Hdna.Where((_, index) => index % 3 == 0)];
        (string Name, Graft Graft, double[] Rates)[] noises =
        [
            ("binding", new(sets.Binding, 0.5), [0.027, 0.032]),
            ("hairpin", new(sets.Hairpin, 0.5), [0.06, 0.06]),
            ("hdna", new(hdna, 0.57), [0.06, 0.04]),
        ];
        foreach ((string name, Graft graft, double[] rates) in noises)
        {
            void Print(string kind, double[] truth, double spread = 0, int every = 1) =>
                NoiseStudy.Print($"{name}, {kind}", truth, 2, seed => graft.Make(truth, 0.002, seed, spread, every));
            Print("homogeneous", rates);
            Print("two states", [rates[0] / 3, rates[1] / 3, rates[0] * 2, rates[1] * 2]);

            // These fits are slow.
            Print("too fast, every third molecule", [4, 3], every: 3);
            Print("scatter of 0.8", rates, spread: 0.8);
        }
    }
}

/// <summary>Skewed noise, shifted episodes and clipping, with two levels and with three.</summary>
internal sealed class FlawStudy : IBenchmark
{
    public void Run(Workloads work)
    {
        foreach (string flaw in FlawedSignals.Flaws.Keys)
        {
            foreach ((int levels, int states) in new[] { (2, 1), (2, 2), (3, 1), (3, 2) })
            {
                double[] rates = FlawedSignals.Rates(levels, states);
                NoiseStudy.Print($"{flaw}, {levels} levels, {states} states", rates, levels, seed => FlawedSignals.Make(flaw, levels, states, seed));
            }
        }
    }
}
