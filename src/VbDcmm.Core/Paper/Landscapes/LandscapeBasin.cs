using VbDcmm.Traces;

namespace VbDcmm.Paper.Landscapes;

/// <summary>A hidden state that molecules share: one basin of the landscape.</summary>
public sealed record LandscapeBasin
{
    internal LandscapeBasin(string? condition, int basin, string unit)
    {
        Condition = condition;
        Basin = basin;
        Unit = unit;
    }

    /// <summary>The traces' condition.</summary>
    public string? Condition { get; }

    /// <summary>The basin's number within its condition.</summary>
    public int Basin { get; }

    /// <summary>The transition that each rate stands for, such as 1>2.</summary>
    public ValueList<string> Transitions { get; internal init; } = ValueList<string>.Empty;

    /// <summary>The continuous-time rate constants of the transitions; NaN where the frames are too slow to give them.</summary>
    public ValueList<double> Rate { get; internal init; } = ValueList<double>.Empty;

    /// <summary>The transitions' probabilities over the frame time: the paper's k. Too low when dwells last only a few frames.</summary>
    public ValueList<double> ApparentRate { get; internal init; } = ValueList<double>.Empty;

    /// <summary>Where its arrows end: the geometric mean of the traces' own apparent rates.
    /// Each trace's prior pulls rare ones toward that trace's mean.</summary>
    public ValueList<double> CenterRate { get; internal init; } = ValueList<double>.Empty;

    /// <summary>The share of the time that is spent here.</summary>
    public double Occupancy { get; internal init; }

    /// <summary>-ln Occupancy, in kT. It is a free energy only at equilibrium.</summary>
    public double FreeEnergy => 0 - Math.Log(Occupancy);

    /// <summary>The mean length of a visit: one over the sum of the switch rates that leave. Null if none does.</summary>
    public double? Lifetime { get; internal init; }

    /// <summary>The traces that visit it.</summary>
    public int TraceCount { get; internal init; }

    /// <summary>The paths that touch it.</summary>
    public int PathCount { get; internal init; }

    /// <summary>The rates' unit: "1/s", or "1/frame" for traces with no frame time.</summary>
    public string Unit { get; }

    /// <summary>The lower 95% limit of Occupancy. The limits are null for basins that were made from clusters.</summary>
    public double? OccupancyLower { get; internal init; }

    /// <summary>The upper 95% limit of Occupancy.</summary>
    public double? OccupancyUpper { get; internal init; }

    /// <summary>The lower 95% limit of Lifetime.</summary>
    public double? LifetimeLower { get; internal init; }

    /// <summary>The upper 95% limit of Lifetime.</summary>
    public double? LifetimeUpper { get; internal init; }

    /// <summary>The lower 95% limit of FreeEnergy.</summary>
    public double? FreeEnergyLower => OccupancyUpper is { } share ? 0 - Math.Log(share) : null;

    /// <summary>The upper 95% limit of FreeEnergy.</summary>
    public double? FreeEnergyUpper => OccupancyLower is { } share ? 0 - Math.Log(share) : null;

    /// <summary>The lower 95% limits of Rate. This list and the next three are empty for basins that were made from clusters.</summary>
    public ValueList<double> Lower { get; internal init; } = ValueList<double>.Empty;

    /// <summary>The upper 95% limits of Rate.</summary>
    public ValueList<double> Upper { get; internal init; } = ValueList<double>.Empty;

    /// <summary>For each transition, whether it was not seen. Quote Upper then, as an upper limit, and not Rate.</summary>
    public ValueList<bool> IsUpperLimit { get; internal init; } = ValueList<bool>.Empty;

    /// <summary>For each transition, whether it is too fast to measure. Quote Lower then, as a lower limit, and not Rate.</summary>
    public ValueList<bool> IsLowerLimit { get; internal init; } = ValueList<bool>.Empty;

    /// <summary>Whether no visit was seen to end. Quote LifetimeLower then, as a lower limit, and not Lifetime.</summary>
    public bool LifetimeIsLimit { get; internal init; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"Basin {Basin}");
}
