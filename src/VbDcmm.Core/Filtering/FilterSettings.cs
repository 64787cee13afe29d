using VbDcmm.Traces;

namespace VbDcmm.Filtering;

/// <summary>The settings of the filter.</summary>
public sealed record FilterSettings
{
    internal const int LevelLimit = 12;

    /// <summary>The number of levels to look for: by default as many as <see cref="Levels"/> gives, or else 2.</summary>
    public int? LevelCount { get; init; }

    /// <summary>The expected means. Every trace then has these levels, numbered alike, whichever of them it visits.</summary>
    public IReadOnlyList<double>? Levels { get; init; }

    /// <summary>Whether to take the idealised path that the trace came with, and fit nothing.</summary>
    public bool UseIdealized { get; init; }

    /// <summary>The cap on passes for one fit.</summary>
    public int MaxIterations { get; init; } = 500;

    /// <summary>The fit stops when a pass gains less than this, in nats.</summary>
    public double Tolerance { get; init; } = 1e-3;

    internal int MostLevels => Levels?.Count ?? LevelCount ?? 2;

    internal void Check()
    {
        Require(LevelCount is null or (>= 1 and <= LevelLimit), "-LevelCount", $"1 to {LevelLimit}");
        Require(LevelCount is null || !UseIdealized, "-LevelCount", "no count with -UseIdealized, which takes the file's own levels");
        Require(MaxIterations >= 1, "-MaxIterations", "1 or more");
        Require(Tolerance >= 0, "-Tolerance", "0 or more");
        if (Levels is not null)
        {
            Require(Levels.Count is >= 1 and <= LevelLimit && Levels.All(double.IsFinite) && Levels.Distinct().Count() == Levels.Count, "-Level", $"1 to {LevelLimit} different numbers");
            Require(LevelCount is null || LevelCount == Levels.Count, "-LevelCount", "as many as -Level has, or leave it out");
        }
    }

    private static void Require(bool holds, string parameter, string range)
    {
        if (!holds)
        {
            throw new VbDcmmException("InvalidSetting", parameter, "The value cannot be used.", $"Give {range}.");
        }
    }
}
