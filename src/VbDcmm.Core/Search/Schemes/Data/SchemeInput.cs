using VbDcmm.Numerics;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Search.Schemes;

/// <summary>Gathers the recordings for a fit of schemes. They must be of one kind.</summary>
internal sealed class SchemeInput
{
    private readonly List<IAnalysisResult> recordings = [];
    private readonly HashSet<object> seen = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<int, SchemeData> prepared = [];
    private TraceScreen? screen;

    public bool IsEmpty => recordings.Count == 0;

    public bool HasTraces => screen is not null;

    /// <summary>The number of levels, where the recordings say it.</summary>
    public int? LevelCount { get; private set; }

    public void Add(DwellList list) => Admit(list, list.LevelCount);

    public void Add(PhotonStream stream) => Admit(stream, levelCount: null);

    /// <param name="trace">Its raw signal is fitted.</param>
    /// <param name="levelCount">What an earlier stage found.</param>
    public void Add(TimeTrace trace, int? levelCount = null) => Admit(trace, levelCount);

    /// <summary>Once all have come: leaves out the traces that cannot be fitted with the rest, and returns their faults.</summary>
    public IReadOnlyList<VbDcmmException> Screen(Workers workers)
    {
        if (screen is null && recordings is [TimeTrace, ..])
        {
            screen = new([.. recordings.Cast<TimeTrace>()], workers);
            recordings.Clear();
            recordings.AddRange(screen.Usable.Select(record => record.Trace));
        }

        return screen?.Faults ?? [];
    }

    public SchemeData DataFor(int levelCount, SchemeSettings settings)
    {
        Screen(settings.Workers);
        return prepared.TryGetValue(levelCount, out SchemeData? known) ? known : prepared[levelCount] = recordings[0] switch
        {
            DwellList => new DwellData([.. recordings.Cast<DwellList>()]),
            PhotonStream => new PhotonData([.. recordings.Cast<PhotonStream>()], levelCount, settings.Workers),
            _ => FrameData.Of(screen!, levelCount, settings),
        };
    }

    private void Admit(IAnalysisResult recording, int? levelCount)
    {
        if (recordings.Count > 0 && recordings[0].GetType() != recording.GetType())
        {
            throw new VbDcmmException(
                "MixedInput", recording.Name, "It is of another kind than the recordings before it.",
                "Fit traces, dwell lists and photons apart.");
        }

        if (!seen.Add(recording))
        {
            throw new VbDcmmException(
                "RepeatedInput", recording.Name, "It came in twice, and is counted once.", "Pipe in each recording once.");
        }

        recordings.Add(recording);
        LevelCount = levelCount is int count ? Math.Max(count, LevelCount ?? 0) : LevelCount;
    }
}
