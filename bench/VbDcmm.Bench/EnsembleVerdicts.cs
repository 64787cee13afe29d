using VbDcmm.Instruments;
using VbDcmm.Search.States;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>Truth against verdict, in twenty ensembles of each kind. Each goes to the next instrument in turn.</summary>
internal sealed class EnsembleVerdicts : IBenchmark
{
    private const int Each = 20, Molecules = 30, Transitions = 100;

    // A state that outruns its dwells must itself last a few frames, so those are left to instruments that are quick for their rates.
    private static readonly StudyInstrument[] Instruments =
        [.. StudyInstrument.All.Where(instrument => instrument.Rate is >= 0.015 and <= 0.5 && instrument.Apparatus.PhotonCount != 2)];

    private enum Truth
    {
        None,
        Static,
        Dynamic,
        Fast,
        Continuous,
    }

    public void Run(Workloads work)
    {
        Console.WriteLine($"  {"",-11}{string.Concat(Enum.GetNames<DisorderVerdict>().Select(name => $"{name,11}"))}  continuum leads");
        foreach (Truth truth in Enum.GetValues<Truth>())
        {
            EnsembleFit[] fits = [.. Enumerable.Range((int)truth * Each, Each).AsParallel().AsOrdered().Select(seed => Fit(truth, seed))];
            IEnumerable<int> counts = Enum.GetValues<DisorderVerdict>().Select(verdict => fits.Count(fit => fit.Verdict == verdict));
            Console.WriteLine($"  {truth,-11}{string.Concat(counts.Select(count => $"{count,11}"))}  {fits.Count(fit => fit.ContinuumGain > 0)}"
                + $"   {string.Concat(fits.Select(fit => fit.Verdict.ToString()[0]))}");
        }
    }

    private static EnsembleFit Fit(Truth truth, int seed)
    {
        StudyInstrument instrument = Instruments[seed % Instruments.Length];
        TimeTrace[] Record(TraceModel model, int count = Molecules, int shift = 0) => instrument.Record(model, count, Transitions, seed + shift);
        double dwell = StudyInstrument.FrameTime / instrument.Rate;
        bool even = seed / Instruments.Length % 2 == 0;
        TimeTrace[] traces = truth switch
        {
            Truth.None => Record(instrument.Model([1, 0.7])),
            Truth.Static when even => Record(instrument.Model([1, 0.7]) with { RateSpread = 0.3 }),
            Truth.Static => [.. Record(instrument.Model([0.5, 0.5]), Molecules / 2), .. Record(instrument.Model([1.5, 1.5]), Molecules / 2, 1000)],
            Truth.Dynamic when even => Record(instrument.Model([0.4, 0.4, 1.6, 1.6], 0.02)),
            Truth.Dynamic => Record(instrument.Model([0.12, 0.12, 0.5, 0.5, 2, 2], 0.008)),
            Truth.Fast => Record(instrument.Model([0.05, 0.05, 2.5, 2.5], 1, 2.5)),
            _ => Record(instrument.Model([0.7, 0.7]) with { Wander = new([0.8], 30 * dwell) }),
        };
        return EnsembleAnalysis.Run(traces, new() { LevelCount = [1, 2, 3, 4] }, threads: 1);
    }
}
