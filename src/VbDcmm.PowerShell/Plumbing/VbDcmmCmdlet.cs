using System.Management.Automation;
using VbDcmm.Formats;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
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
    private bool disposed, warnedOfRepeats, stopsAtWarning;

    private protected VbDcmmCmdlet()
    {
    }

    private protected CancellationToken Cancellation => stop.Token;

    private protected ProgressBar Progress => progress ??= new(MyInvocation.MyCommand.Name, WriteProgress);

    /// <summary>The files that this command has read. No writer in the same pipeline replaces them.</summary>
    private protected InputFiles Inputs => inputs ??= Own(new InputFiles());

    private protected LikeWarnings LikeWarnings => likeWarnings ??= new(base.WriteWarning, WriteVerbose);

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
    protected sealed override void BeginProcessing() => Guard(() =>
    {
        object? action = MyInvocation.BoundParameters.GetValueOrDefault("WarningAction") ?? GetVariableValue("WarningPreference");
        stopsAtWarning = $"{action}" is "Stop" or "Inquire" or "Break";
        TypedDecimals.Check(this, WriteWarning);
        Begin();
        ParameterLimits.Check(MyInvocation);
    });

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
    private protected void Report(Exception fault, string subject)
    {
        // A worker's fault may come already wrapped.
        VbDcmmException ours = (fault as OutOfMemoryException ?? fault.InnerException as OutOfMemoryException) is { } lack
            ? ParameterLimits.OutOfMemory(subject, lack)
            : VbDcmmException.From(fault, subject);
        Inputs.HadError |= !ours.WasSaved;
        WriteError(ToRecord(ours, ErrorCategory.InvalidData));
    }

    /// <summary>Writes the warnings that belong to an object before the object itself.</summary>
    private protected new void WriteObject(object? output)
    {
        likeWarnings?.WriteNew();
        base.WriteObject(output);
    }

    /// <summary>Warns of something about the command itself: at once if it is new, and otherwise in the sum at the end.</summary>
    private protected new void WriteWarning(string text)
    {
        Warn(null, text, Gravity.Command);
        LikeWarnings.WriteNew(downTo: Gravity.Command);
    }

    private protected void WriteWarnings(IAnalysisResult result)
    {
        Gravity gravity = result switch
        {
            EnsembleFit or EnsembleRates => Gravity.Ensemble,
            TimeTrace => Gravity.Reading,
            FilteredTrace => Gravity.Levels,
            DcmmFit => Gravity.States,
            ArrowClustering or Landscape => Gravity.Landscape,
            _ => Gravity.Detail,
        };
        foreach (string warning in result.Warnings)
        {
            Warn(result.Name, warning, gravity);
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
        foreach (IGrouping<string, string> names in read.Traces.SelectMany(trace => trace.Warnings, (trace, text) => (trace.Name, text))
            .GroupBy(entry => entry.text, entry => entry.Name))
        {
            string subject = names.Count() > 3 ? FormattableString.Invariant($"{names.First()}, like {names.Count() - 1} more") : string.Join(", ", names);
            Warn(subject, names.Key, Gravity.Reading);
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

    private ErrorRecord ToRecord(VbDcmmException fault, ErrorCategory category)
    {
        // Where a cmdlet finds its input of the wrong kind, there may be more to say.
        if (fault.ErrorId == "WrongInput" && MyInvocation.BoundParameters.GetValueOrDefault("InputObject") is object[] items)
        {
            fault = items.Select(Deserialized.Fault).FirstOrDefault(copy => copy is not null) ?? fault;
        }

        return new(fault, fault.ErrorId, category, fault.Subject);
    }

    /// <summary>A user who asked to stop at a warning must get it before anything is written.</summary>
    private void Warn(string? subject, string warning, Gravity gravity)
    {
        LikeWarnings.Add(subject, warning, gravity);
        if (stopsAtWarning)
        {
            LikeWarnings.Flush();
        }
    }

    private void Fail(VbDcmmException fault, ErrorCategory category)
    {
        likeWarnings?.Flush();
        ThrowTerminatingError(ToRecord(fault, category));
    }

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
            Fail(fault, ErrorCategory.InvalidArgument);
        }
        catch (OutOfMemoryException fault)
        {
            Fail(ParameterLimits.OutOfMemory(MyInvocation.MyCommand.Name, fault), ErrorCategory.ResourceUnavailable);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            Fail(VbDcmmException.From(fault, MyInvocation.MyCommand.Name), ErrorCategory.WriteError);
        }
    }
}
