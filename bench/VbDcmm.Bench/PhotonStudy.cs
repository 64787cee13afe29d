using VbDcmm.Cleaning.Photons;
using VbDcmm.Instruments;
using VbDcmm.Instruments.Photons;
using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Simulation;
using VbDcmm.Tests.Photons;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>Rates and verdicts on simulated photons, whose truth is known. Levels are 0.2 and 0.8, and there is background.</summary>
internal static class PhotonStudy
{
    // A molecule on a surface, and diffusing ones that give about 50,000 photons a second within a burst, overlaps and all.
    private const double SurfaceRate = 1e4, BurstRate = 5e4;

    private static readonly EnsembleSettings Defaults = new() { LevelCount = PhotonMeasurement.UsualLevelCounts };

    public static void Coverage()
    {
        Console.WriteLine("  95% intervals, and the mean rate over the truth");
        foreach (bool diffusing in (bool[])[false, true])
        {
            foreach (double dwell in (double[])[2, 20, 200])
            {
                Coverage(diffusing, dwell, sets: 75);
            }
        }
    }

    public static void Verdicts()
    {
        Console.WriteLine("  Verdicts, with levels and states left to the evidence");
        double rate = SurfaceRate / 20;
        Verdicts("Bursts, one state, 20 photons a dwell", 40, seed => Bursts([BurstRate / 20, BurstRate / 20], seconds: 30, seed));
        Verdicts("Bursts, one state, 200 photons a dwell", 20, seed => Bursts([BurstRate / 200, BurstRate / 200], seconds: 30, seed));
        Verdicts("Surface, two states fourfold apart, 50,000 photons", 20,
            seed => Surface([rate / 2, rate / 2, 2 * rate, 2 * rate], rate / 100, seconds: 5, seed));
        Verdicts("Surface, one state, 30,000 photons", 40, seed => Surface([rate, rate], 0, seconds: 3, seed));
    }

    /// <summary>Afterpulses, blinks and unequal brightness all at once, on the tests' own simulator.</summary>
    public static void Flaws()
    {
        Console.WriteLine("  Two levels and one state, with everything left to the evidence. The rates are over the truth.");
        foreach ((string lasers, int sets) in (IEnumerable<(string, int)>)[("one", 12), ("pulsed", 5), ("alternating", 5)])
        {
            Flaws(lasers, onSurface: true, sets);
            Flaws(lasers, onSurface: false, sets);
        }
    }

    private static void Flaws(string lasers, bool onSurface, int sets)
    {
        // The method was developed on lower seeds.
        int firstSeed = 1000 + (100 * lasers.Length) + (onSurface ? 0 : 50);
        List<(double Bright, double Dim)> ratios = [];
        (int further, int failed) = (0, 0);
        foreach (MadePhotons made in Enumerable.Range(firstSeed, sets).Select(seed => FlawedSetUp.Random(seed, lasers, onSurface)))
        {
            EnsembleFit fit = EnsembleAnalysis.Run(made.Molecules(), Defaults, threads: 1);
            further += fit is { LevelCount: 2, SubStateCount: 1, Verdict: DisorderVerdict.NoDisorder } ? 0 : 1;
            failed += fit.Adequate == false ? 1 : 0;
            if (EnsembleRates.Of(fit).Rows.Select(row => row.Rate / made.SwitchRate).ToArray() is [double up, double down])
            {
                ratios.Add(made.Brightness is [1, _] ? (up, down) : (down, up));
            }
        }

        double[] errors = [.. ratios.SelectMany(pair => new[] { pair.Bright, pair.Dim }).Select(ratio => Math.Abs(ratio - 1))];
        Console.WriteLine($"    {lasers}, {(onSurface ? "surface" : "bursts")}: {further} of {sets} with a further level or state; {failed} fail a check; "
            + $"mean rate out of the bright level {ratios.Average(pair => pair.Bright):F2}, of the dim {ratios.Average(pair => pair.Dim):F2}; "
            + $"{errors.Count(error => error <= 0.1)} of {errors.Length} within 10%, the worst {errors.Max():P0} off");
    }

    private static IReadOnlyList<PhotonStream> Surface(double[] rates, double switching, double seconds, int seed) =>
        [new PhotonSimulator(TraceModel.FromRates([0.2, 0.8], rates, [switching]),
            new(SurfaceRate, seconds) { BackgroundRate = SurfaceRate / 20 }).Simulate(seed)];

    private static IReadOnlyList<PhotonStream> Bursts(double[] rates, double seconds, int seed) => BurstSearch.Run(
        new PhotonSimulator(TraceModel.FromRates([0.2, 0.8], rates, [0]), new(2e5, seconds) { BurstTime = 1e-3, BackgroundRate = 1500 })
            .Simulate(seed), new()).Bursts;

    private static void Coverage(bool diffusing, double dwell, int sets)
    {
        double rate = (diffusing ? BurstRate : SurfaceRate) / dwell;
        double[] truth = [rate / 1.2, rate * 1.2];
        (KineticRate Row, double Truth)[] rows =
        [
            .. from seed in Enumerable.Range(1, sets)
               let molecules = diffusing ? Bursts(truth, seconds: 15, seed) : Surface(truth, 0, seconds: 2, seed)
               let fit = EnsembleAnalysis.Run(molecules, new() { LevelCount = [2], MaxStateCount = 1, RateModel = RateModel.Shared }, threads: 1)
               from pair in EnsembleRates.Of(fit).Rows.Zip(truth)
               select pair,
        ];
        Console.WriteLine($"    {(diffusing ? "Bursts" : "Surface"),-8} {dwell,4} photons a dwell: "
            + $"{rows.Count(pair => pair.Row.Lower <= pair.Truth && pair.Truth <= pair.Row.Upper)} of {rows.Length} cover; "
            + $"{Math.Exp(rows.Average(pair => Math.Log(pair.Row.Rate / pair.Truth))):F3}");
    }

    private static void Verdicts(string what, int sets, Func<int, IReadOnlyList<PhotonStream>> make)
    {
        IEnumerable<string> found = Enumerable.Range(1, sets).Select(seed => EnsembleAnalysis.Run(make(seed), Defaults, threads: 1))
            .GroupBy(fit => $"{fit.Verdict} with {fit.LevelCount} levels and {fit.StateCount} state(s){(fit.Adequate == false ? ", a check failed" : "")}")
            .Select(same => $"{same.Count()} {same.Key}");
        Console.WriteLine($"    {what}: {string.Join("; ", found)}");
    }
}

internal sealed class PhotonCoverage : IBenchmark
{
    public void Run(Workloads work) => PhotonStudy.Coverage();
}

internal sealed class PhotonFlaws : IBenchmark
{
    public void Run(Workloads work) => PhotonStudy.Flaws();
}

internal sealed class PhotonVerdicts : IBenchmark
{
    public void Run(Workloads work) => PhotonStudy.Verdicts();
}
