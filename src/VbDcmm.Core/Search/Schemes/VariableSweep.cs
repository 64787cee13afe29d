using VbDcmm.Kinetics.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Search.Schemes;

/// <summary>One variable of a fitted scheme, with the others held at the values under which it was varied most.</summary>
internal sealed class VariableSweep(SchemeFit fit, string variable)
{
    private VariableSet? held;

    public KineticScheme Scheme => fit.Scheme;

    public string Variable => variable;

    /// <summary>Its different values in all the conditions, rising.</summary>
    public double[] Values { get; } = [.. fit.Conditions.Select(condition => condition.Variables[variable]).Distinct().Order()];

    /// <summary>The scheme's other variables.</summary>
    public VariableSet Held => held ??= fit.Conditions
        .GroupBy(condition => OthersOf(condition.Variables), condition => condition.Variables[variable])
        .OrderByDescending(values => values.Distinct().Count())
        .ThenBy(values => values.Key.ToString(), StringComparer.Ordinal)
        .First().Key;

    public VariableSet At(double value) => Held.With(new([new(variable, value)]));

    public bool PassesThrough(VariableSet condition) => OthersOf(condition).Equals(Held);

    public bool IsIn(SchemeStep step) => step.Terms.Any(term => PowerIn(term) != 0);

    /// <summary>Whether the rate has a power of it as a factor.</summary>
    public bool IsFactorIn(SchemeStep step) => step.Terms.Any(term => term.IsLogarithm && PowerIn(term) != 0);

    public bool HasOtherFactor(SchemeStep step) => step.Terms.Any(term => term.IsLogarithm && PowerIn(term) == 0);

    public bool IsProportionalIn(SchemeStep step) =>
        step.Terms.Where(term => PowerIn(term) != 0).ToArray() is var own && own.All(term => term.IsLogarithm) && own.Sum(term => term.Coefficient) == 1;

    /// <summary>Whether the rate has its inverse within exp.</summary>
    public bool IsInverseIn(SchemeStep step) => step.Terms.Any(term => !term.IsLogarithm && PowerIn(term) == -1);

    private bool IsIt(string name) => name.Equals(variable, StringComparison.OrdinalIgnoreCase);

    private double PowerIn(LogTerm term) => term.Powers.Where(entry => IsIt(entry.Name)).Sum(entry => entry.Power);

    private VariableSet OthersOf(VariableSet condition) =>
        new(Scheme.Variables.Where(name => !IsIt(name)).Select(name => KeyValuePair.Create(name, condition[name])));
}
