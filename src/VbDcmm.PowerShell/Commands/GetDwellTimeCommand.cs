using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Gets the dwells of traces or dwell lists: a row for each stay in one level.</summary>
/// <remarks>
/// <para>A dwell is Censored if its start or its end was not seen: the first, the last, and those beside missing frames. It may have
/// been longer than its Duration. Long dwells are censored most often, so a plain average is too short with them or without them:
/// Measure-DwellTime allows for that.</para>
/// <para>State is filled in for fits. It is the state that holds most of the dwell, and Switched tells whether there was another.
/// Times are in seconds, or in frames if the trace has no frame time: see Unit.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Seed 1 | Measure-VbDcmmEvidence | Get-DwellTime | Select-Object -First 10</code>
/// <para>Shows the first ten dwells of a simulated trace, with their states.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Count 5 | Get-DwellTime | Where-Object { $_.Level -eq 2 -and -not $_.Censored } | Export-Csv dwells.csv</code>
/// <para>Saves the complete dwells in the high level, for a histogram.</para>
/// </example>
[Cmdlet(VerbsCommon.Get, "DwellTime")]
[OutputType(typeof(DwellTime))]
public sealed class GetDwellTimeCommand : StageCmdlet
{
    /// <summary>Cuts a dwell in two where the state switches. Both pieces are censored.</summary>
    [Parameter]
    public SwitchParameter ByState { get; set; }

    private protected override void Accept(object input)
    {
        if (input is DwellList list)
        {
            WriteAll(DwellTime.List(list));
            return;
        }

        if (Stages.DwellLists(input).Length > 0)
        {
            WriteAll((input is EnsembleFit ensemble ? ensemble.Molecules : (IEnumerable<MoleculeFit>)[(MoleculeFit)input]).SelectMany(DwellTime.List));
            return;
        }

        Run(input, stages => stages.Paths(input, ByState), paths =>
        {
            foreach ((FilteredTrace filtered, FramePath? states) in paths)
            {
                WarnIfNoFrameTime(filtered.Trace);
                WriteWarnings(new UnlistedFrames(filtered));
                WriteAll(DwellTime.List(filtered, states, ByState));
            }
        });
    }
}
