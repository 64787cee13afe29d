using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Paper.Evidence;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Gets a trace or a fit as a table with a row for each frame.</summary>
/// <remarks>
/// <para>Use it to plot a trace in another program. It shows what its input has, and analyses nothing: Level is empty until the
/// trace has been through Invoke-HmmFilter, and State until Measure-VbDcmmEvidence. A missing frame keeps its row, with a Signal
/// of NaN and a Level and State of 0.</para>
/// <para>Frame and Time count from the start of the recording, even if the trace's start was cut off. StateProbability is the
/// probability of the state shown, if the fitted model is right. It dips around switches, whose exact frame is seldom known.</para>
/// <para>For a scheme's fit, State is the node: its place in the scheme's Nodes, from 1.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Seed 1 | Measure-VbDcmmEvidence | Get-TraceFrame | Export-Csv frames.csv</code>
/// <para>Saves the signal, level and state of every frame.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Seed 1 | Measure-VbDcmmEvidence | Get-TraceFrame | Where-Object StateProbability -lt 0.6 | Select-Object -First 5</code>
/// <para>Shows the first frames whose state is in doubt.</para>
/// </example>
[Cmdlet(VerbsCommon.Get, "TraceFrame")]
[OutputType(typeof(TraceFrame))]
public sealed class GetTraceFrameCommand : StageCmdlet
{
    /// <summary>Traces, filtered traces, fits or ensembles.</summary>
    [Parameter(Mandatory = true, ValueFromPipeline = true, Position = 0)]
    public override object[] InputObject { get; set; } = [];

    private protected override void Accept(object input) => RunRows(input, stages => input is TimeTrace or FilteredTrace
        ? [(Stages.Trace(input), TraceFrame.List(Stages.Trace(input), input as FilteredTrace, null))]
        : input is SchemeFit scheme
        ? scheme.Paths(new(1, Cancellation)).Select(path =>
            (path.Filtered.Trace, TraceFrame.List(path.Filtered.Trace, path.Filtered, path.Nodes, path.Chances)))
        : stages.Fits(input).Select(fit => (fit.Filtered.Trace, TraceFrame.List(fit.Filtered.Trace, fit.Filtered, fit))));
}
