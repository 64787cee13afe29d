using VbDcmm.Fitting.Frames;
using VbDcmm.Instruments.Frames;
using VbDcmm.Traces;

namespace VbDcmm.Schemes;

/// <summary>Gathers the recordings for a fit of schemes. They must be of one kind.</summary>
internal sealed class SchemeInput
{
    private readonly List<IAnalysisResult> recordings = [];
    private readonly List<FrameRecord> frames = [];
    private readonly HashSet<object> seen = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<int, SchemeData> prepared = [];
    private InstrumentSearch? search;

    public bool IsEmpty => recordings.Count == 0;

    public bool HasTraces => frames.Count > 0;

    /// <summary>The number of levels, where the recordings say it.</summary>
    public int? LevelCount { get; private set; }

    public void Add(DwellList list) => Admit(list, list.LevelCount);

    public void Add(PhotonStream stream) => Admit(stream, levelCount: null);

    /// <param name="trace">Its raw signal is fitted.</param>
    /// <param name="levelCount">What an earlier stage found.</param>
    public void Add(TimeTrace trace, int? levelCount = null)
    {
        var record = new FrameRecord(trace);
        if (record.IsFlat)
        {
            throw new VbDcmmException("FlatTrace", trace.Name, "Its signal never changes.", "Leave it out, or check which column was imported.");
        }

        Admit(trace, levelCount);
        frames.Add(record);
    }

    public SchemeData DataFor(int levelCount, SchemeSettings settings) =>
        prepared.TryGetValue(levelCount, out SchemeData? known) ? known : prepared[levelCount] = recordings[0] switch
        {
            DwellList => new DwellData([.. recordings.Cast<DwellList>()]),
            PhotonStream => new PhotonData([.. recordings.Cast<PhotonStream>()], levelCount, settings.Workers),
            _ => new FrameData([.. recordings.Cast<TimeTrace>()], search ??= Search(levelCount, settings), levelCount),
        };

    private InstrumentSearch Search(int levelCount, SchemeSettings settings)
    {
        if (frames.Find(record => record.Trace.FrameTime is null) is { } untimed && frames.Exists(record => record.Trace.FrameTime is not null))
        {
            throw new VbDcmmException("MixedFrameTimes", untimed.Trace.Name, "It has no frame time, and others have.", "Give -FrameTime on import.");
        }

        return new(frames, settings.Instrument, levelCount, settings.Workers, settings.Progress);
    }

    private void Admit(IAnalysisResult recording, int? levelCount)
    {
        if (recordings.Count > 0 && recordings[0].GetType() != recording.GetType())
        {
            throw new VbDcmmException(
                "MixedInput", recording.Name, "It is of another kind than the recordings before it.", "Fit traces, dwell lists and photons apart.");
        }

        if (!seen.Add(recording))
        {
            throw new VbDcmmException("RepeatedInput", recording.Name, "It came in twice, and is counted once.", "Pipe in each recording once.");
        }

        recordings.Add(recording);
        LevelCount = levelCount is int count ? Math.Max(count, LevelCount ?? 0) : LevelCount;
    }
}
