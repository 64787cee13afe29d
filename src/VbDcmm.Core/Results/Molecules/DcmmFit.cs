using VbDcmm.Markov;
using VbDcmm.Traces;

namespace VbDcmm.Results.Molecules;

/// <summary>A double chain Markov model of one trace: its hidden states, and the evidence for them.</summary>
public sealed record DcmmFit : IMember
{
    internal DcmmFit(FilteredTrace filtered, ChainTable prior, ChainTable posterior, FramePath statePath)
    {
        Filtered = filtered;
        Prior = prior;
        Posterior = posterior;
        StatePath = statePath;
    }

    /// <summary>The trace's name.</summary>
    public string Name => Filtered.Name;

    /// <summary>The trace's condition.</summary>
    public string? Condition => Filtered.Condition;

    /// <summary>The level path that was modelled.</summary>
    public FilteredTrace Filtered { get; internal init; }

    /// <summary>The number of states that the model may use, K.</summary>
    public int ModelSize => Posterior.StateCount;

    /// <summary>The number of states that the trace visits, Kobs. More than one means dynamic disorder.</summary>
    public int StateCount { get; internal init; }

    /// <summary>
    /// The paper's count: the states that the model with the largest G visits, however small its lead. With many levels it is often too high.
    /// </summary>
    public int PaperStateCount => Filtered.LevelCount == 1 ? StateCount : ModelFamily.Best(Models.Span, int.MaxValue).StateCount;

    /// <summary>The variational lower bound on the log evidence, in nats, without ln K!.</summary>
    public double Bound { get; internal init; }

    /// <summary>The bound plus ln K!.</summary>
    public double F { get; internal init; }

    /// <summary>G = F - ln (K - Kobs)!. The model with the largest is chosen, unless chance could have given its lead.</summary>
    public double Evidence { get; internal init; }

    /// <summary>The best G for two or more states minus G for one, with its sign; null unless both were fitted.</summary>
    public double? EvidenceGain { get; internal init; }

    /// <summary>Changes of state on the decoded path.</summary>
    public int SwitchCount { get; internal init; }

    /// <summary>The state of each frame, numbered from the slowest; 0 where the frame is missing.</summary>
    public FramePath StatePath { get; internal init; }

    /// <summary>The share of frames in each state. In an ensemble it lists all the ensemble's states, visited or not.</summary>
    public ValueList<double> Occupancy { get; internal init; } = ValueList<double>.Empty;

    /// <summary>How much the states' rates differ, in powers of two; null with one state.</summary>
    public double? DConf { get; internal init; }

    /// <summary>How far transitions and switches differ in speed, in powers of two; null with one state.</summary>
    public double? DInt { get; internal init; }

    /// <summary>DConf + 0.8 DInt.</summary>
    public double? DTotal => DConf + (0.8 * DInt);

    /// <summary>Whether the decoding can be trusted: DInt at least 4 with DConf at least 2, or DTotal at least 7.</summary>
    public bool? Reliable => DTotal is null ? null : (DInt >= 4 && DConf >= 2) || DTotal >= 7;

    /// <summary>The share of steps whose state is decoded right, where the truth is known.</summary>
    public double? Overlap { get; internal init; }

    /// <summary>Why the best start stopped.</summary>
    public StopReason StopReason { get; internal init; }

    /// <summary>The fit for each K that was tried.</summary>
    public ValueList<DcmmFit> Models => Family?.Models ?? new([this], "models");

    /// <summary>What is doubtful about this fit.</summary>
    public ValueList<string> Warnings { get; internal init; } = ValueList<string>.Empty;

    IRecording IMember.Recording => Filtered.Trace;

    internal EvidenceSettings Settings { get; init; } = new();

    /// <summary>The Dirichlet prior, u.</summary>
    internal ChainTable Prior { get; init; }

    /// <summary>The Dirichlet posterior, W, with states in the order of <see cref="StatePath"/>; unvisited ones last, except in an ensemble.</summary>
    internal ChainTable Posterior { get; init; }

    /// <summary>The probability of each frame's decoded state, from a fit that knows more than its level path and posterior tell; otherwise null.</summary>
    internal float[]? StateProbability { get; init; }

    /// <summary>The rates and lifetimes of a fit to the raw signal, which has a generator of its own; otherwise null.</summary>
    internal KineticTable? Kinetics { get; init; }

    internal ModelFamily? Family { get; init; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{Name} (K = {ModelSize})");

    List<Sojourn> IMember.Sojourns() => Sojourn.Runs(Filtered.LevelPath.Span, StatePath.Span, frame => frame * (Filtered.Trace.FrameTime ?? 1));

    IMember IMember.Renumbered(Renumbering numbers) => this with
    {
        Prior = Prior.Reordered(numbers.Order),
        Posterior = Posterior.Reordered(numbers.Order),
        StatePath = new(numbers.Apply(StatePath.Span)),
        Occupancy = numbers.Apply(Occupancy),
        Kinetics = Kinetics is null ? null : numbers.Apply(Kinetics),
    };
}
