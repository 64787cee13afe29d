using VbDcmm.Ensemble.Kernel;
using VbDcmm.Ensemble.Model;
using VbDcmm.Ensemble.Search;
using VbDcmm.Numerics;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Ensemble;

/// <summary>Fits one model to the raw signals of many traces.</summary>
public static class EnsembleAnalysis
{
    /// <summary>Fits the traces of one condition. The answer depends neither on their order nor on the number of threads.</summary>
    /// <param name="traces">All of one condition.</param>
    /// <param name="settings">Null for the defaults.</param>
    /// <param name="threads">The most threads to use; null for the cores allotted.</param>
    /// <param name="progress">Is told what is being fitted, on the calling thread.</param>
    /// <param name="leftOut">Is given the fault of each trace that cannot be used, on the calling thread. The fit's warnings name them too.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="VbDcmmException">A setting is out of range, the conditions differ, or no trace can be used.</exception>
    public static EnsembleFit Run(
        IEnumerable<TimeTrace> traces,
        EnsembleSettings? settings = null,
        int? threads = null,
        Action<string>? progress = null,
        Action<VbDcmmException>? leftOut = null,
        CancellationToken cancellation = default) =>
        Run([.. traces], settings ?? new(), Lanes.Width, Math.Max(1, threads ?? Cores.Allotted), progress, leftOut, cancellation);

    internal static EnsembleFit Run(TimeTrace[] traces, EnsembleSettings settings, int vectorWidth, int threads, Action<string>? progress, Action<VbDcmmException>? leftOut, CancellationToken cancellation)
    {
        settings.Check();
        settings = settings with { LevelCount = new ValueList<int>([.. settings.LevelCount]) };
        string name = EnsembleFit.NameOf(traces.FirstOrDefault()?.Condition);
        if (traces.Any(trace => trace.Condition != traces[0].Condition))
        {
            throw new VbDcmmException("MixedConditions", name, "Its traces have different conditions.", "Fit each condition by itself.");
        }

        List<VbDcmmException> faults = [];
        List<Recording> usable = Screen(traces, faults, cancellation);
        faults.ForEach(fault => leftOut?.Invoke(fault));
        if (usable.Count == 0)
        {
            throw new VbDcmmException("NoUsableTraces", name, "It has no trace that can be fitted.", "Check how the traces were imported and trimmed.");
        }

        using var sweeper = Sweeper.For(new(usable), vectorWidth, threads, cancellation);
        var fitter = new ModelFitter(sweeper, settings.ToScan());
        var search = new ModelSearch(fitter, settings, progress);
        search.Run();
        progress?.Invoke("Decoding");
        return new EnsembleReport(fitter, search, settings).Make(usable, [.. LeftOut(faults), .. sweeper.Data.Warnings()]);
    }

    private static List<Recording> Screen(TimeTrace[] traces, List<VbDcmmException> faults, CancellationToken cancellation)
    {
        List<Recording> usable = [];
        foreach (TimeTrace trace in traces)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                usable.Add(new(trace));
            }
            catch (VbDcmmException fault)
            {
                faults.Add(fault);
            }
        }

        void LeaveOut(Predicate<Recording> isBad, string id, Func<Recording, string> cause, string remedy)
        {
            faults.AddRange(usable.FindAll(isBad).Select(item => new VbDcmmException(id, item.Trace.Name, cause(item), remedy)));
            usable.RemoveAll(isBad);
        }

        // Frame times read from rounded time columns differ a little.
        static bool Alike(double? a, double? b) => a == b || Math.Abs((a / b) - 1 ?? 1) < 0.005;
        static string Text(double? time) => time is null ? "unknown" : Invariant($"{time:G4} s");
        var times = usable.GroupBy(item => item.Trace.FrameTime).OrderByDescending(group => group.Key).ToArray();
        double? usual = times.MaxBy(group => times.Where(other => Alike(other.Key, group.Key)).Sum(other => other.Count()))?.Key;
        LeaveOut(
            item => !Alike(item.Trace.FrameTime, usual),
            "FrameTimeDiffers",
            item => $"Its frame time is {Text(item.Trace.FrameTime)}, and that of most traces is {Text(usual)}.",
            "Give each frame time its own -Condition on import.");
        if (2 * usable.Count(item => item.Scale.LeastWidth == item.Scale.Noise) < usable.Count)
        {
            LeaveOut(item => item.IsFlat, "FlatTrace", _ => "Its signal never changes, while the other traces have noise.", "Leave it out, or check how it was imported.");
        }

        return usable;
    }

    private static string[] LeftOut(List<VbDcmmException> faults) => faults.Count == 0 ? []
        : [$"{faults.Count} trace(s) were left out: {string.Join(", ", faults.Select(fault => fault.Subject).Order(StringComparer.Ordinal).Take(10))}{(faults.Count > 10 ? " and more" : "")}."];
}
