using VbDcmm.Ensemble;
using VbDcmm.Formats.Results;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

// The whole job with -Ensemble: traces are gathered, and each condition is fitted at the end.
internal sealed partial class AnalysisRun
{
    private readonly EnsembleInput gathered = new();

    private void Gather(object input, bool piped)
    {
        EnsembleInput.RequireWhole(input);
        Open(null);
        gathered.Add(input);
        Warn(piped ? [] : [Stages.Trace(input)]);
    }

    private void FitEnsembles(EnsembleSettings given)
    {
        EnsembleSettings chosen = settings.Filter is { LevelCount: null } ? given with { LevelCount = gathered.LevelCount } : given;
        foreach (IGrouping<string?, TimeTrace> traces in gathered.Conditions)
        {
            string name = EnsembleFit.NameOf(traces.Key);
            ulong key = ResultCodec.Key(traces) ^ ((ulong)chosen.LevelCount[^1] << 1);

            // One that left traces out is fitted again, so that their errors are listed again.
            if (journal.Find(key) is (_, EnsembleFit finished) && finished.TraceCount == traces.Count())
            {
                resumedCount += finished.TraceCount;
                Record(finished, key);
                continue;
            }

            try
            {
                Record(EnsembleAnalysis.Run(traces, chosen, settings.Threads, status => listener.Show($"{name}: {status}"), fault => Fail(fault, null), cancellation), key);
            }
            catch (VbDcmmException fault)
            {
                Fail(fault, null);
            }
        }
    }

    private void Record(EnsembleFit ensemble, ulong key)
    {
        fitting.Finish();
        RunOutput results = Open(null);
        journal.Add(ResultCodec.Encode(ensemble) with { Key = key }, null, ensemble.Name);
        Warn([ensemble, results.Add(ensemble)]);
        foreach (Evidence.DcmmFit fit in ensemble.Fits)
        {
            fitting.Add(() => new TraceOutcome(fit, inEnsemble: true), results.Add, fault => Fail(VbDcmmException.From(fault, fit.Name), null));
            listener.Done(fit.Filtered.Trace);
        }

        fitting.Finish();
    }
}
