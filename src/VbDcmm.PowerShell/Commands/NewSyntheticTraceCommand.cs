using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Paper.Gibbs;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Simulates single-molecule traces whose true levels and states are known.</summary>
/// <remarks>
/// <para>Use it to learn the module, or to find out what an experiment like yours can resolve. Choose a preset, or give your own
/// levels and rate constants. Each trace carries the truth in TrueLevelPath and TrueStatePath, and starts at equilibrium.</para>
/// <para>Pipe in a fit to see what its model would produce: the new traces have the states and levels that it visited, and no missing frames.</para>
/// <para>Each trace records its Seed. The same seed gives the same traces again, whatever the -Count, and the same paths whatever the -Noise.</para>
/// <para>The noise is of one kind: photon counts; a bead, a low-pass filter or both; or plain noise, which may be correlated and heavy-tailed.
/// Drift, hum, blinks and outliers can be added to any of them.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Count 3 -Seed 1</code>
/// <para>Makes three traces of a molecule that switches between a fast and a slow state.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Level 0.1,0.9 -Rate (0.5,0.5),(0.06,0.25) -SwitchRate 0.01 -Noise 0.1</code>
/// <para>Makes a trace from your own model. In its second state, the molecule jumps up at 0.06 and down at 0.25 a second.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Level 0.2,0.7 -Rate 3,2 -FrameTime 0.05 -FrameCount 300 -Exposure Averaged -RateSpread 0.2 -Count 5</code>
/// <para>Makes five short traces as a camera would record them, from molecules whose rates differ by about 20%.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Level 0.2,0.8 -Rate 1,1 -PhotonCount 5 -Exposure Averaged -BlinkRate 0.02 -BlinkTime 1</code>
/// <para>Makes whole donor and acceptor counts, five photons a frame on average, from dyes that blink.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Level 0,1 -Rate 50,200 -FrameTime 0.0001 -Noise 0.2 -LowPass 1000 -Drift 0.5 -Hum 50</code>
/// <para>Makes an ion channel's current, sampled at 10 kHz and filtered at 1 kHz, with a drifting baseline and mains hum.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Level 0,10 -Rate 5,5 -FrameTime 0.001 -Noise 3 -RelaxationTime 0.005 -WanderSpread 0.7 -WanderTime 2</code>
/// <para>Makes the position of a bead that follows its molecule within 5 ms. The rates wander by a factor of about two.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Level 0.2,0.8 -Rate 500,500 -PhotonRate 2e5 -BurstTime 0.001 -BackgroundRate 500 -Duration 30</code>
/// <para>Makes 30 seconds of single photons from molecules that diffuse through a focus, for Find-PhotonBurst.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Seed 1 | Measure-VbDcmmEvidence | New-SyntheticTrace -Count 10 | Measure-VbDcmmEvidence</code>
/// <para>Simulates a fit ten times and fits the copies, to see how often such a molecule's states would be found.</para>
/// </example>
[Cmdlet(VerbsCommon.New, "SyntheticTrace", DefaultParameterSetName = PresetSet)]
[OutputType(typeof(TimeTrace), typeof(PhotonStream))]
public sealed partial class NewSyntheticTraceCommand : VbDcmmCmdlet
{
    private const string PresetSet = "Preset", ModelSet = "Model", FitSet = "Fit";

    private long made;

    /// <summary>Fits to simulate again, each with its own levels, noise, rates, length and frame time. Traces are fitted first.</summary>
    [Parameter(ParameterSetName = FitSet, Mandatory = true, ValueFromPipeline = true)]
    public object[] InputObject { get; set; } = [];

    /// <summary>A ready-made model. The default is TwoState. Presets are defined per frame, so -FrameTime rescales their rates.</summary>
    [Parameter(ParameterSetName = PresetSet, Position = 0)]
    public Preset Preset { get; set; }

    /// <summary>The mean signal of each level, in rising order. For -Scheme, the default is even steps from 0.2 to 0.8.</summary>
    [Parameter(ParameterSetName = ModelSet, Mandatory = true)]
    [Parameter(ParameterSetName = SchemeSet)]
    [Number]
    public double[] Level { get; set; } = [];

    /// <summary>Transition rate constants per second, one list for each state. For three levels the order is 1>2, 1>3, 2>1, 2>3, 3>1, 3>2.</summary>
    [Parameter(ParameterSetName = ModelSet)]
    [NumberLists]
    public double[][] Rate { get; set; } = [];

    /// <summary>
    /// Rate constants per second of switches between states: one number for all (default 0.01), a list in the same order as -Rate,
    /// or one such list for each level if switching depends on the level.
    /// </summary>
    [Parameter(ParameterSetName = ModelSet)]
    [NumberLists]
    [OneOrList(MayStartWithZero = true)]
    public double[][] SwitchRate { get; set; } = [[0.01]];

    /// <summary>The number of traces (for each fit, if fits are piped in). The default is 1.</summary>
    [Parameter]
    [ValidateRange(1, int.MaxValue)]
    [Number]
    public int Count { get; set; } = 1;

    /// <summary>Frames in each trace. The default is the preset's or the fit's own, or 4,400.</summary>
    [Parameter]
    [ValidateRange(1, 1_000_000_000)]
    [Number]
    public int FrameCount { get; set; }

    /// <summary>Seconds per frame. The default is 0.1. A fit keeps its own.</summary>
    [Parameter(ParameterSetName = PresetSet)]
    [Parameter(ParameterSetName = SchemeSet)]
    [Parameter(ParameterSetName = ModelSet)]
    [Number]
    public double FrameTime { get; set; } = 0.1;

