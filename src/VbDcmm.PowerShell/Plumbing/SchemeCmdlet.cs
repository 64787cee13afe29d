using System.Management.Automation;
using VbDcmm.Numerics;
using VbDcmm.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>A cmdlet that fits schemes to all its input at once.</summary>
public abstract class SchemeCmdlet : StageCmdlet
{
    private static readonly SchemeSettings Defaults = new();

    private protected SchemeCmdlet()
    {
    }

    /// <summary>Traces, dwell lists or photon streams: of one kind, and of any conditions.</summary>
    [Parameter(Mandatory = true, ValueFromPipeline = true, Position = 1)]
    public override object[] InputObject { get; set; } = [];

    /// <summary>Equilibrium (the default) starts each recording at the scheme's equilibrium. Free fits the chances of the first node.</summary>
    [Parameter]
    public FirstNode FirstNode { get; set; }

    /// <summary>Random starts for each scheme. By default they grow with its parameters, and there are none if all have a guess.</summary>
    [Parameter]
    [ValidateRange(0, 1000)]
    [Number]
    public int? Restarts { get; set; }

    /// <summary>The seed of the random starts. The default is 1, so results repeat.</summary>
    [Parameter]
    [Number]
    public int Seed { get; set; } = Defaults.Seed;

    private protected SchemeInput Input { get; } = new();

    private protected SchemeSettings Settings => Defaults with
    {
        FirstNode = FirstNode,
        Restarts = Restarts,
        Seed = Seed,
        Workers = new Workers(ThrottleLimit, Cancellation),
        Progress = status => Progress.Show(status),
    };

    private protected override void Accept(object input)
    {
        try
        {
            Input.Add(input);
        }
        catch (VbDcmmException fault)
        {
            Report(fault, fault.Subject);
        }
    }

    private protected void WriteRanked(IEnumerable<SchemeFit> fits)
    {
        foreach (SchemeFit fit in SchemeRanking.Rank(fits))
        {
            WriteWarnings(fit);
            WriteObject(fit);
        }
    }
}
