using VbDcmm.Search.Conditions;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Analysis;

/// <summary>Gathers the traces or the ensemble of each condition, and fits those that need it.</summary>
/// <param name="fit">Fits the traces of one condition.</param>
/// <param name="leftOut">Is given the fault of a condition that cannot be compared. The others go on.</param>
internal sealed class ConditionInput(Func<IEnumerable<TimeTrace>, EnsembleSettings, EnsembleFit> fit, Action<VbDcmmException> leftOut)
{
    private readonly List<Entry> entries = [];
    private int mostLevels = 2;

    /// <exception cref="VbDcmmException">It is no trace or fit, or its condition already has an ensemble.</exception>
    public void Add(object input)
    {
        var ensemble = input as EnsembleFit;
        if (ensemble is { Fits.Count: 0 })
        {
            throw new VbDcmmException(
                "WrongInput", ensemble.Name, "It is no fit to frames.",
                "Bin the photons with ConvertTo-TimeTrace, or compare the limits of Get-KineticRate.");
        }

        TimeTrace[] traces = ensemble is null ? [Stages.Trace(input)] : [.. ensemble.Fits.Select(member => member.Filtered.Trace)];
        mostLevels = Math.Max(mostLevels, ensemble?.LevelCount ?? Stages.KnownLevelCount(input) ?? 0);
        Entry? known = entries.Find(entry => entry.Condition == traces[0].Condition && entry.Traces[0].Variables.Equals(traces[0].Variables));
        if (known is null)
        {
            entries.Add(new(traces[0].Condition, [.. traces], ensemble));
        }
        else if (ensemble is null && known.Given is null)
        {
            known.Traces.AddRange(traces);
        }
        else
        {
            throw new VbDcmmException(
                "RepeatedCondition",
                Stages.NameOf(input),
                "Its condition has already come in, and an ensemble cannot be added to.",
                "Give each condition its own -Condition on import. To pool several ensembles, pipe in their Fits.");
        }
    }

    /// <param name="reference">Null for the first condition.</param>
    /// <param name="stateCount">Null for what each condition chooses.</param>
    /// <param name="levelCount">Null for the most that the input has been given, or else 2.</param>
    /// <exception cref="VbDcmmException">There is no such reference, it cannot be fitted, or nothing is left to compare with it.</exception>
    public ConditionComparison Compare(string? reference, int? stateCount, int? levelCount)
    {
        RequireTwo(entries.Count);
        LabelByVariables();
        Entry basis = reference is null ? entries[0] : Find(reference);
        EnsembleFit First(Entry entry)
        {
            if (entry.Given is { } given && given.StateCount == (stateCount ?? given.StateCount) && given.LevelCount == (levelCount ?? given.LevelCount))
            {
                return given;
            }

            EnsembleSettings settings = entry.Given?.Settings ?? new();
            settings = settings with { LevelCount = [levelCount ?? entry.Given?.LevelCount ?? Math.Min(mostLevels, EnsembleSettings.LevelLimit)] };
            return stateCount is int count ? Exactly(count, entry.Traces, settings) : fit(entry.Traces, settings);
        }

        EnsembleFit wanted = First(basis);
        ConditionComparison.RequireComparable(wanted, wanted);
        List<(Entry Entry, EnsembleFit Fit)> fits = [];
        foreach (Entry entry in entries)
        {
            try
            {
                EnsembleFit own = entry == basis ? wanted : WithLevelsOf(wanted, First(entry), entry);
                ConditionComparison.RequireComparable(own, wanted);
                fits.Add((entry, own));
            }
            catch (VbDcmmException fault)
            {
                leftOut(fault);
            }
        }

        RequireTwo(fits.Count);
        return new([.. fits.Select(each => each.Fit)], fits.FindIndex(each => each.Entry == basis));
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

    private Entry Find(string reference) =>
        entries.Find(entry => entry.Condition == reference)
        ?? entries.Find(entry => string.Equals(entry.Condition, reference, StringComparison.OrdinalIgnoreCase))
        ?? throw new VbDcmmException(
            "UnknownReference",
            "-Reference",
            $"No condition is called '{reference}'.",
            $"Give one of {string.Join(", ", entries.Where(entry => entry.Condition is not null).Select(entry => $"'{entry.Condition}'"))}.");

    /// <summary>An ensemble that was given keeps its label.</summary>
    private void LabelByVariables()
    {
        string?[] labels = [.. ConditionLabels.Apply([.. entries.Select(entry => entry.Traces[0])]).Select(trace => trace.Condition)];
        foreach (int place in Enumerable.Range(0, labels.Length).Where(place => entries[place].Given is null))
        {
            entries[place] = new(labels[place], entries[place].Traces.ConvertAll(trace => trace with { Condition = labels[place] }), Given: null);
        }
    }

    /// <summary>A condition whose one peak lies between the reference's levels may be those levels, blurred. Its fit then starts from them.</summary>
    private EnsembleFit WithLevelsOf(EnsembleFit reference, EnsembleFit own, Entry entry)
    {
        if (own.Levels is not [double peak] || peak <= reference.Levels[0] || peak >= reference.Levels[^1])
        {
            return own;
        }

        // They are not held: if they have moved closer, the rates would make up for it.
        EnsembleSettings started = own.Settings with { LevelCount = [reference.LevelCount], Levels = reference.Levels };
        EnsembleFit borrowed = Exactly(1, entry.Traces, started);
        string warning = $"Its signal shows one peak, so its fit was started from the levels of {ConditionComparison.Label(reference.Condition)}. "
            + "Its rates rest on the model of the noise.";
        return borrowed with { Warnings = new([warning, .. borrowed.Warnings]) };
    }

    private EnsembleFit Exactly(int stateCount, List<TimeTrace> traces, EnsembleSettings settings)
    {
        EnsembleFit result = fit(traces, settings with { MinStateCount = stateCount, MaxStateCount = stateCount });
        return result.StateCount == stateCount || result.LevelCount == 1 ? result : throw new VbDcmmException(
            "TooManyStates", result.Name, Invariant($"It cannot be fitted with {stateCount} states."), "Give a lower -StateCount.");
    }

    private sealed record Entry(string? Condition, List<TimeTrace> Traces, EnsembleFit? Given);
}
