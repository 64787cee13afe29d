using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Cleaning;
using VbDcmm.PowerShell.Plumbing;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Measures each trace's brightness, noise and bleaching, so that Where-Object can pick good single molecules.</summary>
/// <remarks>
/// <para>Gives one row for each trace. Its numbers are taken over the frames in which both dyes are lit, before any bleaching.
/// A good molecule has at most one bleaching step, a usual brightness, and, if it makes transitions, a negative Correlation of donor and acceptor.
/// What a trace cannot give is empty: Stoichiometry needs a directly excited acceptor, and a trace with only a signal has only MedianSignal and Noise.</para>
/// <para>The rows that you keep can be piped on to any command that takes traces.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Count 3 -Seed 1 | Measure-TimeTrace | Where-Object Noise -lt 0.1 | Invoke-HmmFilter</code>
/// <para>Filters only the traces with little noise.</para>
/// </example>
[Cmdlet(VerbsDiagnostic.Measure, "TimeTrace")]
[OutputType(typeof(TraceQuality))]
public sealed class MeasureTimeTraceCommand : StageCmdlet
{
    private protected override void Accept(object input) => Run(input, stages => TraceQuality.Of(Stages.Trace(input), stages.Cancellation), WriteObject);
}
