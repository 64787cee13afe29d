using VbDcmm.Traces;

namespace VbDcmm.Schemes;

/// <summary>Gathers the recordings for a fit of schemes. They must be of one kind.</summary>
internal sealed class SchemeInput
{
    private readonly List<DwellList> lists = [];

    public bool IsEmpty => lists.Count == 0;

    /// <summary>The number of levels, where the recordings say it.</summary>
    public int? LevelCount => lists.Count > 0 ? lists.Max(list => list.LevelCount) : null;

    public void Add(object input) => lists.Add(input as DwellList ?? throw new VbDcmmException(
        "WrongInput", input.GetType().Name, "It is no recording that a scheme can be fitted to.", "Pipe in dwell lists."));

    public SchemeData DataFor(int levelCount, SchemeSettings settings) => new DwellData(lists);
}
