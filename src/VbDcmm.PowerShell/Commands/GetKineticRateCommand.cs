using System.Management.Automation;
using VbDcmm.Evidence;
using VbDcmm.Kinetics;
using VbDcmm.PowerShell.Plumbing;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Gets the rate constants of fitted traces, with 95% intervals.</summary>
/// <remarks>
/// <para>Gives one row for each transition between levels in each hidden state, then one for each switch between states.
/// States and levels that a trace does not visit have no rows.</para>
/// <para>Rate is the continuous-time constant: the one to report. It allows for jumps there and back within one frame.
/// ApparentRate is the chance per frame (Probability) over the frame time, as in the paper; it is too low when dwells last only
/// a few frames. Where the frames are too slow for any rate to explain them, Rate is NaN, with a warning.</para>
/// <para>Lower and Upper bound Rate. They allow for the limited number of events, but not for doubt about which state each
/// frame is in, nor for dwells lost in the noise. Rates are per second, or per frame if the trace has no frame time: see Unit.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Seed 1 | Get-KineticRate</code>
/// <para>Filters and fits a simulated trace with the defaults, and shows its rates.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Count 5 | Get-KineticRate | Where-Object Kind -eq Transition | Export-Csv rates.csv</code>
/// <para>Saves the transition rates of five traces as a table.</para>
/// </example>
[Cmdlet(VerbsCommon.Get, "KineticRate")]
[OutputType(typeof(KineticRate))]
public sealed class GetKineticRateCommand : StageCmdlet
{
    private protected override void Accept(object input) => Run(
        input,
        stages => stages.Fits(input).Select(fit => (fit.Filtered.Trace, stages.Note(FitRates.Of(fit)).Rows)).ToArray(),
        results =>
        {
            foreach (var (trace, rows) in results)
            {
                WarnIfNoFrameTime(trace);
                WriteAll(rows);
            }
        });
}
