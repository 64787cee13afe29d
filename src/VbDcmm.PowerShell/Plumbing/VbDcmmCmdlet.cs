using System.Management.Automation;
using VbDcmm.Ensemble;
using VbDcmm.Evidence;
using VbDcmm.Formats;
using VbDcmm.Landscapes;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>What every cmdlet shares: errors with stable ids, warnings, progress and Ctrl+C.</summary>
public abstract class VbDcmmCmdlet : PSCmdlet, IDisposable
{
    // A pipeline runs on one thread and disposes of its cmdlets as it ends, so this gives one warning a pipeline.
    [ThreadStatic]
    private static VbDcmmCmdlet? warnedOfFrameTime;

    private readonly CancellationTokenSource stop = new();
    private readonly List<IDisposable> owned = [];
    private InputFiles? inputs;
    private ProgressBar? progress;
    private LikeWarnings? likeWarnings;
    private ModelFamily? lastFamily;
    private bool disposed, warnedOfRepeats;

    private protected VbDcmmCmdlet()
    {
    }

    private protected CancellationToken Cancellation => stop.Token;

    private protected ProgressBar Progress => progress ??= new(MyInvocation.MyCommand.Name, WriteProgress);

    /// <summary>The files that this command has read. No writer in the same pipeline replaces them.</summary>
    private protected InputFiles Inputs => inputs ??= Own(new InputFiles());

    private protected LikeWarnings LikeWarnings => likeWarnings ??= new(WriteWarning, WriteVerbose);

    /// <inheritdoc/>
    public void Dispose()
    {
        // Select-Object -First ends a pipeline without StopProcessing.
        stop.Cancel();
        disposed = true;
        owned.ForEach(resource => resource.Dispose());
        GC.SuppressFinalize(this);
    }

    /// <inheritdoc/>
    protected sealed override void BeginProcessing() => Guard(Begin);

    /// <inheritdoc/>
    protected sealed override void ProcessRecord() => Guard(() =>
    {
        BeforeProcess();
        Process();
    });

    /// <inheritdoc/>
    protected sealed override void EndProcessing()
    {
        Guard(End);
        likeWarnings?.Flush();
        progress?.Complete();
    }

    /// <inheritdoc/>
    protected sealed override void StopProcessing() => stop.Cancel();

    /// <summary>A <see cref="VbDcmmException"/> that leaves this, <see cref="Process"/> or <see cref="End"/> ends the command.</summary>
    private protected virtual void Begin()
    {
    }

    /// <summary>For what a base class does with every input, whatever its heirs make of <see cref="Process"/>.</summary>
    private protected virtual void BeforeProcess()
    {
    }

    private protected virtual void Process()
    {
    }

    private protected virtual void End()
    {
    }

    /// <summary>Reports a fault in one file or trace; the rest go on.</summary>
    private protected void Report(Exception fault, string subject) => WriteError(ToRecord(VbDcmmException.From(fault, subject), ErrorCategory.InvalidData));

    private protected void WriteWarnings(IAnalysisResult result)
    {
        foreach (string warning in result.Warnings)
        {
            // What is said of a whole condition is never held back.
            if (result is ArrowClustering or Landscape or EnsembleFit or EnsembleRates)
            {
                WriteWarning($"{result.Name}: {warning}");
            }
            else
            {
                LikeWarnings.Add(result.Name, warning);
            }
        }
    }

    private protected void WarnIfNoFrameTime(TimeTrace trace)
    {
        if (trace.FrameTime is null && warnedOfFrameTime is not { disposed: false })
        {
            warnedOfFrameTime = this;
            WriteWarning($"{trace.Name} has no frame time, so times are in frames and rates are per frame. Give -FrameTime, in seconds, on import.");
        }
    }

    /// <summary>Writes what came of one file: its traces, with their warnings, and its errors.</summary>
    private protected void WriteTraces(FileTraces read)
    {
        if (read.PassedOver is not null)
        {
            WriteWarning(read.PassedOver);
        }

        foreach (VbDcmmException fault in read.Faults)
        {
            // A broken file of traces is an input too; a table of results is none.
            Inputs.Add(fault.ErrorId == TraceReader.UnknownFormat ? null : fault.Subject);
            Report(fault, fault.Subject);
        }

        // What holds for hundreds of a file's traces is said once.
        foreach (IGrouping<string, string> names in read.Traces.SelectMany(trace => trace.Warnings, (trace, text) => (trace.Name, text)).GroupBy(entry => entry.text, entry => entry.Name))
        {
            LikeWarnings.Add(names.Count() > 3 ? FormattableString.Invariant($"{names.First()}, like {names.Count() - 1} more") : string.Join(", ", names), names.Key);
        }

        foreach (TimeTrace trace in read.Traces)
        {
            Inputs.Add(trace.Source);
            WarnIfNoFrameTime(trace);
            WriteObject(trace);
        }
    }

    /// <summary>For a cmdlet that pools traces: -AllModels would count each once for every K.</summary>
    private protected void WarnIfRepeated(object input)
    {
        ModelFamily? family = (input as DcmmFit)?.Family;
        if (family is not null && family == lastFamily && !warnedOfRepeats)
        {
            warnedOfRepeats = true;
            WriteWarning($"Several fits of {((DcmmFit)input).Name} came in, and each counts as a trace. Leave out -AllModels, or keep one ModelSize.");
        }

        lastFamily = family;
    }

    /// <summary>Disposes of a resource when the pipeline ends, however it ends.</summary>
    private protected T Own<T>(T resource) where T : IDisposable
    {
        owned.Add(resource);
        return resource;
    }

    private protected bool IsBound(string parameter) => MyInvocation.BoundParameters.ContainsKey(parameter);

    private static ErrorRecord ToRecord(VbDcmmException fault, ErrorCategory category) => new(fault, fault.ErrorId, category, fault.Subject);

    private void Guard(Action step)
    {
        try
        {
            step();
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            throw new PipelineStoppedException();
        }
        catch (VbDcmmException fault)
        {
            ThrowTerminatingError(ToRecord(fault, ErrorCategory.InvalidArgument));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            ThrowTerminatingError(ToRecord(VbDcmmException.From(fault, MyInvocation.MyCommand.Name), ErrorCategory.WriteError));
        }
    }
}
