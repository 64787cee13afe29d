using System.Management.Automation;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Fits kinetic schemes to all the recordings of an experiment, and ranks them by evidence.</summary>
/// <remarks>
/// <para>Each scheme is fitted once, over all conditions: each recording's rates follow from its own variables. Traces are fitted
/// as raw signals, dwell lists with the exact correction for missed events, and photons one by one. No guess is needed.</para>
/// <para>A filtered current is timed at half amplitude, and its rates are corrected for the filter and the noise. Nodes with names such as
/// O, O2, Open or AR* are put on the open level, whether the current is inward or outward.</para>
/// <para>Parameters gives each parameter with its 95% interval, or says that the data do not determine it. The interval
/// allows for recordings that differ, and for conditions that scatter about a law. The fits come best first.
/// Schemes within 3 nats of each other tie: the data cannot tell them apart. The best of several wrong schemes is still wrong,
/// so look at Adequate, and at Test-VbDcmmModel.</para>
/// <para>Pipe a fit to Get-KineticRate for the rates under each condition, or to Export-VbDcmmFigure.</para>
/// </remarks>
/// <example>
/// <code>$scheme = New-KineticScheme 'U &lt;&gt; B : kon * c, koff' -Variable c -Guess @{ kon = 1e6; koff = 2 }
/// $traces = 1e-6, 4e-6 | ForEach-Object { New-SyntheticTrace -Scheme $scheme -Variable @{ c = $_ } -Count 10 -FrameCount 500 }
/// ($traces | Measure-KineticScheme $scheme).Parameters</code>
/// <para>Simulates binding at two concentrations, and fits both at once.</para>
/// </example>
/// <example>
/// <code>'Level,Duration (ms)', '1,12.5', '2,1.5', '1,9.2', '2,3.1', '1,40.2', '2,0.8', '1,7.7' | Set-Content patch.csv
/// (Import-DwellList patch.csv -DeadTime 50e-6 | Measure-KineticScheme (New-KineticScheme 'C &lt;&gt; O : beta, alpha')).Parameters</code>
/// <para>Fits two rates to a very short list of dwells.</para>
/// </example>
[Cmdlet(VerbsDiagnostic.Measure, "KineticScheme")]
[OutputType(typeof(SchemeFit))]
public sealed class MeasureKineticSchemeCommand : SchemeCmdlet
{
    /// <summary>One or more schemes from New-KineticScheme. A fit of a scheme or an ensemble will do too.</summary>
    [Parameter(Mandatory = true, Position = 0)]
    [Scheme]
    public KineticScheme[] Scheme { get; set; } = [];

    /// <summary>The cap on passes for one start. The default is 1000. With 0, nothing is fitted, and LogLikelihood is that of the guess.</summary>
    [Parameter]
    [ValidateRange(0, int.MaxValue)]
    [Number]
    public int MaxIterations { get; set; } = new SchemeSettings().MaxIterations;

    /// <summary>The like, independent channels in the patch (default 1). The scheme is that of one. The record need not show every level.</summary>
    [Parameter]
    [ValidateRange(1, EnsembleSettings.LevelLimit - 1)]
    [Number]
    public int ChannelCount { get; set; } = 1;

    /// <summary>Which level of a current is shut, from 1 for the lowest signal: the first or the last. The default is the end nearest zero.</summary>
    [Parameter]
    [ValidateRange(1, EnsembleSettings.LevelLimit)]
    [Number]
    public int? ShutLevel { get; set; }

    private protected override IEnumerable<SchemeFit> Fit()
    {
        if (ShutLevel is not null && !Input.HasTraces)
        {
            WriteWarning("-ShutLevel applies only to traces. Shut is level 1 of every dwell list.");
        }

        SchemeSettings settings = Settings with { MaxIterations = MaxIterations, ChannelCount = ChannelCount, ShutLevel = Input.HasTraces ? ShutLevel : null };
        List<SchemeFit> fits = [];
        foreach (KineticScheme scheme in Scheme)
        {
            try
            {
                fits.Add(Input.Fit(scheme, settings));
            }
            catch (VbDcmmException fault)
            {
                Report(fault, scheme.Name);
            }
        }

        return fits;
    }
}
