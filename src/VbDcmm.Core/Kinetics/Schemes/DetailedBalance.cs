using VbDcmm.Traces;

namespace VbDcmm.Kinetics.Schemes;

/// <summary>
/// Kolmogorov's criterion: round each cycle, the product of the rates is the same both ways, whatever the variables are.
/// </summary>
internal static class DetailedBalance
{
    // Fixed rates are typed with a few digits, so a cycle of them may miss by this share.
    private const double TypedPrecision = 0.01;

    public static void Constrain(KineticScheme scheme)
    {
        ILookup<(int, int), SchemeStep> between = scheme.Arrows.ToLookup(step => (step.From, step.To));
        foreach (SchemeStep step in scheme.Arrows)
        {
            string arrow = $"{scheme.Nodes[step.From]} > {scheme.Nodes[step.To]}";
            if (between[(step.From, step.To)].Count() > 1 || !between.Contains((step.To, step.From)))
            {
                throw Fault($"The step {arrow} has no step back, or is given twice.",
                    "Give each step once in each direction, or leave out -Reversible.");
            }
        }

        // The paths from the first node span a tree. Each step outside the tree closes one cycle.
        var paths = new Dictionary<int, int[]> { [0] = [0] };
        for (Queue<int> open = new([0]); open.TryDequeue(out int node);)
        {
            foreach (SchemeStep step in scheme.Arrows.Where(step => step.From == node && paths.TryAdd(step.To, [.. paths[node], step.To])))
            {
                open.Enqueue(step.To);
            }
        }

        foreach (SchemeStep step in scheme.Arrows.Where(step => step.From < step.To))
        {
            int shared = paths[step.From].AsSpan().CommonPrefixLength(paths[step.To]);
            int[] cycle = [.. paths[step.From][(shared - 1)..], .. Enumerable.Reverse(paths[step.To][(shared - 1)..])];
            Balance(scheme, cycle, (from, to) => between[(from, to)].Single());
        }
    }

    private static void Balance(KineticScheme scheme, int[] cycle, Func<int, int, SchemeStep> stepOf)
    {
        IEnumerable<LogTerm> terms = cycle.Zip(cycle[1..]).SelectMany(pair => stepOf(pair.First, pair.Second).Terms
            .Concat(stepOf(pair.Second, pair.First).Terms.Select(term => term with { Coefficient = -term.Coefficient })));
        foreach (IGrouping<string, LogTerm> like in terms.GroupBy(term => term.Function))
        {
            double[] equation = new double[scheme.Parameters.Count + 1];
            foreach (LogTerm term in like)
            {
                equation[term.Parameter ?? ^1] += term.Coefficient;
            }

            if (!scheme.Constraints.Add(
                equation, like.Key.Length == 0 ? TypedPrecision : TypedPrecision * like.Max(term => Math.Abs(term.Coefficient))))
            {
                string reason = like.Key.Length == 0
                    ? "its numbers and fixed rates differ"
                    : $"it depends on {like.First().Powers[0].Name} differently";
                throw Fault(
                    $"The cycle {string.Join(" > ", cycle.Select(node => scheme.Nodes[node]))} cannot be balanced: {reason} in the two directions.",
                    "Mend its rates, free one of them, or leave out -Reversible.");
            }
        }
    }

    private static VbDcmmException Fault(string cause, string remedy) => new("NotReversible", "-Reversible", cause, remedy);
}
