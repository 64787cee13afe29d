using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Fitting;
using VbDcmm.Instruments;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Fits one model of noise, levels and hidden states to all the traces of each condition.</summary>
/// <remarks>
/// <para>Evidence that no single trace holds adds up over many. The levels are the peaks of the signal that keep their place as frames are
/// averaged. The rates come from the order of the levels in the shortest bins that resolve them (Resolution), so the shape of the noise cannot
/// pass for a state. States and levels are numbered alike in every trace.</para>
/// <para>Summary gives the answer: the overall rates, how much molecules differ, and the states that last. Verdict is NoDisorder, Static (molecules
/// differ, none switches), Dynamic, Flicker (one state, with brief sub-states) or Undecided (Reason says why). StateCount is a least number;
/// StateCountSupport says how firm it is, and ContinuumGain whether smoothly wandering rates fit better. Models lists what was tried.</para>
/// <para>Pipe the result to Get-KineticRate, Get-HiddenState, Get-TraceFrame, Get-DwellTime or Get-EnergyLandscape. Fits holds a
/// fit for each trace.</para>
/// <para>It collects all its input before it starts, and emits one result for each condition. A trace that cannot be used is
/// reported as an error and left out.</para>
/// <para>Photons are fitted one by one, with 1 to 5 levels unless you give -LevelCount. Bursts then takes the place of Fits.</para>
/// <para>Dwell lists and filtered currents are fitted with the correction for missed events. Their states are modes of gating, each with
/// its OpenProbability. For dwell lists, Molecules takes the place of Fits.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Count 40 -FrameCount 500 -Seed 1 | Measure-VbDcmmEnsemble -MaxStateCount 3 | Get-KineticRate</code>
/// <para>Finds two states and their rates in traces that are mostly too short to show a switch.</para>
/// </example>
/// <example>
/// <code>(New-SyntheticTrace -Preset Homogeneous -Count 10 -FrameCount 500 -Seed 1 | Measure-VbDcmmEnsemble -LevelCount 1..3).Models</code>
/// <para>Chooses the number of levels too, and lists every model that was tried with its evidence.</para>
/// </example>
[Cmdlet(VerbsDiagnostic.Measure, "VbDcmmEnsemble")]
[OutputType(typeof(EnsembleFit))]
public sealed class MeasureVbDcmmEnsembleCommand : StateCmdlet
{
    private static readonly EnsembleSettings Defaults = new();
    private readonly EnsembleInput gathered = new();

    /// <summary>The number of levels, at most 8, or a range such as 1..5 to choose from. The default is 2, or the most that filtered traces have.</summary>
    [Parameter]
    [CountRange]
    public int[] LevelCount { get; set; } = [.. Defaults.LevelCount];

    /// <summary>Instant if a frame is the level at one moment, Averaged if it is the mean over the frame, as from a camera. The default is Auto.</summary>
    [Parameter]
    public Exposure Exposure { get; set; }

    /// <summary>
    /// Shared if states switch alike on every level, ByLevel if each level has its own switch rates, None if they never switch. The default is Auto.
    /// </summary>
    [Parameter]
    public SwitchingModel Switching { get; set; }

    /// <summary>Shared if molecules in one state have the same rates, PerTrace if theirs scatter; RateSpread then says how much. The default is Auto.</summary>
    [Parameter]
    public RateModel RateModel { get; set; }

    /// <summary>Random starts for each number of states, besides those made from the data. The default is 0, so the seed does not matter.</summary>
    [Parameter]
    [Number]
    public int Restarts { get; set; } = Defaults.Restarts;

    /// <summary>A fit ends when two passes in a row each raise its log posterior by less than this. The default is 0.01.</summary>
    [Parameter]
    [Number]
    public double Tolerance { get; set; } = Defaults.Tolerance;

    private EnsembleSettings Settings => new()
    {
        LevelCount = IsBound(nameof(LevelCount)) || Level is null ? LevelCount : [Level.Length],
        MinStateCount = MinStateCount,
        MaxStateCount = MostStates,
        Exposure = Exposure,
        Switching = Switching,
        RateModel = RateModel,
        Restarts = Restarts,
        StayPrior = StayPrior,
        SwitchPrior = SwitchPrior,
        Tolerance = Tolerance,
        MaxIterations = MaxIterations,
        Decoder = Decoder,
        Seed = Seed,
        NoiseModel = NoiseModel,
        Baseline = Baseline,
        Hum = Hum,
        Levels = Level,
        FixedLevel = FixedLevel,
        Resolution = Resolution,
    };

    private protected override void Begin() => Settings.Check();

    private protected override void Accept(object input)
    {
        EnsembleInput.RequireWhole(input);
        try
        {
            var stages = new Stages(Cancellation);
            gathered.Add(stages.Recordings(input), Stages.KnownLevelCount(input));
            stages.Made.ForEach(WriteWarnings);
        }
        catch (VbDcmmException fault)
        {
            Report(fault, fault.Subject);
        }
    }

    private protected override void End()
    {
        WarnIfOnlyForTraces(gathered.Recordings, [nameof(Exposure), nameof(Decoder), .. SignalParameters]);
        foreach (IRecording[] condition in gathered.Conditions)
        {
            Fit(condition, IsBound(nameof(LevelCount)) || Level is not null ? Settings : Settings with { LevelCount = gathered.LevelCountsOf(condition) });
        }
    }

    private void Fit(IRecording[] condition, EnsembleSettings settings)
    {
        EnsembleFit fit;
        string name = EnsembleFit.NameOf(condition[0].Condition);
        try
        {
            fit = EnsembleAnalysis.Run(
                condition, settings, ThrottleLimit, status => Progress.Show($"{name}: {status}"), fault => Report(fault, fault.Subject), Cancellation);
        }
        catch (VbDcmmException fault)
        {
            Report(fault, name);
            return;
        }

        WriteWarnings(fit);
        WriteObject(fit);
    }
}
