using VbDcmm.Traces;

namespace VbDcmm.Schemes;

/// <summary>Gathers the recordings for a fit of schemes. They must be of one kind.</summary>
internal sealed class SchemeInput
{
    private readonly List<object> recordings = [];
    private readonly HashSet<object> seen = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<int, SchemeData> prepared = [];

    public bool IsEmpty => recordings.Count == 0;

    /// <summary>The number of levels, where the recordings say it.</summary>
    public int? LevelCount { get; private set; }

    public void Add(object input)
    {
        switch (input)
        {
            case DwellList list:
                Add(list, list.Name, list.LevelCount);
                break;
            case PhotonStream stream:
                Add(stream, stream.Name, levelCount: null);
                break;
            default:
                throw new VbDcmmException(
                    "WrongInput", input.GetType().Name, "It is no recording that a scheme can be fitted to.", "Pipe in traces, dwell lists or photon streams.");
        }
    }

    public SchemeData DataFor(int levelCount, SchemeSettings settings) =>
        prepared.TryGetValue(levelCount, out SchemeData? known) ? known : prepared[levelCount] = recordings[0] switch
        {
            DwellList => new DwellData([.. recordings.Cast<DwellList>()]),
            _ => new PhotonData([.. recordings.Cast<PhotonStream>()], levelCount, settings.Workers),
        };

    private void Add(object recording, string name, int? levelCount)
    {
        if (recordings.Count > 0 && recordings[0].GetType() != recording.GetType())
        {
            throw new VbDcmmException(
                "MixedInput", name, "It is of another kind than the recordings before it.", "Fit traces, dwell lists and photon streams apart.");
        }

        if (!seen.Add(recording))
        {
            throw new VbDcmmException("RepeatedInput", name, "It came in twice, and is counted once.", "Pipe in each recording once.");
        }

        recordings.Add(recording);
        LevelCount = levelCount is int count ? Math.Max(count, LevelCount ?? 0) : LevelCount;
    }
}
