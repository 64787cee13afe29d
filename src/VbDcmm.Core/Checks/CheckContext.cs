using static System.FormattableString;

namespace VbDcmm.Checks;

/// <summary>What the rows of one fit's checks have in common.</summary>
/// <param name="Name">The fit's name.</param>
/// <param name="Resolution">The time that lengths and lags count in.</param>
/// <param name="Timed">Whether that is in seconds. If not, it is in frames.</param>
internal sealed record CheckContext(string Name, double Resolution, bool Timed)
{
    public string? Condition { get; init; }

    /// <summary>What gives the model more states, as the rest of a sentence that starts with "Try".</summary>
    public string MoreStates { get; init; } = "a higher -MaxStateCount";

    /// <summary>What users call each level, if not 1, 2, 3.</summary>
    public int[]? LevelNumbers { get; init; }

    public string TimeUnit => Timed ? "s" : "frames";

    public string Time(double length) => Invariant($"{length * Resolution:G5} {TimeUnit}");

    public string Level(int level) => Invariant($"level {LevelNumbers?[level] ?? level + 1}");

    public ModelCheck Row(string check, CheckSubject subject, CheckCurve? curve, string advice) =>
        new() { Name = Name, Condition = Condition, Check = check, Subject = subject, Curve = curve, Advice = advice };
}
