using System.Management.Automation;
using VbDcmm.Results.Molecules;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>A cmdlet that looks for hidden states.</summary>
public abstract class StateCmdlet : SignalCmdlet
{
    private static readonly EvidenceSettings Defaults = new();

    private protected StateCmdlet()
    {
    }

    /// <summary>The most states, up to 8. The default is 5, or -MinStateCount if that is more. With 1, an ensemble fits no sub-states either.</summary>
    [Parameter]
    [ValidateRange(1, EvidenceSettings.StateLimit)]
    [Number]
    public int MaxStateCount { get; set; } = Defaults.MaxStateCount;

    /// <summary>The smallest number of states that may be chosen. The default is 1.</summary>
    [Parameter]
    [ValidateRange(1, EvidenceSettings.StateLimit)]
    [Number]
    public int MinStateCount { get; set; } = Defaults.MinStateCount;

    /// <summary>The prior weight on staying in a state: over -SwitchPrior, about the frames expected between switches. The default is 1000.</summary>
    [Parameter]
    [Number]
    public double StayPrior { get; set; } = Defaults.StayPrior;

    /// <summary>The prior weight on switching to each other state. The default is 1.</summary>
    [Parameter]
    [Number]
    public double SwitchPrior { get; set; } = Defaults.SwitchPrior;

    /// <summary>The cap on passes for one fit; StopReason says if it was reached. The default is 300.</summary>
    [Parameter]
    [Number]
    public int MaxIterations { get; set; } = Defaults.MaxIterations;

    /// <summary>
    /// Viterbi (the default, as in the paper) gives the most probable path; Posterior gives each frame its most probable state, and gets more frames right.
    /// </summary>
    [Parameter]
    public StateDecoder Decoder { get; set; }

    /// <summary>The seed of the random starts. The default is 1, so results repeat.</summary>
    [Parameter]
    [Number]
    public int Seed { get; set; } = Defaults.Seed;

    private protected int MostStates => IsBound(nameof(MaxStateCount)) ? MaxStateCount : Math.Max(MaxStateCount, MinStateCount);
}
