using VbDcmm.Instruments;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>The recordings gathered for ensemble fits, one for each condition.</summary>
internal sealed class EnsembleInput
{
    private readonly List<IRecording> recordings = [];
    private int mostLevels = 2;

    public IReadOnlyList<IRecording> Recordings => recordings;

    /// <summary>
    /// Traces are sorted by their labels, and the rest stay as they came. Recordings of different kinds, or with different variables,
    /// are apart even under one label.
    /// </summary>
    public IEnumerable<IRecording[]> Conditions => recordings
        .GroupBy(recording => recording.GetType())
        .SelectMany(kind => ConditionLabels.Apply([.. kind]).GroupBy(recording => recording.Condition))
        .Select(condition => condition.ToArray())
        .OrderBy(condition => (condition[0] as TimeTrace)?.Condition, StringComparer.Ordinal);

    public static VbDcmmException OnShard(Shard shard) => new(
        "EnsembleOnShard", "The ensemble", $"It is fitted whole, and this is only {shard}.",
        "Run the shards without it, and fit the ensemble on their merged results.");

    /// <summary>Throws for a part of a larger input, since an ensemble of it would pass for the whole.</summary>
    public static void RequireWhole(object input)
    {
        if (Stages.OriginOf(input) is { } origin && (origin.Incomplete ?? (origin.Shard is null ? null : OnShard(origin.Shard))) is { } fault)
        {
            throw fault;
        }
    }

    /// <param name="more">Of any kinds.</param>
    /// <param name="levelCount">What an earlier stage found in them.</param>
    public void Add(IEnumerable<IRecording> more, int? levelCount = null)
    {
        recordings.AddRange(more);
        mostLevels = Math.Max(mostLevels, levelCount ?? 0);
    }

    /// <summary>The level counts to use when none is given: the instrument's own, or else the most that the input was filtered with.</summary>
    public IReadOnlyList<int> LevelCountsOf(IRecording[] condition) =>
        RecordingSet.UsualLevelCounts(condition[0]) ?? new([Math.Min(mostLevels, EnsembleSettings.LevelLimit)]);
}
