using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Cleaning;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Scores each trace, and measures its brightness, noise and bleaching, so that Where-Object can pick good single molecules.</summary>
/// <remarks>
/// <para>Gives one row for each trace, raw or cleaned, when the last is in. It reads the spots together, as Edit-TimeTrace -Clean does,
/// and takes its numbers over the frames in which both dyes are lit.</para>
/// <para>Score, from 0 to 1, says how like one good molecule the spot is: long lit, steady (Wander), seldom dark (DarkShare) and as bright as
/// the others (RelativeBrightness). It ignores FRET and its changes. What a trace cannot give is empty: Stoichiometry needs a directly
/// excited acceptor, and a trace with only a signal has only MedianSignal and Noise.</para>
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
    private readonly List<TimeTrace> traces = [];

    private protected override void Accept(object input) => Run(input, _ => Stages.Trace(input), traces.Add);

    private protected override void End()
    {
        base.End();
        WriteAll(TraceQuality.Of(traces, new(ThrottleLimit, Cancellation)));
    }
}
