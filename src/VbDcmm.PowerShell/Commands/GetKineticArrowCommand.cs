using System.Management.Automation;
using VbDcmm.Paper.Landscapes;
using VbDcmm.PowerShell.Plumbing;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Gets the kinetic arrows of fitted traces: the rates before and after each kind of switch.</summary>
/// <remarks>
/// <para>Each trace numbers its own states, so state 1 of one molecule need not be state 1 of the next. An arrow describes a switch
/// by its rates instead, which lets Group-KineticArrow compare molecules. A trace gives one arrow for each ordered pair of states
/// that it switches between; a trace with one state gives none.</para>
/// <para>Before and After are natural logarithms of the apparent rates (ln k), which is what gets clustered. BeforeRate and AfterRate,
/// which the table shows, are the plain rates. Transitions names their entries: 1>2, then 2>1 for two levels. Levels that the trace
/// does not visit are left out.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset ThreeState -Count 3 -Seed 1 | Get-KineticArrow</code>
/// <para>Fits three simulated traces with the defaults, and shows their arrows.</para>
/// </example>
[Cmdlet(VerbsCommon.Get, "KineticArrow")]
[OutputType(typeof(KineticArrow))]
public sealed class GetKineticArrowCommand : StageCmdlet
{
    private protected override void Accept(object input) => Run(
        input,
        stages => stages.Fits(input).Select(fit => (fit.Filtered.Trace, KineticArrow.Of(fit))).ToArray(),
        results =>
        {
            foreach (var (trace, arrows) in results)
            {
                WarnIfNoFrameTime(trace);
                WriteAll(arrows);
            }
        });
}
