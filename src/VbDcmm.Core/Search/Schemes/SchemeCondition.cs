using VbDcmm.Traces;

namespace VbDcmm.Search.Schemes;

/// <summary>One experimental condition of a fit.</summary>
internal sealed record SchemeCondition(string? Name, VariableSet Variables)
{
    /// <summary>Those of some recordings, in the order in which they come.</summary>
    public static SchemeCondition[] Of(IEnumerable<IRecording> recordings) =>
        [.. recordings.Select(recording => new SchemeCondition(recording.Condition, recording.Variables)).Distinct()];

    /// <summary>Its name, with its variables where that does not tell it from the others.</summary>
    public string? LabelAmong(IEnumerable<SchemeCondition> all) =>
        Variables.IsEmpty || (Name is not null && all.Count(other => other.Name == Name) == 1) ? Name
        : Name is null ? $"{Variables}"
        : $"{Name} ({Variables})";
}
