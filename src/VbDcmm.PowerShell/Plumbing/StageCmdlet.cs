using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Cleaning;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>A cmdlet that takes the results of earlier stages from the pipeline.</summary>
public abstract class StageCmdlet : ParallelCmdlet
{
    private protected StageCmdlet()
    {
    }

    /// <summary>Traces, or the results of any later stage. Stages that are missing run with their defaults.</summary>
    [Parameter(Mandatory = true, ValueFromPipeline = true, Position = 0)]
    public virtual object[] InputObject { get; set; } = [];

    /// <summary>What a piped object stands for. A row of Measure-TimeTrace stands for its trace.</summary>
    internal static object Unwrap(object item) => item switch
    {
        PSObject { BaseObject: TraceQuality quality } => quality.Trace,
        PSObject wrapped => wrapped.BaseObject,
        TraceQuality quality => quality.Trace,
        _ => item,
    };

    private protected override void Process()
    {
        foreach (object item in InputObject)
        {
            if (Deserialized.Fault(item) is { } fault)
            {
                Report(fault, fault.Subject);
            }
            else
            {
                Accept(Unwrap(item));
            }
        }
    }

    /// <summary>Takes one input, usually by calling <see cref="Run"/>.</summary>
    private protected abstract void Accept(object input);

    /// <summary>Runs a job on a worker. The warnings of any stage that it ran are written before its result is delivered.</summary>
    private protected void Run<T>(object input, Func<Stages, T> job, Action<T> deliver)
    {
        var stages = new Stages(Cancellation);
        Enqueue(Stages.NameOf(input), () => job(stages), result =>
        {
            foreach (IAnalysisResult made in stages.Made)
            {
                WriteWarnings(made);
            }

            deliver(result);
        });
    }

    /// <summary>Runs a job that makes rows with times or rates in them, for each trace that the input holds.</summary>
    private protected void RunRows<T>(object input, Func<Stages, IEnumerable<(TimeTrace Trace, IEnumerable<T> Rows)>> job) =>
        Run(input, stages => job(stages).ToArray(), results =>
        {
            foreach ((TimeTrace trace, IEnumerable<T> rows) in results)
            {
                WarnIfNoFrameTime(trace);
                WriteAll(rows);
            }
        });

    /// <summary>Names those of the parameters that were given, if some recordings have no frames for them to act on.</summary>
    private protected void WarnIfOnlyForTraces(IEnumerable<object> recordings, params string[] parameters)
    {
        if (Array.FindAll(parameters, IsBound) is [_, ..] unused && recordings.Any(recording => recording is not TimeTrace))
        {
            WriteWarning($"-{string.Join(", -", unused)}: this applies only to traces.");
        }
    }

    private protected void WriteAll<T>(IEnumerable<T> rows)
    {
        foreach (T row in rows)
        {
            WriteObject(row);
        }
    }
}
