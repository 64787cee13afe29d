using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Fitting;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results.Molecules;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Removes the noise from traces: finds each one's levels, and the level of every frame.</summary>
/// <remarks>
/// <para>Fits a hidden Markov model to each trace, with a mean and a width for each level, and takes its most probable path.
/// Levels are numbered from 1 by rising mean. The signal may be in any units. No random numbers are used.</para>
/// <para>A missing frame has level 0 and keeps its place in time. A wild frame takes its neighbours' level and is counted in OutlierCount.
/// A trace that supports fewer levels than you ask for gets fewer, with a warning: noise is never cut in half to make a level.</para>
/// <para>A camera averages over each frame, so a frame with a transition lies between two levels. With -Exposure Averaged such a frame
/// is not mistaken for a short visit to a middle level, which would look like disorder. The result's Exposure says which model was used.</para>
/// <para>The noise is first taken as white, which is quick. A trace that shows few photons, strongly correlated noise, drift, hum or blinks
/// is fitted with a model of its instrument. The result's NoiseModel, Baseline and Hum say what was allowed for.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Count 3 -Seed 1 | Invoke-HmmFilter</code>
/// <para>Finds two levels in each trace, and counts the transitions between them.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Preset ThreeLevel -Count 3 -Seed 1 | Invoke-HmmFilter -Level 0.1,0.5,0.9</code>
/// <para>Looks for levels near these three, so that level 2 is the middle one even in a trace that never visits the lowest.</para>
/// </example>
/// <example>
/// <code>(New-SyntheticTrace -Preset FourState -Seed 1 | Invoke-HmmFilter -LevelCount 4).LevelPath[0..19]</code>
/// <para>Shows the levels of the first twenty frames.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Preset ThreeLevel -Exposure Averaged -Seed 1 | Invoke-HmmFilter -LevelCount 1..5 | Format-Table Name, LevelCount, Exposure</code>
/// <para>Lets the evidence choose the number of levels, and find that the frames are averages.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Level 0.2,0.8 -Rate 0.1,0.1 -PhotonCount 3 -Seed 1 | Invoke-HmmFilter | Format-Table Name, NoiseModel, Baseline, Hum</code>
/// <para>Finds that the signal is a ratio of a few photons, and fits their counts.</para>
/// </example>
[Cmdlet(VerbsLifecycle.Invoke, "HmmFilter")]
[OutputType(typeof(FilteredTrace))]
public sealed class InvokeHmmFilterCommand : NoiseCmdlet
{
    private static readonly FilterSettings Defaults = new();

    private FilterSettings settings = Defaults;

    /// <summary>
    /// The number of levels to look for, from 1 to 12, or a range such as 1..5 from which the evidence chooses for each trace.
    /// The default is 2, or as many as -Level gives.
    /// </summary>
    [Parameter]
    [CountRange]
    [ValidateNotNullOrEmpty]
    public int[]? LevelCount { get; set; }

    /// <summary>
    /// What a frame records: Instant, Averaged (as a camera does), or Auto for whichever fits each trace better.
    /// The default is Instant for two levels, and Auto for more. Give Averaged for camera data with dwells of only a few frames.
    /// </summary>
    [Parameter]
    public Exposure? Exposure { get; set; }

    /// <summary>Takes the idealised path that the file came with, such as HaMMy's, and fits nothing.</summary>
    [Parameter]
    public SwitchParameter UseIdealized { get; set; }

    /// <summary>The cap on passes over a trace for one fit with white noise. The default is 500.</summary>
    [Parameter]
    [Number]
    public int MaxIterations { get; set; } = Defaults.MaxIterations;

    /// <summary>A fit with white noise stops when a pass raises the log evidence by less than this. The default is 0.001.</summary>
    [Parameter]
    [Number]
    public double Tolerance { get; set; } = Defaults.Tolerance;

    private protected override void Begin()
    {
        settings = new FilterSettings
        {
            Levels = Level,
            Exposure = Exposure,
            NoiseModel = NoiseModel,
            Baseline = Baseline,
            Hum = Hum,
            UseIdealized = UseIdealized,
            MaxIterations = MaxIterations,
            Tolerance = Tolerance,
        }.WithCounts(LevelCount);
        settings.Check();
    }

    private protected override void Accept(object input) => Run(input, stages => stages.Filtered(Stages.Trace(input), settings), WriteObject);
}
