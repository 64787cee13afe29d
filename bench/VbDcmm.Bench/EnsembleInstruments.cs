using VbDcmm.Instruments;
using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Simulation;

namespace VbDcmm.Bench;

/// <summary>Six ensembles on each instrument with one state, and six with two states fourfold apart. Levels are chosen from 1 to 4.</summary>
internal sealed class EnsembleInstruments : IBenchmark
{
    private const int Seeds = 6, Molecules = 16, Transitions = 80;
    private static readonly EnsembleSettings Settings = new() { LevelCount = [1, 2, 3, 4] };

    public void Run(Workloads work)
    {
        List<Outcome> ones = [], twos = [];
        foreach ((StudyInstrument instrument, int index) in StudyInstrument.All.Select((instrument, index) => (instrument, index)))
        {
            int[] seeds = [.. Enumerable.Range((index * Seeds) + 1, Seeds)];
            Outcome[] one = [.. seeds.AsParallel().AsOrdered().Select(seed => Fit(instrument, [1, 0.7], [], seed))];
            Outcome[] two = [.. seeds.AsParallel().AsOrdered().Select(seed => Fit(instrument, [0.35, 0.35, 1.4, 1.4], [0.012], seed))];
            Console.WriteLine($"  {instrument.Name,-22} one state: {string.Join<Outcome>(" ", one)} | two: {string.Join<Outcome>(" ", two)}");
            ones.AddRange(one);
            twos.AddRange(two);
        }

        Console.WriteLine($"  One state, of {ones.Count}: NoDisorder {ones.Count(fit => fit.Verdict == DisorderVerdict.NoDisorder)}, "
            + $"two levels {ones.Count(fit => fit.LevelCount == 2)}, adequate {ones.Count(fit => fit.Adequate)}; "
            + $"{ones.Sum(fit => fit.Covered)} of {2 * ones.Count} rates inside their intervals");
        Console.WriteLine($"  Two states, of {twos.Count}: both found {twos.Count(fit => fit is { StateCount: 2, LevelCount: 2 })}, "
            + $"Dynamic {twos.Count(fit => fit.Verdict == DisorderVerdict.Dynamic)}; "
            + $"{twos.Sum(fit => fit.Covered)} of {4 * twos.Count} transition rates inside their intervals");
    }

    private static Outcome Fit(StudyInstrument instrument, double[] rates, double[] switches, int seed)
    {
        TraceModel model = instrument.Model(rates, switches);
        EnsembleFit fit = EnsembleAnalysis.Run(instrument.Record(model, Molecules, Transitions * rates.Length / 2, seed), Settings, threads: 1);
        KineticRate[] rows = [.. EnsembleRates.Of(fit).Rows.Where(row => row.Kind == RateKind.Transition)];
        (KineticRate Row, double Truth)[] pairs = rows.Length == rates.Length ? [.. rows.Zip(instrument.PerSecond(rates))] : [];
        return new(
            fit.Verdict,
            fit.StateCount,
            fit.LevelCount,
            fit.Adequate == true,
            pairs.Count(pair => pair.Row.Lower < pair.Truth && pair.Truth < pair.Row.Upper),
            pairs.Select(pair => pair.Row.Rate / pair.Truth).DefaultIfEmpty(double.NaN).Average());
    }

    private sealed record Outcome(DisorderVerdict Verdict, int StateCount, int LevelCount, bool Adequate, int Covered, double Ratio)
    {
        public override string ToString() => $"{Verdict.ToString()[..3]}/K{StateCount}/N{LevelCount}/{Ratio:F2}";
    }
}

/// <summary>Switch rates beside a state that jumps in nearly every frame: their mean over the truth, in ten ensembles.</summary>
internal sealed class EnsembleFastState : IBenchmark
{
    public void Run(Workloads work)
    {
        foreach (FrameExposure exposure in Enum.GetValues<FrameExposure>())
        {
            TraceModel model = TraceModel.FromRates([0.2, 0.8], [0.3, 0.3, 9, 9], [0.1]) with { Exposure = exposure };
            IEnumerable<double> ratios =
                from seed in Enumerable.Range(1, 10)
                from row in EnsembleRates.Of(EnsembleAnalysis.Run(EnsembleStudy.Simulate(model, 40, 2000, seed))).Rows
                where row.Kind == RateKind.Switch
                select row.Rate / 0.1;
            Console.WriteLine($"  {exposure}: {ratios.Average():F3}");
        }
    }
}
