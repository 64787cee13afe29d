using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>Traces with different variables are different conditions, even under one label.</summary>
internal static class ConditionLabels
{
    /// <summary>The traces in their order. Where one label covers several sets of variables, those are added to it.</summary>
    public static IEnumerable<TimeTrace> Apply(IReadOnlyList<TimeTrace> traces)
    {
        SchemeCondition[] all = [.. traces.Select(trace => new SchemeCondition(trace.Condition, trace.Variables)).Distinct()];
        var labels = all.ToDictionary(condition => condition, condition => condition.LabelAmong(all));
        return traces.Select(trace =>
            labels[new(trace.Condition, trace.Variables)] is var label && label != trace.Condition ? trace with { Condition = label } : trace);
    }
}
