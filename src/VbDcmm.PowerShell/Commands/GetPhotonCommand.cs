using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Lists photons one by one, with their level and state if they have been fitted.</summary>
/// <remarks>
/// <para>Each row has a photon's time and channel. After a fit, each photon under the donor's laser also has its most probable level and
/// hidden state. Take rates from the fit, not from this path, which misses the briefest stays.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Level 0.2,0.8 -Rate 100,100 -PhotonRate 1e4 -Duration 1 | Measure-VbDcmmEvidence | Get-Photon | Export-Csv photons.csv</code>
/// <para>Fits one molecule, and saves each photon's level and state.</para>
/// </example>
[Cmdlet(VerbsCommon.Get, "Photon")]
[OutputType(typeof(PhotonRow))]
public sealed class GetPhotonCommand : StageCmdlet
{
    /// <summary>Photon streams, an ensemble that was fitted to them, or some of its Bursts.</summary>
    [Parameter(Mandatory = true, ValueFromPipeline = true, Position = 0)]
    public override object[] InputObject { get; set; } = [];

    private protected override void Accept(object input) => Run(
        input,
        _ => input is EnsembleFit { Bursts.Count: > 0 } ensemble
            ? ensemble.Bursts.SelectMany(burst => PhotonRow.Of(burst.Stream, burst))
            : PhotonRow.Of(Stages.Photons(input), input as PhotonFit),
        WriteAll);
}
