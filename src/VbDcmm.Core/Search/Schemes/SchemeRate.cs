using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.Search.Schemes;

/// <summary>The rate constant of one step of a fitted scheme under one condition, with its 95% interval.</summary>
public sealed record SchemeRate
{
    internal SchemeRate(string name, string from, string to, string unit) => (Name, From, To, Unit) = (name, from, to, unit);

    /// <summary>The scheme's name.</summary>
    public string Name { get; }

    /// <summary>The condition's label, or else its variables.</summary>
    public string? Condition { get; internal init; }

    /// <summary>The condition's variables.</summary>
    public VariableSet Variables { get; internal init; } = VariableSet.Empty;

    /// <summary>A transition changes the level. A switch is a step between nodes that look alike.</summary>
    public RateKind Kind { get; internal init; }

    /// <summary>The node that is left.</summary>
    public string From { get; }

    /// <summary>The node that is entered.</summary>
    public string To { get; }

    /// <summary>The rate constant, with the condition's variables in it.</summary>
    public double Rate { get; internal init; }

    /// <summary>The lower 95% limit; 0 if the rate is not determined.</summary>
    public double Lower { get; internal init; }

    /// <summary>The upper 95% limit; infinite if the data set none.</summary>
    public double Upper { get; internal init; }

    /// <summary>The rate that this condition measures by itself, without the scheme's law. Null if it does not determine one.</summary>
    public double? MeasuredRate { get; internal init; }

    /// <summary>The lower 95% limit of MeasuredRate.</summary>
    public double? MeasuredLower { get; internal init; }

    /// <summary>The upper 95% limit of MeasuredRate.</summary>
    public double? MeasuredUpper { get; internal init; }

    /// <summary>False if the data leave it open. Rate then comes from the prior, and is not to be quoted.</summary>
    public bool Determined => double.IsFinite(Upper) && !IsUpperLimit;

    /// <summary>Whether the data can do without this step. It is then not determined, but Upper holds.</summary>
    public bool IsUpperLimit => Lower == 0 && Upper is > 0 and < double.PositiveInfinity;

    /// <summary>"1/s", or "1/frame" for traces with no frame time.</summary>
    public string Unit { get; }

    /// <summary>How Lower and Upper were found.</summary>
    public IntervalMethod Interval { get; internal init; }

    /// <inheritdoc/>
    public override string ToString() =>
        Determined ? FormattableString.Invariant($"{From} > {To}: {Rate:G4} {Unit}")
        : IsUpperLimit ? FormattableString.Invariant($"{From} > {To}: < {Upper:G2} {Unit}")
        : $"{From} > {To} undetermined";
}
