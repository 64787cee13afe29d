using VbDcmm.Results;

namespace VbDcmm.Search.Conditions;

/// <summary>One rate, lifetime or occupancy under one condition, over the same under the reference.</summary>
public sealed record ConditionRatio
{
    internal ConditionRatio()
    {
    }

    /// <summary>The condition that is compared.</summary>
    public string? Condition { get; internal init; }

    /// <summary>The condition that it is compared with.</summary>
    public string? Reference { get; internal init; }

    /// <summary>
    /// OverallRate (between levels, over all states), TimeOnLevel (a share of the time), Transition (a rate between levels in one state),
    /// Switch (a rate between states), Lifetime or Occupancy (of a state).
    /// </summary>
    public string Quantity => !IsOverall ? Key.Kind.ToString() : Key.Kind == QuantityKind.Transition ? "OverallRate" : "TimeOnLevel";

    /// <summary>The state, numbered as in the reference; null for a switch, an overall rate and the time on a level.</summary>
    public int? State => IsOverall || Key.Kind == QuantityKind.Switch ? null : Key.State + 1;

    /// <summary>The level that is left or timed, or the state that a switch leaves. It is numbered as in the reference.</summary>
    public int? From => Key.Kind == QuantityKind.Switch ? Key.State + 1 : Key.Level + 1;

    /// <summary>The level or state that is entered.</summary>
    public int? To => Key.To + 1;

    /// <summary>The signal of the level From under this condition; null where From is no level.</summary>
    public double? FromLevel { get; internal init; }

    /// <summary>The signal of the level To under this condition; null where To is no level.</summary>
    public double? ToLevel { get; internal init; }

    /// <summary>Value over ReferenceValue.</summary>
    public double Ratio => Value / ReferenceValue;

    /// <summary>The lower 95% limit of the ratio.</summary>
    public double Lower { get; internal init; }

    /// <summary>The upper 95% limit of the ratio.</summary>
    public double Upper { get; internal init; }

    /// <summary>Whether only Upper holds, because a step is not seen or is too fast to measure.</summary>
    public bool IsUpperLimit => Lower == 0;

    /// <summary>Whether only Lower holds, for the same reasons.</summary>
    public bool IsLowerLimit => double.IsPositiveInfinity(Upper);

    /// <summary>The chance of a ratio so far from 1 if the conditions do not differ; NaN for a limit. It is not corrected for the number of rows.</summary>
    public double PValue { get; internal init; }

    /// <summary>The quantity under this condition.</summary>
    public double Value => Own.Value;

    /// <summary>The quantity under the reference.</summary>
    public double ReferenceValue => OfReference.Value;

    /// <summary>The unit of the two values; empty for an occupancy.</summary>
    public string Unit { get; internal init; } = "";

    /// <summary>What the limits allow for. If the two conditions differ in this, it is the lesser.</summary>
    public ErrorSource ErrorSource { get; internal init; }

    /// <summary>Those of Welch's t test.</summary>
    public double DegreesOfFreedom { get; internal init; }

    /// <summary>False if either value rests on fewer than about four events, or is too fast to measure. The ratio is then a guess.</summary>
    public bool Determined { get; internal init; }

    internal QuantityKey Key { get; init; }

    internal bool IsOverall => Key.State == OverallFit.AllStates;

    /// <summary>The value, with limits that allow for what the ratio's do.</summary>
    internal Bounded Own { get; init; }

    internal Bounded OfReference { get; init; }

    /// <summary>The places of the two conditions in the input, from 0.</summary>
    internal (int Own, int Reference) Places { get; init; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{Quantity}: {Ratio:G3} ({Lower:G3} to {Upper:G3})");
}
