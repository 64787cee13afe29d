using VbDcmm.Kinetics;
using VbDcmm.Traces;

namespace VbDcmm.Schemes;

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

    /// <summary>The upper 95% limit; infinite if the rate is not determined.</summary>
    public double Upper { get; internal init; }

    /// <summary>False if the data leave it open. Rate then comes from the prior, and is not to be quoted.</summary>
    public bool Determined => double.IsFinite(Upper);

    /// <summary>"1/s", or "1/frame" for traces with no frame time.</summary>
    public string Unit { get; }

    /// <summary>How Lower and Upper were found.</summary>
    public IntervalMethod Interval { get; internal init; }

    /// <inheritdoc/>
    public override string ToString() =>
        Determined ? FormattableString.Invariant($"{From} > {To}: {Rate:G4} {Unit}") : $"{From} > {To} undetermined";

    /// <summary>Each step under each condition. Two routes between the same nodes make one row.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="limitsOf">The limits of the logarithm of some steps' summed rate; by default from the curvature.</param>
    internal static SchemeRate[] List(SchemeFit fit, Func<IEnumerable<SchemeStep>, VariableSet, Limits>? limitsOf = null) =>
    [
        .. from condition in fit.Conditions
           from steps in fit.Scheme.Arrows.GroupBy(step => (step.From, step.To))
           let limits = (limitsOf ?? fit.Estimate.OfRate)(steps, condition.Variables)
           select new SchemeRate(fit.Name, fit.Scheme.Nodes[steps.Key.From], fit.Scheme.Nodes[steps.Key.To], fit.Unit)
           {
               Condition = condition.LabelAmong(fit.Conditions),
               Variables = condition.Variables,
               Kind = fit.Scheme.NodeLevels[steps.Key.From] == fit.Scheme.NodeLevels[steps.Key.To] ? RateKind.Switch : RateKind.Transition,
               Rate = Math.Exp(limits.Value),
               Lower = Math.Exp(limits.Lower),
               Upper = Math.Exp(limits.Upper),
           },
    ];
}
