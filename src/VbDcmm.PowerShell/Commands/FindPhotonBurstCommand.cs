using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Cleaning.Photons;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Finds the single molecules in a recording of photons.</summary>
/// <remarks>
/// <para>It measures the background from the long gaps between photons. A burst lasts while each -Window photons come at least -Threshold
/// times as fast as the background. Each burst has its Efficiency, Stoichiometry and corrected counts, so that Where-Object can choose
/// among them. Later fits allow for the background and the corrections themselves.</para>
/// <para>If the detectors give afterpulses, photons that closely follow another are set aside, and a warning says so.</para>
/// <para>With -Immobilized, the recording is of one molecule on a surface. It is cut where a dye bleaches, and split where one blinks.
/// Streams that are bursts already get only the corrections, -Background, -DeadTime and -MinPhotonCount.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Level 0.2,0.8 -Rate 500,500 -PhotonRate 2e5 -BurstTime 0.001 -BackgroundRate 500 -TwoLasers -Seed 1 |
///     Find-PhotonBurst | Where-Object { $_.Stoichiometry -gt 0.3 -and $_.Stoichiometry -lt 0.7 } | Select-Object -First 5</code>
/// <para>Finds the bursts of diffusing molecules, and keeps those with both dyes.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Level 0.3,0.7 -Rate 20,20 -PhotonRate 1e4 -BleachTime 3 -BackgroundRate 300 -Seed 1 | Find-PhotonBurst -Immobilized</code>
/// <para>Cuts an immobilised molecule where its first dye bleaches.</para>
/// </example>
[Cmdlet(VerbsCommon.Find, "PhotonBurst")]
[OutputType(typeof(PhotonStream))]
public sealed class FindPhotonBurstCommand : StageCmdlet
{
    private static readonly BurstSettings Defaults = new();
    private BurstSettings settings = Defaults;

    /// <summary>Recordings from Import-PhotonStream or New-SyntheticTrace.</summary>
    [Parameter(Mandatory = true, ValueFromPipeline = true, Position = 0)]
    public override object[] InputObject { get; set; } = [];

    /// <summary>The photons in the sliding window. The default is 10.</summary>
    [Parameter]
    [Number]
    public int Window { get; set; } = Defaults.Window;

    /// <summary>How many times as fast as the background a burst's photons must come. The default is 6.</summary>
    [Parameter]
    [Number]
    public double Threshold { get; set; } = Defaults.Threshold;

    /// <summary>The fewest photons a second within a burst, for recordings with hardly any background.</summary>
    [Parameter]
    [Number]
    public double MinRate { get; set; }

    /// <summary>The fewest photons in a burst, in all channels. The default is 30.</summary>
    [Parameter]
    [Number]
    public int MinPhotonCount { get; set; } = Defaults.MinPhotonCount;

    /// <summary>
    /// With two lasers: keeps only the time in which each laser gives a burst. This drops most dark dyes, which look like
    /// transitions.
    /// </summary>
    [Parameter]
    public SwitchParameter DualChannel { get; set; }

    /// <summary>Each recording is one molecule on a surface. Its background is measured after the donor has bleached.</summary>
    [Parameter]
    [Alias("Immobilised")]
    public SwitchParameter Immobilized { get; set; }

    /// <summary>The background is measured afresh after about this many seconds. The default is 60.</summary>
    [Parameter]
    [Number]
    public double BackgroundTime { get; set; } = Defaults.BackgroundTime;

    /// <summary>
    /// Stray photons a second, in place of measuring them: donor, acceptor, the acceptor under its own laser, and the second acceptor.
    /// The last two may be left out.
    /// </summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    public double[]? Background { get; set; }

    /// <summary>
    /// Photons that come within this many seconds of another are set aside, as they may be afterpulses. By default it is measured
    /// from each recording's bursts. Give 0 to keep all.
    /// </summary>
    [Parameter]
    [Number]
    public double? DeadTime { get; set; }

    /// <summary>Alpha: the donor's photons in the acceptor's detector, for each one in its own, such as 0.08.</summary>
    [Parameter]
    [Number]
    public double? Leakage { get; set; }

    /// <summary>Delta: the acceptor's photons that the donor's laser excites, for each one that its own does.</summary>
    [Parameter]
    [Number]
    public double DirectExcitation { get; set; }

    /// <summary>The gamma factor: the efficiency becomes acceptor / (gamma * donor + acceptor).</summary>
    [Parameter]
    [Number]
    public double Gamma { get; set; } = 1;

    /// <summary>The beta factor: how much more the acceptor's laser excites than the donor's. It moves the stoichiometry to 0.5.</summary>
    [Parameter]
    [Number]
    public double Beta { get; set; } = 1;

    private protected override void Begin() => settings = new BurstSettings
    {
        Window = Window,
        Threshold = Threshold,
        MinRate = MinRate,
        MinPhotonCount = MinPhotonCount,
        DualChannel = DualChannel,
        Immobilized = Immobilized,
        BackgroundTime = BackgroundTime,
        Background = Background,
        DeadTime = DeadTime,
        Leakage = Leakage,
        DirectExcitation = DirectExcitation,
        Gamma = Gamma,
        Beta = Beta,
    }.Checked();

    private protected override void Accept(object input) =>
        Run(input, stages => stages.Note(BurstSearch.Run(Stages.Photons(input), settings, Cancellation)).Bursts, WriteAll);
}