    /// <summary>
    /// The noise's standard deviation: one number, or one for each level.
    /// The default is the preset's or the fit's own, or a tenth of the least gap between levels.
    /// </summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    [OneOrList]
    public double[]? Noise { get; set; }

    /// <summary>Gives the noise heavy tails (Student's t) with the same standard deviation. Must be above 2; 3 is very heavy, 30 nearly normal.</summary>
    [Parameter]
    [Number]
    public double? NoiseDegreesOfFreedom { get; set; }

    /// <summary>
    /// Instant (the default) samples the level once a frame. Averaged takes the mean over the frame, as a camera does.
    /// A fit's default is what its filter assumed.
    /// </summary>
    [Parameter]
    public FrameExposure Exposure { get; set; }

    /// <summary>How much each transition rate differs between molecules, as the standard deviation of its logarithm: 0.2 is about 20%.</summary>
    [Parameter]
    [Number]
    public double RateSpread { get; set; }

    /// <summary>
    /// Makes the transition rates change smoothly with time, by this standard deviation of their logarithm. Give one number, or one for each
    /// transition in the order of -Rate; with opposite signs, two rates move against each other. Needs -WanderTime.
    /// </summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    [OneOrList(MayStartWithZero = true)]
    public double[]? WanderSpread { get; set; }

    /// <summary>The seconds over which wandering rates forget their value (an Ornstein-Uhlenbeck process).</summary>
    [Parameter]
    [Number]
    public double WanderTime { get; set; }

    /// <summary>How much each level differs between molecules, as a standard deviation in the signal's units.</summary>
    [Parameter]
    [Number]
    public double LevelSpread { get; set; }

    /// <summary>The seed of the random numbers. The default is a fresh one, which each trace records.</summary>
    [Parameter]
    [Number]
    public int Seed { get; set; } = Random.Shared.Next();

    /// <summary>The trace's name; several traces get -1, -2 and so on after it. The default is made of the model, the seed and that number.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Name { get; set; }

    /// <summary>A label such as '100 mM'. Traces of different conditions are never pooled.</summary>
    [Parameter]
    public string? Condition { get; set; }

    private protected override void Process()
    {
        if (ParameterSetName == SchemeSet)
        {
            SimulateScheme();
            return;
        }

        if (ParameterSetName != FitSet)
        {
            Progress.Total = Count;
            Simulate(ParameterSetName == ModelSet ? OwnModel() : Presets.Get(Preset), Seed, Condition);
            return;
        }

        foreach (object item in InputObject)
        {
            object input = item is PSObject wrapped ? wrapped.BaseObject : item;
            foreach (DcmmFit fit in FitsOf(input))
            {
                Simulate(FitModel.Of(fit, IsBound(nameof(Exposure)) ? Exposure : null),
                    TraceSeed.Of(fit.Filtered.LevelPath.Span, Seed), Condition ?? fit.Condition);
            }
        }
    }

    private IReadOnlyList<DcmmFit> FitsOf(object input)
    {
        var stages = new Stages(Cancellation);
        try
        {
            IReadOnlyList<DcmmFit> fits = stages.Fits(input);
            stages.Made.ForEach(WriteWarnings);
            return fits;
        }
        catch (VbDcmmException fault)
        {
            Report(fault, Stages.NameOf(input));
            return [];
        }
    }

    /// <summary>Each fit has a <paramref name="stream"/> of its own, so that the twins of different traces are independent.</summary>
    private void Simulate(TraceModel model, int stream, string? condition)
    {
        model = (Noise is null ? model : model.WithNoise(Noise)) with
        {
            FrameTime = ParameterSetName == FitSet ? model.FrameTime : FrameTime,
            Exposure = IsBound(nameof(Exposure)) ? Exposure : model.Exposure,
            RateSpread = RateSpread,
            LevelSpread = LevelSpread,
            NoiseDegreesOfFreedom = NoiseDegreesOfFreedom,
            Wander = OwnWander(),
            Apparatus = OwnApparatus(model),
        };
        PhotonSimulator? photons = PhotonsOf(model);
        var simulator = new Simulator(model);
        condition = string.IsNullOrEmpty(condition) ? null : condition;
        for (int i = 0; i < Count; i++)
        {
            made++;
            string name = Name is null ? Simulator.NameOf(model, Seed, i)
                : Count == 1 && made == 1 ? Name : FormattableString.Invariant($"{Name}-{made}");
            Progress.Step(name);
            if (photons is not null)
            {
                WriteObject(photons.Simulate(stream, i, Cancellation) with { Name = name, Variables = variables, Condition = condition });
                continue;
            }

            TimeTrace trace = simulator.Simulate(IsBound(nameof(FrameCount)) ? FrameCount : model.FrameCount, stream, i, Cancellation);
            WriteObject(trace with { Name = name, Seed = Seed, Variables = variables, Condition = condition });
        }
    }

    private Wander? OwnWander()
    {
        TraceModel.Require(WanderSpread is not null || !IsBound(nameof(WanderTime)), "-WanderTime", "it together with -WanderSpread");
        return WanderSpread is null ? null : new(WanderSpread, WanderTime);
    }

    private TraceModel OwnModel()
    {
        int perState = Level.Length * (Level.Length - 1);
        TraceModel.Require(Rate.Length <= 1 || Rate.All(list => list.Length == perState), "-Rate", $"{perState} rates in each state's list");
        TraceModel.Require(SwitchRate.All(list => list.Length == SwitchRate[0].Length), "-SwitchRate", "lists of equal length");
        return TraceModel.FromRates(Level, Rate.SelectMany(list => list), SwitchRate.SelectMany(list => list));
    }
}
