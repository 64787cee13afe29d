namespace VbDcmm.Results;

/// <summary>What a rate changes.</summary>
public enum RateKind
{
    /// <summary>The level, within one state.</summary>
    Transition,

    /// <summary>The hidden state.</summary>
    Switch,

    /// <summary>The level, over all states and molecules.</summary>
    Overall,
}

/// <summary>How the limits of a rate are found.</summary>
public enum IntervalMethod
{
    /// <summary>From the fit itself. For a fit to a level path, as if each frame's state were known.</summary>
    Variational,

    /// <summary>By sampling the states and the rates together, which allows for doubt about the states.</summary>
    Gibbs,

    /// <summary>By resampling the molecules, which allows for any way in which they differ.</summary>
    Bootstrap,

    /// <summary>From the scatter of the molecules, or from the fit where that is wider. It is an ensemble's own, and the one to quote.</summary>
    Molecules,
}

/// <summary>One rate constant, with its 95% interval.</summary>
public sealed record KineticRate
{
    internal KineticRate(string name, string? condition, double? frameTime)
    {
        Name = name;
        Condition = condition;
        Unit = UnitOf(frameTime);
    }

    /// <summary>The trace's name.</summary>
    public string Name { get; }

    /// <summary>The trace's condition.</summary>
    public string? Condition { get; }

    /// <summary>An overall rate, a transition between levels in one state, or a switch between states.</summary>
    public RateKind Kind { get; internal init; }

    /// <summary>The state in which a transition happens; otherwise null.</summary>
    public int? State { get; internal init; }

    /// <summary>The level of a switch that depends on it; otherwise null.</summary>
    public int? Level { get; internal init; }

    /// <summary>The level or state that is left.</summary>
    public int From { get; internal init; }

    /// <summary>The level or state that is entered.</summary>
    public int To { get; internal init; }

    /// <summary>The chance of this step from one frame to the next: the posterior mean.</summary>
    public double Probability { get; internal init; }

    /// <summary>Probability over the frame time, the paper's k or gamma. It is too low when dwells last only a few frames.</summary>
    public double ApparentRate { get; internal init; }

    /// <summary>The continuous-time rate constant. From a level path it is NaN where the frames are too slow to give one.</summary>
    public double Rate { get; internal init; }

    /// <summary>The lower 95% limit of Rate.</summary>
    public double Lower { get; internal init; }

    /// <summary>The upper 95% limit of Rate; infinite where the frames are too slow or too few to bound it.</summary>
    public double Upper { get; internal init; }

    /// <summary>How often this step is taken: on a trace's decoded path, or as an ensemble's fit expects, brief events included.</summary>
    public int EventCount { get; internal init; }

    /// <summary>"1/s", or "1/frame" for a trace with no frame time.</summary>
    public string Unit { get; }

    /// <summary>How Lower and Upper were found.</summary>
    public IntervalMethod Interval { get; internal init; }

    /// <summary>For Gibbs limits, how far the sampler's chains disagree: 1 when they agree, and poor above 1.05. Otherwise null.</summary>
    public double? RHat { get; internal init; }

    /// <summary>For Gibbs limits, how many independent samples they are worth: poor under 100. Otherwise null.</summary>
    public int? EffectiveSamples { get; internal init; }

    /// <summary>Whether the data can do without this step. Rate then comes mostly from the prior, so quote Upper, as an upper limit.</summary>
    public bool IsUpperLimit => IsUnseen ?? (EventCount == 0 && !double.IsNaN(Upper) && !IsLowerLimit);

    /// <summary>Whether the step is too fast to measure. Rate is then held down by the model, so quote Lower, as a lower limit.</summary>
    public bool IsLowerLimit { get; internal init; }

    /// <summary>What a fit says of the step; null if only a decoded path can tell.</summary>
    internal bool? IsUnseen { get; init; }

    /// <inheritdoc/>
    public override string ToString() =>
        IsUpperLimit ? FormattableString.Invariant($"{Kind} {From}>{To}: < {Upper:G2} {Unit}")
        : IsLowerLimit ? FormattableString.Invariant($"{Kind} {From}>{To}: > {Lower:G3} {Unit}")
        : FormattableString.Invariant($"{Kind} {From}>{To}: {Rate:G4} {Unit}");

    internal static string UnitOf(double? frameTime) => frameTime is null ? "1/frame" : "1/s";
}
