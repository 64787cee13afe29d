using VbDcmm.Formats.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Conditions;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

// The ensembles of the whole job: traces are gathered, and each condition is fitted at the end.
internal sealed partial class AnalysisRun
{
    private readonly List<ConditionSample> samples = [];

    private ConditionSample SampleOf(TimeTrace trace)
    {
        var origin = new SchemeCondition(trace.Condition, trace.Variables);
        if (samples.FindLast(sample => sample.Origin == origin) is not { } found)
        {
            samples.Add(found = new(origin, settings));
        }

        return found;
    }

    /// <summary>Only once all traces are in is it known whether a label covers several sets of variables.</summary>
    private void LabelSamples()
    {
        SchemeCondition[] all = [.. samples.Select(sample => sample.Origin)];
        samples.ForEach(sample => sample.Condition = sample.Origin.LabelAmong(all));
    }

    /// <summary>The first condition is the reference. The ensembles stand by themselves, so a fault here is only a warning.</summary>
    private void CompareConditions()
    {
        if (shard is not null || output is not { Ensembles.Count: > 1 })
        {
            return;
        }

        listener.Announce("Comparing the conditions");
        var input = new ConditionInput(new(settings.Threads, cancellation), listener.Show, fault => Note($"{fault.Subject} is not compared. {fault.Cause}"));
        try
        {
            output.Ensembles.ToList().ForEach(input.Add);
            ConditionComparison comparison = input.Compare();
            output.Add(comparison);
            comparison.Warnings.ToList().ForEach(listener.Warn);
        }
        catch (VbDcmmException fault)
        {
            Note($"The conditions were not compared. {fault.Subject}: {fault.Cause}");
        }
    }

    /// <summary>A warning for the prompt and the report.</summary>
    private void Note(string warning)
    {
        listener.Warn(warning);
        output!.Warn(warning);
    }

    private void Gather(object input, bool piped)
    {
        EnsembleInput.RequireWhole(input);
        Open(null);
        foreach (object item in input is EnsembleFit ensemble ? ensemble.Fits : (IEnumerable<object>)[input])
        {
            TimeTrace trace = Stages.Trace(item);
            FilteredTrace? path = (item as DcmmFit)?.Filtered ?? item as FilteredTrace;
            SampleOf(trace).Add(trace, path is null ? null : LevelRange.AskedBy(path));
            Warn(piped ? [] : [trace]);
        }
    }

    /// <summary>With no two stages: the ensembles give every table, and a trace that they cannot take is an error.</summary>
    private void FitEnsemblesAlone()
    {
        foreach (ConditionSample sample in samples)
        {
            ulong key = sample.Key;

            // One that left traces out is fitted again, so that their errors are listed again.
            if (journal.Find<EnsembleFit>(key, fit => fit.TraceCount == sample.TraceCount) is (_, EnsembleFit finished))
            {
                resumedCount += finished.TraceCount;
                Record(finished, key);
                continue;
            }

            try
            {
                Record(sample.Fit(ProgressOf(sample), fault => Fail(fault, null), cancellation), key);
            }
            catch (VbDcmmException fault)
            {
                Fail(fault, null);
            }
        }
    }

    /// <summary>Null if it fails. The traces have their own fits by then, and those are not to be lost over it.</summary>
    private EnsembleFit? FitEnsembleBeside(ConditionSample sample)
    {
        ulong key = sample.Key;
        EnsembleFit fit;
        try
        {
            fit = journal.Find<EnsembleFit>(key, _ => true)?.Item ?? sample.Fit(ProgressOf(sample), leftOut: null, cancellation);
        }
        catch (VbDcmmException fault)
        {
            Note($"{sample.Name} was not fitted, so there is no verdict. {fault.Cause} {fault.Remedy}");
            return null;
        }

        ResultRecord record = ResultCodec.Encode(fit) with { Key = key };
        journal.Add(record, null, fit.Name);
        Warn([fit, output!.AddBeside(fit, record)]);
        return fit;
    }

    private Action<string> ProgressOf(ConditionSample sample)
    {
        listener.Announce(sample.Name);
        return status => listener.Show($"{sample.Name}: {status}");
    }

    /// <summary>An ensemble that is piped in is used as it is.</summary>
    private void Take(EnsembleFit ensemble)
    {
        Open(null);
        if (isDrafting)
        {
            waiting.Add(ensemble);
        }
        else
        {
            Record(ensemble, key: 0);
        }
    }

    private void Record(EnsembleFit ensemble, ulong key)
    {
        fitting.Finish();
        RunOutput results = Open(null);
        journal.Add(ResultCodec.Encode(ensemble) with { Key = key }, null, ensemble.Name);
        Warn([ensemble, results.Add(ensemble)]);
        foreach (DcmmFit fit in ensemble.Fits)
        {
            fitting.Add(() => new TraceOutcome(fit, inEnsemble: true), results.Add, fault => Fail(VbDcmmException.From(fault, fit.Name), null));
            listener.Done(fit.Filtered.Trace);
        }

        fitting.Finish();
    }
}
