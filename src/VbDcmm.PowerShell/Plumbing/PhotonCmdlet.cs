using System.Collections;
using System.Management.Automation;
using VbDcmm.Formats.Photons;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>A cmdlet that makes streams of photons, with the parameters that say what the detectors and lasers are.</summary>
public abstract class PhotonCmdlet : VbDcmmCmdlet
{
    private bool warnedOfTickTime;

    private protected PhotonCmdlet()
    {
    }

    /// <summary>Seconds per tick of the clock. H2MM's text needs it. It overrules a file's own, with a warning if the two differ.</summary>
    [Parameter]
    [Number]
    public double? TickTime { get; set; }

    /// <summary>
    /// The detectors that see the donor, counted from 0; -1 is the sync input of a PTU file in mode T2. The default is what the file says, or else 0.
    /// </summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    public int[]? DonorDetector { get; set; }

    /// <summary>The detectors that see the acceptor. The default is what the file says, or else 1.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    public int[]? AcceptorDetector { get; set; }

    /// <summary>The detectors that see a second acceptor, for FRET in three colours. Under the acceptor's laser, both acceptors count as one.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    public int[] SecondAcceptorDetector { get; set; } = [];

    /// <summary>For a file that gives the acceptor's photons under its own laser a detector number of their own, as H2MM's text may.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    public int[] DirectAcceptorDetector { get; set; } = [];

    /// <summary>
    /// The period in which the lasers take turns: in ticks, such as 4000, or in seconds, such as 50e-6. Give 0 for one steady laser.
    /// By default it is found from the photons.
    /// </summary>
    [Parameter]
    [Number]
    public double? AlternationPeriod { get; set; }

    /// <summary>
    /// The start and end of the donor laser's turn. With pulsed lasers they are in nanoseconds after the sync pulse, such as 0,25.
    /// With alternating ones they are in ticks, such as 100,1900, or in seconds. By default the file gives them, or they are found from the photons.
    /// </summary>
    [Parameter]
    [Number]
    public double[]? DonorWindow { get; set; }

    /// <summary>The same for the acceptor's laser, such as 25,50.</summary>
    [Parameter]
    [Number]
    public double[]? AcceptorWindow { get; set; }

    /// <summary>A label for these photons, such as '100 mM'. Later steps keep conditions apart.</summary>
    [Parameter]
    public string? Condition { get; set; }

    /// <summary>Numbers of this experiment that the rates of a kinetic scheme may depend on, such as @{ c = 1e-5 } for a concentration.</summary>
    [Parameter]
    public IDictionary? Variable { get; set; }

    /// <summary>A label for this repeat of the experiment, such as 'day 2'.</summary>
    [Parameter]
    public string? Replicate { get; set; }

    private protected PhotonOptions Options { get; private set; } = new();

    private protected override void Begin() => Options = new PhotonOptions
    {
        TickTime = TickTime,
        DonorDetectors = DonorDetector,
        AcceptorDetectors = AcceptorDetector,
        SecondAcceptorDetectors = SecondAcceptorDetector,
        DirectAcceptorDetectors = DirectAcceptorDetector,
        AlternationPeriod = AlternationPeriod,
        DonorWindow = DonorWindow,
        AcceptorWindow = AcceptorWindow,
        Condition = Condition,
        Replicate = Replicate,
        Variables = VariableTable.Read(Variable),
    }.Checked();

    private protected void Write(PhotonStream stream)
    {
        if (stream.TickTime is null && !warnedOfTickTime)
        {
            warnedOfTickTime = true;
            WriteWarning($"{stream.Source ?? stream.Name} has no tick time, so times are in ticks and rates are per tick. Give -TickTime, in seconds.");
        }

        WriteWarnings(stream);
        WriteObject(stream);
    }
}
