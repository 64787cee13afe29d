using VbDcmm.Cleaning;
using VbDcmm.Formats;
using VbDcmm.Formats.Results;
using VbDcmm.Numerics;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>The settings of every stage of the whole job.</summary>
internal sealed record AnalysisSettings
{
    // Beside the two stages: some 4,000 usual traces. They give a rate to about 1%, and more would only cost time.
    private const long UsualSample = 4_000_000;

    // Alone: what one record of a result file holds, with two intensities and the paths.
    private const long LargestSample = 50_000_000;

    /// <summary>The full path of the output folder.</summary>
    public string Folder { get; init; } = "";

    public bool Force { get; init; }

    public bool Resume { get; init; }

    public Shard? Shard { get; init; }

    public AnalysisRoute Route { get; init; }

    public ImportOptions Import { get; init; } = new();

    /// <summary>Null for no cleaning.</summary>
    public EditSettings? Edit { get; init; }

    /// <summary>Null to keep every trace.</summary>
    public TraceSelection? Selection { get; init; }

    public FilterSettings Filter { get; init; } = new();

    public EvidenceSettings Evidence { get; init; } = new();

    public ClusterSettings Clusters { get; init; } = new();

    /// <summary>Its counts of levels are not used: they follow from <see cref="Filter"/> and the input.</summary>
    public EnsembleSettings Ensemble { get; init; } = new();

    /// <summary>An ensemble takes whole traces until it has so many frames.</summary>
    public long SampleFrames => SampleLimit ?? (Route == AnalysisRoute.Ensemble ? LargestSample : UsualSample);

    /// <summary>In place of the route's own limit.</summary>
    public long? SampleLimit { get; init; }

    public int Threads { get; init; } = Cores.Allotted;

    public bool PreparesInput => Edit is not null || Selection is not null;

    /// <summary>
    /// What resumed runs and shards must have in common. A finished ensemble is known by a key that covers its own settings,
    /// so one that is fitted beside the two stages needs no entry.
    /// </summary>
    public ResultHeader Header(Shard? shard) => ResultHeader.For(
        shard,
        ("import", Import),
        ("edit", Edit?.Expanded()),
        ("filter", Filter),
        ("evidence", Evidence),
        ("clusters", Clusters),
        ("ensemble", Route == AnalysisRoute.Ensemble ? Ensemble : null));

    public void Check()
    {
        TimeTrace.CheckFrameTime(Import.FrameTime);
        Edit?.Check();
        Filter.Check();
        Evidence.Check();
        Clusters.Check();
        Ensemble.ToInstrument().Check();
        (Ensemble with { Levels = null, FixedLevel = false, LevelCount = [2] }).Check();
        if (Route == AnalysisRoute.Ensemble)
        {
            (Ensemble with { LevelCount = [Filter.MostLevels] }).Check();
            if (Shard is not null)
            {
                throw EnsembleInput.OnShard(Shard);
            }
        }
    }
}
