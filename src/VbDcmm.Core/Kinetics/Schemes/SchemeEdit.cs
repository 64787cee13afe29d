using VbDcmm.Traces;

namespace VbDcmm.Kinetics.Schemes;

/// <summary>Makes a scheme from an earlier one and some changes.</summary>
internal static class SchemeEdit
{
    private static readonly StringComparer Names = StringComparer.OrdinalIgnoreCase;

    /// <param name="earlier">What is changed.</param>
    /// <param name="changes">Its steps replace those with the same ends, and its tables overrule the earlier ones.</param>
    /// <param name="removed">Steps to take out, without rates.</param>
    public static SchemeDraft Apply(KineticScheme earlier, SchemeDraft changes, IReadOnlyList<string> removed)
    {
        static string Ends(WrittenStep step) => $"{step.From} > {step.To}";
        SchemeDraft old = SchemeDraft.Of(earlier);
        changes = changes with { Variables = [.. changes.Variables.Union(old.Variables, Names)] };
        string[] oldEnds = [.. old.Parse().Select(Ends)], gone = [.. new SchemeDraft(removed).Parse().Select(Ends)];
        if (gone.Except(oldEnds, Names).FirstOrDefault() is { } absent)
        {
            throw new VbDcmmException(
                "InvalidScheme", "-Remove", $"{earlier.Name} has no step {absent}.", $"Its steps are {string.Join(", ", oldEnds)}.");
        }

        HashSet<string> dropped = new(gone.Concat(changes.Parse().Select(Ends)), Names);
        SchemeDraft draft = changes with { Steps = [.. old.Steps.Where((_, step) => !dropped.Contains(oldEnds[step])), .. changes.Steps] };
        List<WrittenStep> steps = SchemeDraft.NameOwnRates(draft.Parse());
        HashSet<string> nodes = new(steps.SelectMany(step => new[] { step.From, step.To }), Names);
        HashSet<string> used = new(steps.SelectMany(step => step.Rate!.Names), Names);
        return draft with
        {
            Variables = [.. changes.Variables.Where(name => used.Contains(name) || !old.Variables.Contains(name, Names))],
            Levels = Merge(old.Levels, nodes, changes.Levels),
            Guess = Merge(old.Guess, used, changes.Guess),
            Fixed = Merge(old.Fixed, [.. old.Fixed.Names.Where(used.Contains).Except(changes.Guess.Names, Names)], changes.Fixed),
        };
    }

    private static VariableSet Merge(VariableSet old, HashSet<string> kept, VariableSet changes)
    {
        string[] names = [.. changes.Names.Union(old.Names.Where(kept.Contains), Names)];
        return SchemeDraft.Table(names, names.Select(name => changes.TryGetValue(name, out double value) ? value : old[name]));
    }
}
