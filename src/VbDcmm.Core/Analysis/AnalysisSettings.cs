using VbDcmm.Evidence;
using VbDcmm.Filtering;
using VbDcmm.Formats;
using VbDcmm.Landscapes;
using VbDcmm.Numerics;

namespace VbDcmm.Analysis;

/// <summary>The settings of every stage of the whole job.</summary>
internal sealed record AnalysisSettings
{
    public ImportOptions Import { get; init; } = new();

    public FilterSettings Filter { get; init; } = new();

    public EvidenceSettings Evidence { get; init; } = new();

    public ClusterSettings Clusters { get; init; } = new();

    public int Threads { get; init; } = Cores.Allotted;

    public void Check()
    {
        Traces.TimeTrace.CheckFrameTime(Import.FrameTime);
        Filter.Check();
        Evidence.Check();
        Clusters.Check();
    }
}
