namespace VbDcmm.Results;

/// <summary>One exponential of a mixture fitted to the dwells in one level.</summary>
public sealed record DwellComponent
{
    internal DwellComponent(DwellFit fit) => Fit = fit;

    /// <summary>The trace's name, or "Pooled".</summary>
    public string Name => Fit.Name;

    /// <summary>The trace's condition.</summary>
    public string? Condition => Fit.Condition;

    /// <summary>The level.</summary>
    public int Level => Fit.Level;

    /// <summary>The state, where dwells were cut at the switches; otherwise null.</summary>
    public int? State => Fit.State;

    /// <summary>This exponential's number, from the slowest.</summary>
    public int Component { get; internal init; }

    /// <summary>The number of exponentials in the mixture.</summary>
    public int ComponentCount { get; internal init; }

    /// <summary>The rate at which its dwells end. For a dwell list it is the apparent rate, as the histogram shows it.</summary>
    public double Rate { get; internal init; }

    /// <summary>The lower 95% limit of Rate.</summary>
    public double Lower { get; internal init; }

    /// <summary>The upper 95% limit of Rate.</summary>
    public double Upper { get; internal init; }

    /// <summary>The time constant: one over Rate.</summary>
    public double Lifetime => 1 / Rate;

    /// <summary>The lower 95% limit of Lifetime.</summary>
    public double LifetimeLower => 1 / Upper;

    /// <summary>The upper 95% limit of Lifetime.</summary>
    public double LifetimeUpper => 1 / Lower;

    /// <summary>Its share of the dwells that were seen to start.</summary>
    public double Weight { get; internal init; }

    /// <summary>The lower 95% limit of Weight.</summary>
    public double WeightLower { get; internal init; }

    /// <summary>The upper 95% limit of Weight.</summary>
    public double WeightUpper { get; internal init; }

    /// <summary>How many of the dwells that were seen to start it accounts for: Weight times their number.</summary>
    public double ExpectedCount => Weight * Fit.Lengths.Sum(kind => kind.Key.Entered ? kind.Value : 0);

    /// <summary>Its share of all the level's dwells, if the exponentials are carried on to those too short to be seen.</summary>
    public double Area { get; internal init; }

    /// <summary>The log evidence of the mixture less that of one exponential, in nats.</summary>
    public double EvidenceGain { get; internal init; }

    /// <summary>The level's dwells, censored ones included.</summary>
    public int DwellCount => Fit.DwellCount;

    /// <summary>The level's dwells that were seen to end.</summary>
    public int EventCount => Fit.EventCount;

    /// <summary>Whether no dwell ended, so that only Upper says anything.</summary>
    public bool IsUpperLimit => Fit.IsUpperLimit;

    /// <summary>The unit of Rate: "1/s", or "1/frame" for a trace with no frame time. Lifetime is in its inverse.</summary>
    public string Unit => Fit.Unit;

    /// <summary>The fit of one exponential to the same dwells, with its test.</summary>
    public DwellFit Fit { get; }

    /// <summary>The apparent rate in one of the fit's steps.</summary>
    internal double RatePerStep { get; init; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"Level {Level}, {Component} of {ComponentCount}: {Rate:G4} {Unit}");
}
