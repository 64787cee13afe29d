using VbDcmm.Fitting;
using VbDcmm.Instruments;
using VbDcmm.Numerics;
using VbDcmm.Search;
using VbDcmm.Search.Conditions;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static System.FormattableString;
using static VbDcmm.Search.Conditions.ComparisonDoubts;

namespace VbDcmm.Analysis;

/// <summary>Gathers the recordings or the ensemble of each condition, fits those that need it, and compares them.</summary>
/// <param name="workers">The threads.</param>
/// <param name="progress">Is told what is being fitted.</param>
/// <param name="leftOut">Is given the fault of a recording or a condition that cannot be compared. The others go on.</param>
internal sealed class ConditionInput(Workers workers, Action<string>? progress, Action<VbDcmmException> leftOut)
{
    private readonly List<Entry> entries = [];
    private int mostLevels = 2;

    /// <summary>Null for the first condition.</summary>
    public string? Reference { get; init; }

    /// <summary>Null for what each condition chooses.</summary>
    public int? StateCount { get; init; }

    /// <summary>Null for the most that the input has been given, or else 2.</summary>
    public int? LevelCount { get; init; }

    /// <summary>Null for what an ensemble was given, or else the defaults.</summary>
    public InstrumentOptions? Instrument { get; init; }

    /// <summary>The conditions that were fitted here, so that the user has not seen their warnings.</summary>
    public HashSet<string?> Made { get; } = [];

    /// <exception cref="VbDcmmException">Its condition already has an ensemble.</exception>
    public void Add(IRecording recording, int? levelCount = null) => Add(recording.Name, [recording], levelCount, ensemble: null);

    /// <exception cref="VbDcmmException">Its condition has already come in.</exception>
    public void Add(EnsembleFit ensemble) => Add(ensemble.Name, [.. ensemble.Members.Select(member => member.Recording)], ensemble.LevelCount, ensemble);

    /// <exception cref="VbDcmmException">There is no such reference, it cannot be fitted, or nothing is left to compare with it.</exception>
    public ConditionComparison Compare()
    {
        RequireTwo(entries.Count);
        SchemeCondition[] all = [.. entries.Select(entry => entry.Key)];
        entries.ForEach(entry => entry.Label = entry.Key.LabelAmong(all));
        Entry basis = Reference is null ? entries[0] : Find(Reference);
        basis.Fit = FitOf(basis);
        foreach (Entry entry in entries.Where(entry => entry != basis))
        {
            try
            {
                RequireAlike(entry, basis);
                entry.Fit = FitOf(entry);
                RequireLikeUnits(entry, basis);
            }
            catch (VbDcmmException fault)
            {
                entry.Fit = null;
                leftOut(fault);
            }
        }

        List<Entry> fitted = entries.FindAll(entry => entry.Fit is not null);
        RequireTwo(fitted.Count);
        TimeStatesAlike(fitted.FindAll(entry => entry.Fit!.StateCount == basis.Fit.StateCount));
        progress?.Invoke("Fitting the conditions together");
        ComparedCondition?[] conditions = new Series(Measure, workers).Fit([.. fitted.Select(entry => (entry.Label, entry.Fit!))], fitted.IndexOf(basis));
        ComparedCondition wanted = conditions[fitted.IndexOf(basis)] ?? throw OneLevel(basis);
        fitted.Where((_, place) => conditions[place] is null).Select(OneLevel).ToList().ForEach(leftOut);
        ComparedCondition[] kept = [.. conditions.OfType<ComparedCondition>()];
        RequireTwo(kept.Length);
        return new(kept, Array.IndexOf(kept, wanted));
    }

    private static void RequireTwo(int count)
    {
        if (count < 2)
        {
            throw new VbDcmmException(
                "TooFewConditions",
                "The comparison",
                Invariant($"It needs two conditions, and has {count}."),
                "Import the files of each condition with their own -Condition, and pipe them in together.");
        }
    }

    private static void RequireAlike(Entry entry, Entry basis)
    {
        if (entry.Recordings[0].GetType() != basis.Recordings[0].GetType())
        {
            throw new VbDcmmException(
                "MixedInput", entry.Name, $"Its recordings are of another kind than those of {Label(basis.Label)}.",
                "Compare traces, dwell lists and photons apart.");
        }
    }

    private static void RequireLikeUnits(Entry entry, Entry basis)
    {
        if (entry.Fit!.Members[0].Recording.IsTimed != basis.Fit!.Members[0].Recording.IsTimed)
        {
            throw new VbDcmmException(
                "UnitsDiffer", entry.Name, $"Its rates and those of {Label(basis.Label)} have different units.",
                "Give -FrameTime, or for photons -TickTime, on every import.");
        }
    }

