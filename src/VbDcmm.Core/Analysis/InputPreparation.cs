using VbDcmm.Cleaning;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>Cleans raw traces and then applies the selection, as Edit-TimeTrace and Select-TimeTrace do. All else passes in its turn.</summary>
/// <param name="settings">The run's settings.</param>
/// <param name="listener">Hears the warnings and the progress.</param>
/// <param name="deliver">Takes each trace or fault that results, and whether the user has seen its warnings.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class InputPreparation(
    AnalysisSettings settings, IAnalysisListener listener, Action<object, bool> deliver, CancellationToken cancellation)
{
    private readonly OrderedWork work = new(settings.Threads, cancellation);
    private readonly List<(object Item, bool Piped)> batch = [];
    private bool selected;

    public void Add(object item, bool piped)
    {
        if (settings.PreparesInput && item is TimeTrace { Origin.Shard: { } shard })
        {
            throw new VbDcmmException(
                "InvalidSetting", "-Shard", $"Cleaning and selection need the whole input, and this is only {shard}.",
                "Give -Shard to Invoke-VbDcmm, and not to the import.");
        }

        if (settings.Edit is not { } edit)
        {
            Select(item, piped);
        }
        else if (edit.NeedsBatch)
        {
            batch.Add((item, piped));
        }
        else if (item is TimeTrace raw)
        {
            work.Add(
                () => new CleanedTrace(raw, TraceEditor.Run(raw, edit, cancellation), null),
                cleaned => Take(cleaned, piped),
                fault => deliver(VbDcmmException.From(fault, raw.Name), piped));
        }
        else
        {
            work.Add(() => item, other => deliver(other, piped), _ => { });
        }
    }

    public void Finish()
    {
        work.Finish();
        if (batch.Count > 0)
        {
            CleanBatch(settings.Edit!);
        }

        Warn(selected ? settings.Selection!.Warnings() : []);
    }

    private void Warn(IEnumerable<string> found)
    {
        foreach (string warning in found)
        {
            listener.Warn(warning);
        }
    }

    private void CleanBatch(EditSettings edit)
    {
        IEnumerable<TimeTrace> raw = batch.Select(entry => entry.Item).OfType<TimeTrace>();
        CleanedBatch cleaned = BatchCleaning.Run(raw, edit, settings.Threads, name => listener.Show($"Cleaning {name}"), cancellation);
        Warn(cleaned.Warnings);
        int next = 0;
        foreach ((object item, bool piped) in batch)
        {
            if (item is TimeTrace)
            {
                Take(cleaned.Traces[next++], piped);
            }
            else
            {
                deliver(item, piped);
            }
        }

        batch.Clear();
    }

    private void Take(CleanedTrace cleaned, bool piped)
    {
        // What is wrong with a spot that the user has rejected is no news.
        if (settings.Selection?.Find(cleaned.Raw) is { Keep: false })
        {
            Select(cleaned.Raw, piped);
            return;
        }

        if (piped && cleaned.News is { } news)
        {
            listener.Warn(news);
        }

        if (cleaned is { Fault: null, Trace: { } trace })
        {
            Select(trace, piped);
            return;
        }

        // A spot that cleaning leaves out has still come in, and the selection must not miss it.
        bool isKept = settings.Selection is not { } selection || Apply(selection, cleaned.Raw) is not null;
        if (isKept && cleaned.Fault is { } fault)
        {
            deliver(fault, piped);
        }
    }

    private void Select(object item, bool piped)
    {
        if ((item is TimeTrace trace && settings.Selection is { } selection ? Apply(selection, trace) : item) is { } kept)
        {
            deliver(kept, piped);
        }
    }

    /// <summary>The cropped trace, or a fault, or null for a trace that is not kept.</summary>
    private object? Apply(TraceSelection selection, TimeTrace trace)
    {
        selected = true;
        try
        {
            return selection.Apply(trace);
        }
        catch (VbDcmmException fault)
        {
            return fault;
        }
    }
}
