using VbDcmm.Numerics;
using static System.FormattableString;

namespace VbDcmm.Checks;

/// <summary>What the rows of one fit's checks have in common.</summary>
/// <param name="Name">The fit's name.</param>
/// <param name="Resolution">The time that lengths and lags count in.</param>
/// <param name="Timed">Whether that is in seconds. If not, it is in frames.</param>
internal sealed record CheckContext(string Name, double Resolution, bool Timed)
{
    public string? Condition { get; init; }

    /// <summary>Of the copies.</summary>
    public int Seed { get; init; } = SeededRandom.DefaultSeed;

    public Workers Workers { get; init; } = new(1);

    /// <summary>What gives the model more states, as the rest of a sentence that starts with "Try".</summary>
    public string MoreStates { get; init; } = "a higher -MaxStateCount";

    /// <summary>What users call each level, if not 1, 2, 3.</summary>
    public int[]? LevelNumbers { get; init; }

    public string TimeUnit => Timed ? "s" : "frames";

    /// <summary>Some statistics of the data, followed by the same of each simulated copy.</summary>
    /// <param name="copyCount">See <see cref="Excerpt.CopyCount"/>.</param>
    /// <param name="tally">Of a copy that it makes from the random numbers, or without them of the data.</param>
    public T[] Tally<T>(int copyCount, Func<SeededRandom?, T> tally) => Workers.Map(1 + copyCount, copy => tally(copy == 0 ? null : new(Seed, copy)));

    public string Time(double length) => Invariant($"{length * Resolution:G5} {TimeUnit}");

    public string Level(int level) => Invariant($"level {LevelNumbers?[level] ?? level + 1}");

    public ModelCheck Row(string check, CheckSubject subject, CheckCurve? curve, string advice) =>
        new() { Name = Name, Condition = Condition, Check = check, Subject = subject, Curve = curve, Advice = advice };
}
