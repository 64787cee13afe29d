using VbDcmm.Fitting;
using VbDcmm.Traces;

namespace VbDcmm.Results.Molecules;

/// <summary>The settings of the filter.</summary>
internal sealed record FilterSettings
{
    internal const int LevelLimit = 12;

    /// <summary>The most levels to look for: by default as many as <see cref="Levels"/> gives, or else 2.</summary>
    public int? LevelCount { get; init; }

    /// <summary>The low end of a range of counts. A trace that supports fewer gets fewer, with a warning. By default it is the high end.</summary>
    public int? MinLevelCount { get; init; }

    /// <summary>What a frame records: by default an instant for up to two levels, and otherwise whichever the evidence favours.</summary>
    public Exposure? Exposure { get; init; }

    /// <summary>The kind of noise: by default white, unless the trace shows that it is not.</summary>
    public NoiseModel NoiseModel { get; init; }

    /// <summary>Whether the levels drift: by default they do not, unless the trace shows that they do.</summary>
    public BaselineModel Baseline { get; init; }

    /// <summary>The frequency of mains hum in Hz, or 0 for none. By default 50 and 60 are looked for.</summary>
    public double? Hum { get; init; }

    /// <summary>The expected means. Every trace then has these levels, numbered alike, whichever of them it visits.</summary>
    public IReadOnlyList<double>? Levels { get; init; }

    /// <summary>Whether to take the idealised path that the trace came with, and fit nothing.</summary>
    public bool UseIdealized { get; init; }

    /// <summary>The cap on passes for one fit with white noise.</summary>
    public int MaxIterations { get; init; } = 500;

    /// <summary>A fit with white noise stops when a pass gains less than this, in nats.</summary>
    public double Tolerance { get; init; } = 1e-3;

    /// <summary>White noise on fixed levels, whatever the trace shows.</summary>
    internal static FilterSettings White { get; } = new() { NoiseModel = NoiseModel.White, Baseline = BaselineModel.Fixed, Hum = 0 };

    internal int MostLevels => Levels?.Count ?? LevelCount ?? 2;

    internal int FewestLevels => MinLevelCount ?? MostLevels;

    internal Exposure ChosenExposure => Exposure ?? (MostLevels <= 2 ? Fitting.Exposure.Instant : Fitting.Exposure.Auto);

    internal InstrumentOptions Instrument =>
        new(NoiseModel, Baseline, Hum, Averaged: Exposure is null or Fitting.Exposure.Auto ? null : Exposure == Fitting.Exposure.Averaged);

    /// <summary>These settings with the rising counts that -LevelCount gave, if it gave any.</summary>
    internal FilterSettings WithCounts(int[]? counts)
    {
        Require(counts is null || counts[^1] - counts[0] == counts.Length - 1, "-LevelCount", "one count, or a range with no gaps such as 1..5");
        return this with { LevelCount = counts?[^1], MinLevelCount = counts is { Length: > 1 } ? counts[0] : null };
    }

    internal void Check()
    {
        Require(LevelCount is null or (>= 1 and <= LevelLimit), "-LevelCount", $"1 to {LevelLimit}");
        Require(LevelCount is null || !UseIdealized, "-LevelCount", "no count with -UseIdealized, which takes the file's own levels");
        Require(MinLevelCount is null || (MinLevelCount >= 1 && MinLevelCount <= MostLevels), "-LevelCount", $"a range within 1 to {LevelLimit}");
        Require(Exposure is null || (Enum.IsDefined(Exposure.Value) && !UseIdealized), "-Exposure",
            "Auto, Instant or Averaged, and none with -UseIdealized, which fits nothing");
        Instrument.Check();
        Require(!UseIdealized || !Instrument.AsksForParts, "-UseIdealized", "no -NoiseModel, -Baseline or -Hum with it, since it fits nothing");
        Require(MaxIterations >= 1, "-MaxIterations", "1 or more");
        Require(Tolerance >= 0, "-Tolerance", "0 or more");
        if (Levels is not null)
        {
            Require(Levels.Count is >= 1 and <= LevelLimit && Levels.All(double.IsFinite) && Levels.Distinct().Count() == Levels.Count,
                "-Level", $"1 to {LevelLimit} different numbers");
            Require(MostLevels == (LevelCount ?? MostLevels) && FewestLevels == MostLevels, "-LevelCount", "as many as -Level has, or leave it out");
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
