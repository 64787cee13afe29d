using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Kinetics;

/// <summary>Other kinetics, in which each condition has its own factors on the rates.</summary>
internal sealed class ConditionKinetics : IKinetics
{
    private readonly IKinetics common;
    private readonly Func<VariableSet, int> placeOf;
    private readonly string?[] factorOfStep;
    private readonly string[] factors;

    /// <param name="common">What the conditions share.</param>
    /// <param name="conditions">All different. Any other variables get no factors.</param>
    /// <param name="factorOfStep">The name of each step's factor, or null for none. Steps with one name have one factor.</param>
    public ConditionKinetics(IKinetics common, VariableSet[] conditions, string?[] factorOfStep)
        : this(common, conditions.Length, variables => Array.IndexOf(conditions, variables), factorOfStep)
    {
    }

    private ConditionKinetics(IKinetics common, int count, Func<VariableSet, int> placeOf, string?[] factorOfStep)
    {
        (this.common, this.placeOf, this.factorOfStep) = (common, placeOf, factorOfStep);
        factors = [.. factorOfStep.OfType<string>().Distinct()];
        Parameters =
        [
            .. common.Parameters,
            .. from place in Enumerable.Range(0, count)
               from factor in factors
               select new Parameter(Invariant($"condition {place}: {factor}"), 0, StateKinetics.RateWidth),
        ];
    }

    public IReadOnlyList<Node> Nodes => common.Nodes;

    public IReadOnlyList<Parameter> Parameters { get; }

    public bool StartsAtEquilibrium => common.StartsAtEquilibrium;

    /// <summary>With one set of factors for all conditions.</summary>
    public static ConditionKinetics Alike(IKinetics common, string?[] factorOfStep) => new(common, count: 1, _ => 0, factorOfStep);

    /// <summary>With a factor for each step between levels, which is the same in all states.</summary>
    public static ConditionKinetics OnTransitions(IKinetics common, VariableSet[] conditions)
    {
        string? FactorOf(Step step) => (common.Nodes[step.From].Level, common.Nodes[step.To].Level) is (int from, int to) && from != to
            ? Invariant($"{from}>{to}")
            : null;
        return new(common, conditions, [.. common.Steps(conditions[0]).Select(FactorOf)]);
    }

    public IReadOnlyList<Step> Steps(VariableSet variables)
    {
        int condition = placeOf(variables);
        int first = common.Parameters.Count + (condition * factors.Length);
        Step WithFactor(Step step, string? factor) =>
            condition < 0 || factor is null ? step : step with { Terms = [.. step.Terms, new(first + Array.IndexOf(factors, factor))] };
        return [.. common.Steps(variables).Zip(factorOfStep, WithFactor)];
    }

    public Term[] FirstTerms(int node) => common.FirstTerms(node);
}
