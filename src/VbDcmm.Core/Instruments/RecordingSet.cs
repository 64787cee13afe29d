using VbDcmm.Instruments.Dwells;
using VbDcmm.Instruments.Frames;
using VbDcmm.Instruments.Photons;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Numerics;
using VbDcmm.Search;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Instruments;

/// <summary>Gathers recordings of one kind, and hands them to their instrument. This is the one place that lists the instruments.</summary>
internal sealed class RecordingSet
{
    private const int MostNamed = 10;

    private readonly List<IRecording> recordings = [];
    private readonly HashSet<object> seen = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<(int Levels, bool AtEquilibrium), IMeasurement> prepared = [];
    private TraceScreen? screen;

    public IReadOnlyList<IRecording> Recordings => recordings;

    public bool IsEmpty => recordings.Count == 0;

    public bool HasTraces => screen is not null;

    /// <summary>The number of levels, where the recordings or an earlier stage say it.</summary>
    public int? LevelCount { get; private set; }

    /// <summary>Names the recordings that <see cref="Screen"/> left out.</summary>
    public IEnumerable<string> Warnings
    {
        get
        {
            string[] names = [.. (screen?.Faults ?? []).Select(fault => fault.Subject).Order(StringComparer.Ordinal)];
            string list = string.Join(", ", names.Take(MostNamed)) + (names.Length > MostNamed ? " and more" : "");
            return names.Length == 0 ? [] : [Invariant($"{names.Length} trace(s) were left out: {list}.")];
        }
    }

    /// <summary>The numbers of levels that such recordings choose among by themselves; null if they do not.</summary>
    public static ValueList<int>? UsualLevelCounts(IRecording recording) => recording is PhotonStream ? PhotonMeasurement.UsualLevelCounts : null;

    public static RecordingSet Of(IEnumerable<IRecording> recordings)
    {
        var set = new RecordingSet();
        set.recordings.AddRange(recordings);
        set.recordings.ForEach(set.RequireSameKind);
        return set;
    }

    /// <param name="recording">Its raw signal is fitted.</param>
    /// <param name="levelCount">What an earlier stage found.</param>
    public void Add(IRecording recording, int? levelCount = null)
    {
        RequireSameKind(recording);
        if (!seen.Add(recording))
        {
            throw new VbDcmmException("RepeatedInput", recording.Name, "It came in twice, and is counted once.", "Pipe in each recording once.");
        }

        recordings.Add(recording);
        if ((levelCount ?? (recording as DwellList)?.LevelCount) is int count)
        {
            LevelCount = Math.Max(count, LevelCount ?? 0);
        }
    }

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

    /// <summary>With the number of levels that the data show, among those that the settings allow.</summary>
    public IMeasurement ForStates(EnsembleSettings settings, Workers workers, Action<string>? progress)
    {
        Screen(workers);
        return recordings[0] switch
        {
            DwellList when recordings.Cast<DwellList>().All(list => list.LevelCount < 2) =>
                throw new VbDcmmException("NoOpenings", recordings[0].Name, "It never leaves the shut level.", "Check -DeadTime, or leave it out."),
            DwellList => new DwellMeasurement([.. recordings.Cast<DwellList>()]),
            PhotonStream => PhotonMeasurement.ForStates([.. recordings.Cast<PhotonStream>()], settings, workers, progress),
            _ => CurrentMeasurement.Or(FrameMeasurement.ForStates(screen!.Usable, settings, workers, progress), settings.ToInstrument(), workers),
        };
    }

    /// <summary>With a scheme's number of levels. Schemes with the same number share it.</summary>
    public IMeasurement ForScheme(int levelCount, SchemeSettings settings)
    {
        Screen(settings.Workers);
        (int, bool AtEquilibrium) key = (levelCount, settings.FirstNode != FirstNode.Free);
        return prepared[key] = prepared.GetValueOrDefault(key) ?? recordings[0] switch
        {
            DwellList => new DwellMeasurement([.. recordings.Cast<DwellList>()]),
            PhotonStream => PhotonMeasurement.ForScheme([.. recordings.Cast<PhotonStream>()], levelCount, settings),
            _ when key.AtEquilibrium =>
                CurrentMeasurement.Or(FrameMeasurement.ForScheme(screen!.Usable, levelCount, settings), settings.Instrument, settings.Workers),
            _ => FrameMeasurement.ForScheme(screen!.Usable, levelCount, settings),
        };
    }

    /// <summary>Fits a scheme that a user has written.</summary>
    public SchemeFit Fit(KineticScheme scheme, SchemeSettings settings)
    {
        int levelCount = SchemeSettings.LevelCountOf(scheme, settings.ChannelCount);
        IMeasurement data = ForScheme(levelCount, scheme.IsConnected ? settings : settings with { FirstNode = FirstNode.Free });
        return new SchemeFitter(scheme, data, settings with { MayTurnScheme = true }).Run();
    }

    private void RequireSameKind(IRecording recording)
    {
        if (recordings.Count > 0 && recordings[0].GetType() != recording.GetType())
        {
            throw new VbDcmmException(
                "MixedInput", recording.Name, "It is of another kind than the recordings before it.", "Fit traces, dwell lists and photons apart.");
        }
    }
}