    private static VbDcmmException OneLevel(Entry entry) => new(
        "OneLevel", entry.Name, "Its signal stays on one level, which is none of the other conditions', so it has no rates.", "Leave this condition out.");

    private void Add(string name, List<IRecording> recordings, int? levelCount, EnsembleFit? ensemble)
    {
        var key = new SchemeCondition(recordings[0].Condition, recordings[0].Variables);
        Entry? known = entries.FindLast(entry => entry.Key == key);
        if (known is null)
        {
            entries.Add(new(key, recordings, ensemble));
        }
        else if (ensemble is null && known.Given is null)
        {
            known.Recordings.AddRange(recordings);
        }
        else
        {
            throw new VbDcmmException(
                "RepeatedCondition",
                name,
                "Its condition has already come in, and an ensemble cannot be added to.",
                "Give each condition its own -Condition on import. To pool several ensembles, pipe in their Fits.");
        }

        mostLevels = Math.Max(mostLevels, levelCount ?? 0);
    }

    private Entry Find(string reference) =>
        entries.Find(entry => entry.Label == reference)
        ?? entries.Find(entry => string.Equals(entry.Label, reference, StringComparison.OrdinalIgnoreCase))
        ?? throw new VbDcmmException(
            "UnknownReference",
            "-Reference",
            $"No condition is called '{reference}'.",
            $"Give one of {string.Join(", ", entries.Where(entry => entry.Label is not null).Select(entry => $"'{entry.Label}'"))}.");

    /// <summary>An ensemble is used as it came, unless something else is asked for.</summary>
    private EnsembleFit FitOf(Entry entry)
    {
        EnsembleFit? given = entry.Given;
        int levelCount = LevelCount ?? Instrument?.Levels?.Count ?? given?.LevelCount ?? Math.Min(mostLevels, EnsembleSettings.LevelLimit);
        if (given is not null && Instrument is null && given.StateCount == (StateCount ?? given.StateCount) && given.LevelCount == levelCount)
        {
            return given;
        }

        EnsembleSettings settings = (given?.Settings ?? new()) with { LevelCount = [levelCount] };
        settings = Instrument is null ? settings : settings with
        {
            Levels = Instrument.Levels,
            FixedLevel = Instrument.FixedLevel,
            Resolution = Instrument.Resolution,
            NoiseModel = Instrument.NoiseModel,
            Baseline = Instrument.Baseline,
            Hum = Instrument.Hum,
        };
        EnsembleFit fit = Run(entry, StateCount is int count ? settings with { MinStateCount = count, MaxStateCount = count } : settings);
        return fit.StateCount == (StateCount ?? fit.StateCount) || fit.LevelCount == 1 ? fit : throw new VbDcmmException(
            "TooManyStates", fit.Name, Invariant($"It cannot be fitted with {StateCount} states."), "Give a lower -StateCount.");
    }

    /// <summary>A bin changes the rates, so states that could be paired are fitted again in the longest bin that any of them needs.</summary>
    private void TimeStatesAlike(List<Entry> withLikeStates)
    {
        double? longest = withLikeStates.Max(entry => entry.Fit!.Resolution);
        List<Entry> timed = withLikeStates.FindAll(entry => Made.Contains(entry.Label) && entry.Fit is { StateCount: > 1, Resolution: not null });
        if (timed.TrueForAll(entry => ConditionComparison.AreAlike(entry.Fit!.Resolution, longest)))
        {
            return;
        }

        foreach (Entry entry in timed)
        {
            EnsembleFit fit = entry.Fit!;
            entry.Fit = Run(entry, fit.Settings with { Resolution = longest, MinStateCount = fit.StateCount, MaxStateCount = fit.StateCount });
        }
    }

    private EnsembleFit Run(Entry entry, EnsembleSettings settings) => EnsembleAnalysis.Run(
        entry.Recordings.Select(recording => ConditionLabels.With(recording, entry.Label)),
        settings,
        workers.Threads,
        status => progress?.Invoke($"{entry.Name}: {status}"),
        Made.Add(entry.Label) ? leftOut : null,
        workers.Cancellation);

    private IMeasurement Measure(IEnumerable<IRecording> recordings, int levelCount, InstrumentOptions options, bool atEquilibrium) =>
        RecordingSet.Of(recordings)
            .ForScheme(levelCount, new() { Instrument = options, FirstNode = atEquilibrium ? FirstNode.Equilibrium : FirstNode.Free, Workers = workers });

    private sealed class Entry(SchemeCondition key, List<IRecording> recordings, EnsembleFit? given)
    {
        public SchemeCondition Key => key;

        public List<IRecording> Recordings => recordings;

        public EnsembleFit? Given => given;

        /// <summary>Known once all have come in.</summary>
        public string? Label { get; set; }

        public EnsembleFit? Fit { get; set; }

        public string Name => EnsembleFit.NameOf(Label);
    }
}
