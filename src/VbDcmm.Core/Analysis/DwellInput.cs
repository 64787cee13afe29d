using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>The dwell lists gathered for ensemble fits, one for each condition.</summary>
internal sealed class DwellInput
{
    private readonly List<DwellList> lists = [];

    public bool IsEmpty => lists.Count == 0;

    /// <summary>In the order in which they came. Lists with different variables are different conditions, even under one label.</summary>
    public IEnumerable<IGrouping<string?, DwellList>> Conditions => ConditionLabels.Apply(lists).GroupBy(list => list.Condition);

    /// <summary>The lists within a result of any stage; empty for all other input.</summary>
    public static DwellList[] ListsOf(object input) => input switch
    {
        DwellList list => [list],
        MoleculeFit { Recording: DwellList list } => [list],
        EnsembleFit ensemble => [.. ensemble.Molecules.SelectMany(ListsOf)],
        _ => [],
    };

    public void Add(IEnumerable<DwellList> more) => lists.AddRange(more);
}
