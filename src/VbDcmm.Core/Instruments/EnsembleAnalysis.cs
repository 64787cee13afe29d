using VbDcmm.Numerics;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Instruments;

/// <summary>Fits one model to the raw signals of many molecules.</summary>
internal static class EnsembleAnalysis
{
    /// <summary>Fits the recordings of one condition. The answer depends neither on their order nor on the number of threads.</summary>
    /// <param name="recordings">All of one condition and one kind.</param>
    /// <param name="settings">Null for the defaults.</param>
    /// <param name="threads">The most threads to use; null for the cores allotted.</param>
    /// <param name="progress">Is told what is being fitted, on the calling thread.</param>
    /// <param name="leftOut">Is given the fault of each trace that cannot be used, on the calling thread. The fit's warnings name them too.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="VbDcmmException">A setting is out of range, the conditions differ, or no trace can be used.</exception>
    public static EnsembleFit Run(
        IEnumerable<IRecording> recordings,
        EnsembleSettings? settings = null,
        int? threads = null,
        Action<string>? progress = null,
        Action<VbDcmmException>? leftOut = null,
        CancellationToken cancellation = default)
    {
        (settings ??= new()).Check();
        settings = settings with { LevelCount = new ValueList<int>([.. settings.LevelCount]) };
        IRecording[] all = [.. recordings];
        string name = EnsembleFit.NameOf(all.FirstOrDefault()?.Condition);
        if (all.Any(trace => trace.Condition != all[0].Condition))
        {
            throw new VbDcmmException("MixedConditions", name, "Its traces have different conditions.", "Fit each condition by itself.");
        }

        var workers = new Workers(Math.Max(1, threads ?? Cores.Allotted), cancellation);
        var set = RecordingSet.Of(all);
        set.Screen(workers).ToList().ForEach(fault => leftOut?.Invoke(fault));
        if (set.IsEmpty)
        {
            throw new VbDcmmException("NoUsableTraces", name, "It has no trace that can be fitted.", "Check how the traces were imported and trimmed.");
        }

        return EnsembleReport.Make(set.ForStates(settings, workers, progress), settings, workers, progress, set.Warnings);
    }
}
