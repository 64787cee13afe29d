using VbDcmm.Fitting;
using VbDcmm.Markov;

namespace VbDcmm.Search.States;

/// <summary>One model that was tried on an ensemble, and its evidence.</summary>
public sealed record EnsembleModel
{
    internal EnsembleModel()
    {
    }

    /// <summary>The traces' condition.</summary>
    public string? Condition { get; internal init; }

    /// <summary>The number of states that last, K.</summary>
    public int StateCount { get; internal init; }

    /// <summary>The number of all its states, the brief ones included.</summary>
    public int SubStateCount { get; internal init; }

    /// <summary>The number of levels, N.</summary>
    public int LevelCount { get; internal init; }

    /// <summary>Whether frames are instants or means.</summary>
    public Exposure Exposure { get; internal init; }

    /// <summary>How switches depend on the level.</summary>
    public SwitchingModel Switching { get; internal init; }

    /// <summary>Whether molecules share their rates.</summary>
    public RateModel RateModel { get; internal init; }

    /// <summary>The log evidence, in nats. Only differences within one ensemble mean anything.</summary>
    public double Evidence { get; internal init; }

    /// <summary>Whether this is the model that the fit reports.</summary>
    public bool Chosen { get; internal init; }

    /// <summary>Why it was not chosen, where its evidence does not say; otherwise null.</summary>
    public string? PassedOver { get; internal init; }

    /// <summary>Why its fit stopped.</summary>
    public StopReason StopReason { get; internal init; }

    /// <summary>Whether traces begin in each state and level as often as they are there later. If not, those chances are fitted.</summary>
    public bool StartsAtEquilibrium { get; internal init; }

    /// <inheritdoc/>
    public override string ToString() =>
        FormattableString.Invariant($"K = {StateCount}, N = {LevelCount}, {Exposure}, {Switching} switching, {RateModel} rates")
        + (SubStateCount > StateCount ? FormattableString.Invariant($", {SubStateCount} sub-states") : "")
        + (StartsAtEquilibrium ? "" : ", free start");
}
