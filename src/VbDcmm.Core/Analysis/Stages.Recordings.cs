using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

internal sealed partial class Stages
{
    /// <summary>The lists within a result of any stage; empty for all other input.</summary>
    public static DwellList[] DwellLists(object input) => input switch
    {
        DwellList list => [list],
        MoleculeFit { Recording: DwellList list } => [list],
        EnsembleFit ensemble => [.. ensemble.Molecules.SelectMany(DwellLists)],
        _ => [],
    };

    /// <summary>What a fit is to take of any input: a recording for each molecule.</summary>
    public IReadOnlyList<IRecording> Recordings(object input) => input switch
    {
        EnsembleFit ensemble => [.. ensemble.Members.Select(member => member.Recording)],
        IMember member => [member.Recording],
        PhotonStream => Molecules(input),
        IRecording recording => [recording],
        _ => [Trace(input)],
    };
}
