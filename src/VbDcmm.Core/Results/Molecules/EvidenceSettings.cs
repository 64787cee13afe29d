using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Results.Molecules;

/// <summary>How each frame is given a state.</summary>
public enum StateDecoder
{
    /// <summary>The single most probable path, as in the paper.</summary>
    Viterbi,

    /// <summary>Each step's most probable state, which gets more frames right.</summary>
    Posterior,
}

/// <summary>The settings of an evidence scan.</summary>
internal sealed record EvidenceSettings
{
    internal const int StateLimit = 8;

    /// <summary>The smallest K to try.</summary>
    public int MinStateCount { get; init; } = 1;

    /// <summary>The largest K to try, at most 8.</summary>
    public int MaxStateCount { get; init; } = 5;

    /// <summary>Random starts for each K.</summary>
    public int Restarts { get; init; } = 20;

    /// <summary>The prior on A's diagonal: the frames expected between switches.</summary>
    public double StayPrior { get; init; } = 1000;

    /// <summary>The prior off A's diagonal.</summary>
    public double SwitchPrior { get; init; } = 1;

    /// <summary>The prior on the first state.</summary>
    public double InitialPrior { get; init; } = 1;

    /// <summary>The weight of the prior on B, which is centred on the trace's own transition counts: about this many transitions.</summary>
    public double TransitionPrior { get; init; } = 1;

    /// <summary>The prior on B's diagonal, in place of the one from the trace's own counts.</summary>
    public double? DwellPrior { get; init; }

    /// <summary>A start stops when a pass gains less than this, in nats.</summary>
    public double Tolerance { get; init; } = 1e-3;

    /// <summary>The cap on passes for one start.</summary>
    public int MaxIterations { get; init; } = 300;

    /// <summary>How each frame is given a state.</summary>
    public StateDecoder Decoder { get; init; }

    /// <summary>The seed of the random starts.</summary>
    public int Seed { get; init; } = SeededRandom.DefaultSeed;

    internal void Check()
    {
        Setting.Require(MaxStateCount is >= 1 and <= StateLimit, nameof(MaxStateCount), "1 to 8");
        Setting.Require(MinStateCount >= 1 && MinStateCount <= MaxStateCount, nameof(MinStateCount), "1 to -MaxStateCount");
        Setting.Require(Restarts >= 1, nameof(Restarts), "1 or more");
        Setting.Require(MaxIterations >= 2, nameof(MaxIterations), "2 or more, since the first bound comes at the second pass");
        Setting.Require(Tolerance >= 0, nameof(Tolerance), "0 or more");
        RequirePrior(StayPrior, nameof(StayPrior));
        RequirePrior(SwitchPrior, nameof(SwitchPrior));
        RequirePrior(InitialPrior, nameof(InitialPrior));
        RequirePrior(TransitionPrior, nameof(TransitionPrior));
        RequirePrior(DwellPrior ?? 1, nameof(DwellPrior));
    }

    // Below this range exp(digamma) underflows in products; above it the bound loses digits.
    private static void RequirePrior(double value, string name) => Setting.Require(value is >= 0.01 and <= 1e9, name, "0.01 to 1e9");
}
