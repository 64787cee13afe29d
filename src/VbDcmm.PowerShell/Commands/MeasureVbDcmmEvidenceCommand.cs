using System.Management.Automation;
using VbDcmm.Evidence;
using VbDcmm.PowerShell.Plumbing;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Finds the hidden states of each trace, and how many the evidence supports.</summary>
/// <remarks>
/// <para>Fits a double chain Markov model to the trace's level path for each number of states K, by variational Bayes from
/// several starts, and emits the model with the largest evidence G. Its StateCount is the number of states that the trace
/// visits: more than one means dynamic disorder. States are numbered from the slowest.</para>
/// <para>Traces that have not been through Invoke-HmmFilter are first filtered into two levels.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Count 5 -Seed 1 | Measure-VbDcmmEvidence | Where-Object StateCount -gt 1</code>
/// <para>Lists the traces that switch between hidden states.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Preset ThreeState -Seed 1 | Measure-VbDcmmEvidence -AllModels | Format-Table ModelSize, StateCount, F, Evidence</code>
/// <para>Shows how the evidence changes with K.</para>
/// </example>
[Cmdlet(VerbsDiagnostic.Measure, "VbDcmmEvidence")]
[OutputType(typeof(DcmmFit))]
public sealed class MeasureVbDcmmEvidenceCommand : StageCmdlet
{
    private static readonly EvidenceSettings Defaults = new();
    private EvidenceSettings settings = Defaults;

    /// <summary>The largest number of states K to try, at most 8. The default is 5, or -MinStateCount if that is more.</summary>
    [Parameter]
    [ValidateRange(1, EvidenceSettings.StateLimit)]
    public int MaxStateCount { get; set; } = Defaults.MaxStateCount;

    /// <summary>The smallest K that may be chosen. The default is 1.</summary>
    [Parameter]
    [ValidateRange(1, EvidenceSettings.StateLimit)]
    public int MinStateCount { get; set; } = Defaults.MinStateCount;

    /// <summary>The starts for each K. The default is 20.</summary>
    [Parameter]
    public int Restarts { get; set; } = Defaults.Restarts;

    /// <summary>The prior weight on staying in a state: about the frames expected between switches. The default is 1000.</summary>
    [Parameter]
    public double StayPrior { get; set; } = Defaults.StayPrior;

    /// <summary>The prior weight on switching to each other state. The default is 1.</summary>
    [Parameter]
    public double SwitchPrior { get; set; } = Defaults.SwitchPrior;

    /// <summary>The prior weight on each state being the first. The default is 1.</summary>
    [Parameter]
    public double InitialPrior { get; set; } = Defaults.InitialPrior;

    /// <summary>The weight, in transitions, of the prior that centres each state's rates on the trace's mean rates. The default is 1.</summary>
    [Parameter]
    public double TransitionPrior { get; set; } = Defaults.TransitionPrior;

    /// <summary>The prior weight on staying in a level, in frames. By default it follows the trace's mean dwell.</summary>
    [Parameter]
    public double? DwellPrior { get; set; }

    /// <summary>A start ends when a pass raises its bound by less than this. The default is 0.001.</summary>
    [Parameter]
    public double Tolerance { get; set; } = Defaults.Tolerance;

    /// <summary>The cap on passes for one start; StopReason says if it was reached. The default is 300.</summary>
    [Parameter]
    public int MaxIterations { get; set; } = Defaults.MaxIterations;

    /// <summary>Viterbi (the default, as in the paper) gives the most probable path; Posterior gives each frame its most probable state, and gets more frames right.</summary>
    [Parameter]
    public StateDecoder Decoder { get; set; }

    /// <summary>Emits the fit for every K, not only the chosen one.</summary>
    [Parameter]
    public SwitchParameter AllModels { get; set; }

    /// <summary>The seed of the random starts. The default is 1, so results repeat.</summary>
    [Parameter]
    public int Seed { get; set; } = Defaults.Seed;

    private protected override void Begin()
    {
        settings = new()
        {
            MinStateCount = MinStateCount,
            MaxStateCount = IsBound(nameof(MaxStateCount)) ? MaxStateCount : Math.Max(MaxStateCount, MinStateCount),
            Restarts = Restarts,
            StayPrior = StayPrior,
            SwitchPrior = SwitchPrior,
            InitialPrior = InitialPrior,
            TransitionPrior = TransitionPrior,
            DwellPrior = DwellPrior,
            Tolerance = Tolerance,
            MaxIterations = MaxIterations,
            Decoder = Decoder,
            Seed = Seed,
        };
        settings.Check();
    }

    private protected override void Accept(object input) =>
        Run(input, stages => stages.Fit(input, settings), fit => WriteAll<DcmmFit>(AllModels ? fit.Models : [fit]));
}
