using VbDcmm.Ensemble;
using VbDcmm.Evidence;
using VbDcmm.Filtering;
using VbDcmm.Formats;
using VbDcmm.Formats.Results;
using VbDcmm.Landscapes;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>The settings of every stage of the whole job.</summary>
internal sealed record AnalysisSettings
{
    /// <summary>The full path of the output folder.</summary>
    public string Folder { get; init; } = "";

    public bool Force { get; init; }

    public bool Resume { get; init; }

    public Shard? Shard { get; init; }

    public ImportOptions Import { get; init; } = new();

    public FilterSettings Filter { get; init; } = new();

    public EvidenceSettings Evidence { get; init; } = new();

    public ClusterSettings Clusters { get; init; } = new();

    /// <summary>Set to fit each condition as one ensemble, in place of each trace alone.</summary>
    public EnsembleSettings? Ensemble { get; init; }

    public int Threads { get; init; } = Cores.Allotted;

    // Variables belong to the traces, and are no setting of the run.
    public ResultHeader Header(Shard? shard) => ResultHeader.For(
        shard, ("import", Import with { Variables = null! }), ("filter", Filter), ("evidence", Evidence), ("clusters", Clusters), ("ensemble", Ensemble));

    public void Check()
    {
        TimeTrace.CheckFrameTime(Import.FrameTime);
        Filter.Check();
        Evidence.Check();
        Clusters.Check();
        Ensemble?.Check();
        if (Ensemble is not null && Shard is not null)
        {
            throw EnsembleInput.OnShard(Shard);
        }
    }
}
