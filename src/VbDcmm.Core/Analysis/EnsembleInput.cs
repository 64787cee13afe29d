using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>The traces gathered for ensemble fits, one for each condition.</summary>
internal sealed class EnsembleInput
{
    private readonly List<TimeTrace> traces = [];
    private int mostLevels = 2;

    /// <summary>The level count to use when none is given: the most that the input was filtered with.</summary>
    public int[] LevelCount => [Math.Min(mostLevels, EnsembleSettings.LevelLimit)];

    public IEnumerable<IGrouping<string?, TimeTrace>> Conditions =>
        ConditionLabels.Apply(traces).GroupBy(trace => trace.Condition).OrderBy(group => group.Key, StringComparer.Ordinal);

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

    public void Add(object input)
    {
        foreach (object item in input is EnsembleFit ensemble ? ensemble.Fits : (IEnumerable<object>)[input])
        {
            traces.Add(Stages.Trace(item));
            mostLevels = Math.Max(mostLevels, Stages.KnownLevelCount(item) ?? 0);
        }
    }
}
