using VbDcmm.Fitting;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

internal sealed partial class Stages
{
    /// <summary>The number of levels that an earlier stage found, if one did.</summary>
    public static int? KnownLevelCount(object input) => input switch
    {
        DcmmFit fit => fit.Filtered.LevelCount,
        FilteredTrace filtered => filtered.LevelCount,
        DwellList list => list.LevelCount,
        EnsembleFit ensemble => ensemble.Members.Max(KnownLevelCount),
        _ => null,
    };

    /// <summary>A new fit of the input's raw signal: by default with as many levels as it has been given, or else two.</summary>
    public DcmmFit JointFit(object input, EvidenceSettings settings, IReadOnlyList<int>? levelCounts, InstrumentOptions instrument) =>
        Note(JointScan.Run(
            Trace(input), settings, levelCounts ?? [instrument.Levels?.Count ?? Math.Max(2, KnownLevelCount(input) ?? 2)], instrument, Cancellation));
}
