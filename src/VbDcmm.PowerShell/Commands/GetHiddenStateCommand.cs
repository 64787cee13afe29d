using System.Management.Automation;
using VbDcmm.Paper.Evidence;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Search.States;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Gets the hidden states of fitted traces: how much time each takes, how long it lasts, and which levels it favours.</summary>
/// <remarks>
/// <para>Gives one row for each state that a trace visits. Occupancy is its share of the trace's frames. LevelShares is the share of
/// time that each level would have if the molecule stayed in that state, so their ratios are its equilibrium constants.</para>
/// <para>Lifetime is the mean length of a visit, from the fit's switch rates; it is empty if the trace never switches. With only a few
/// visits (see VisitCount) it leans on -StayPrior. For the rates themselves, with intervals, use Get-KineticRate.</para>
/// <para>An ensemble fit gives one row for each of its states, over all its traces. Pipe in its Fits for each trace's own rows.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Seed 1 | Get-HiddenState</code>
/// <para>Filters and fits a simulated trace, and describes its slow state (1) and its fast one (2).</para>
/// </example>
[Cmdlet(VerbsCommon.Get, "HiddenState")]
[OutputType(typeof(HiddenState))]
public sealed class GetHiddenStateCommand : StageCmdlet
{
    private protected override void Accept(object input)
    {
        if (input is EnsembleFit { Fits.Count: 0 } withoutFrames)
        {
            WriteAll(HiddenState.List(withoutFrames));
            return;
        }

        RunRows(input, stages => input is EnsembleFit ensemble
            ? [(ensemble.Fits[0].Filtered.Trace, HiddenState.List(ensemble))]
            : stages.Fits(input).Select(fit => (fit.Filtered.Trace, HiddenState.List(fit).AsEnumerable())));
    }
}
