using System.Management.Automation;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Photons;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Finds the hidden states of each trace, and how many the evidence supports.</summary>
/// <remarks>
/// <para>Fits a double chain Markov model to the trace's level path for each number of states K, by variational Bayes from
/// several starts, and emits the model with the largest evidence G. Its StateCount is the number of states that the trace
/// visits: more than one means dynamic disorder. States are numbered from the slowest.</para>
/// <para>Traces that have not been through Invoke-HmmFilter are first filtered into two levels.</para>
/// <para>With -Joint there is no filter: the levels and their noise are fitted together with the states. Use it where the levels
/// are less than about three noise widths apart. Its evidence is that of the signal, so compare it only with other joint fits.
/// -Level, -FixedLevel, -Resolution, -NoiseModel, -Baseline and -Hum need -Joint.</para>
/// <para>One molecule's photons are fitted one by one, with 1 to 5 levels unless you give -LevelCount. The result is an ensemble of one.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Count 5 -Seed 1 | Measure-VbDcmmEvidence | Where-Object StateCount -gt 1</code>
/// <para>Lists the traces that switch between hidden states.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Preset ThreeState -Seed 1 | Measure-VbDcmmEvidence -AllModels | Format-Table ModelSize, StateCount, F, Evidence</code>
/// <para>Shows how the evidence changes with K.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Noise 0.6 -Seed 1 | Measure-VbDcmmEvidence -Joint -MaxStateCount 3 | Get-KineticRate</code>
/// <para>Recovers the rates from a trace whose noise is nearly as large as its steps.</para>
/// </example>
[Cmdlet(VerbsDiagnostic.Measure, "VbDcmmEvidence")]
[OutputType(typeof(DcmmFit), typeof(EnsembleFit))]
public sealed class MeasureVbDcmmEvidenceCommand : StateCmdlet
{
    private static readonly EvidenceSettings Defaults = new();
    private EvidenceSettings settings = Defaults;

    /// <summary>The starts for each K. The default is 20.</summary>
    [Parameter]
    [Number]
    public int Restarts { get; set; } = Defaults.Restarts;

    /// <summary>The prior weight on each state being the first. The default is 1.</summary>
    [Parameter]
    [Number]
    public double InitialPrior { get; set; } = Defaults.InitialPrior;

    /// <summary>The weight, in transitions, of the prior that centres each state's rates on the trace's mean rates. The default is 1.</summary>
    [Parameter]
    [Number]
    public double TransitionPrior { get; set; } = Defaults.TransitionPrior;

    /// <summary>The prior weight on staying in a level, in frames. By default it follows the trace's mean dwell.</summary>
    [Parameter]
    [Number]
    public double? DwellPrior { get; set; }

    /// <summary>A start ends when a pass raises its bound by less than this. The default is 0.001.</summary>
    [Parameter]
    [Number]
    public double Tolerance { get; set; } = Defaults.Tolerance;

    /// <summary>Fits noise, levels and states as one model of the raw signal. It is slower, but loses no short dwells in the noise.</summary>
    [Parameter]
    public SwitchParameter Joint { get; set; }

    /// <summary>
    /// With -Joint, or photons: the number of levels, at most 8, or a range such as 1..4 to choose from. The default is 2, or as many as a filtered trace has.
    /// </summary>
    [Parameter]
    [CountRange]
    public int[]? LevelCount { get; set; }

    /// <summary>
    /// With -Joint: Instant if a frame is the level at one moment, Averaged if it is the mean over the frame. The default, Auto, goes by the evidence.
    /// </summary>
    [Parameter]
    public Exposure Exposure { get; set; }

    /// <summary>Emits the fit for every K, not only the chosen one.</summary>
    [Parameter]
    public SwitchParameter AllModels { get; set; }

    private protected override void Begin()
    {
        settings = new()
        {
            MinStateCount = MinStateCount,
            MaxStateCount = MostStates,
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
        EnsembleSettings.ForOneMolecule(settings, LevelCount ?? [Level?.Length ?? 2], Instrument).Check();
        string[] jointOnly = [nameof(Exposure), .. SignalParameters];
        if (!Joint && Array.Find(jointOnly, IsBound) is { } name)
        {
            throw NeedsJoint(name);
        }
    }

    private protected override void Accept(object input)
    {
        if (input is PhotonStream or PhotonFit)
        {
            string[] ofPaths = [nameof(InitialPrior), nameof(TransitionPrior), nameof(DwellPrior), nameof(Decoder), nameof(AllModels)];
            WarnIfOnlyForTraces([input], [.. ofPaths, nameof(Exposure), .. SignalParameters]);
            EnsembleSettings joint = EnsembleSettings.ForOneMolecule(settings, (IReadOnlyList<int>?)LevelCount ?? PhotonMeasurement.UsualLevelCounts, new());
            Run(input, stages => stages.MoleculeFit(input, joint), WriteObject);
        }
        else if (!Joint && LevelCount is not null)
        {
            throw NeedsJoint(nameof(LevelCount));
        }
        else
        {
            InstrumentOptions instrument = Instrument with { Averaged = Exposure == Exposure.Auto ? null : Exposure == Exposure.Averaged };
            Run(
                input,
                stages => Joint ? stages.JointFit(input, settings, LevelCount, instrument) : stages.Fit(input, settings),
                fit => WriteAll<DcmmFit>(AllModels ? fit.Models : [fit]));
        }
    }

    private static VbDcmmException NeedsJoint(string parameter) =>
        new("InvalidSetting", $"-{parameter}", "It applies only with -Joint.", "Add -Joint, or give it to Invoke-HmmFilter.");
}
