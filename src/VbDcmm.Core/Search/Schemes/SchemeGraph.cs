using System.Collections.Immutable;
using VbDcmm.Kinetics;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Numerics;
using static System.FormattableString;

namespace VbDcmm.Search.Schemes;

/// <summary>A scheme in which each step has a rate of its own, as the search changes it.</summary>
/// <param name="Levels">Each node's level, from 1.</param>
/// <param name="Rates">Each step's rate, to start from.</param>
/// <param name="Reversible">Whether its cycles are balanced.</param>
internal sealed record SchemeGraph(
    ImmutableArray<int> Levels, ImmutableSortedDictionary<(int From, int To), double> Rates, bool Reversible = false)
{
    // A new step starts this much slower than the others that leave its node, so that the start is close to the old fit.
    private const double NewStepShare = 0.15;

    public int NodeCount => Levels.Length;

    /// <summary>The same for graphs that differ only in the order of their nodes (colour refinement).</summary>
    public ulong Key
    {
        get
        {
            static ulong Sum(IEnumerable<ulong> colours) => colours.Aggregate(0UL, (sum, colour) => sum + SeededRandom.Mix(colour));
            ulong[] colours = [.. Levels.Select(level => (ulong)level)];
            for (int round = 0; round < NodeCount; round++)
            {
                ulong[] old = colours;
                colours = [.. old.Select((own, node) => SeededRandom.Mix(SeededRandom.Mix(own)
                    + Sum(Rates.Keys.Where(step => step.From == node).Select(step => old[step.To]))
                    + (3 * Sum(Rates.Keys.Where(step => step.To == node).Select(step => old[step.From])))))];
            }

            return Sum(colours) + (Reversible ? 1UL : 0);
        }
    }

    private IEnumerable<int> Nodes => Enumerable.Range(0, NodeCount);

    private (int From, int To)[] Links =>
        [.. Rates.Keys.Select(step => (Math.Min(step.From, step.To), Math.Max(step.From, step.To))).Distinct()];

    private bool IsConnected => KineticScheme.IsStronglyConnected(NodeCount, [.. Rates.Keys]);

    /// <summary>One node a level, each joined to each.</summary>
    public static SchemeGraph Complete(double[] exitRates) => new(
        [.. Enumerable.Range(1, exitRates.Length)],
        StateKinetics.Pairs(exitRates.Length)
            .ToImmutableSortedDictionary(step => step, step => exitRates[step.From] / (exitRates.Length - 1)));

    /// <summary>Nodes are called by their level, and a letter where a level has several: 1a, 1b, 2.</summary>
    public KineticScheme ToScheme()
    {
        string[] names = [.. Nodes.Select(node =>
            Invariant($"{Levels[node]}{(Levels.Count(Levels[node].Equals) > 1 ? (char)('a' + Levels.Take(node).Count(Levels[node].Equals)) : "")}"))];
        return new SchemeDraft([.. Rates.Keys.Select(step => $"{names[step.From]} > {names[step.To]}")])
        {
            Levels = SchemeDraft.Table(names, Levels.Select(level => (double)level)),
            Guess = SchemeDraft.Table(Rates.Keys.Select(step => $"k_{names[step.From]}_{names[step.To]}"), Rates.Values),
            Reversible = Reversible,
            Name = Describe(names) + (Reversible ? " (reversible)" : ""),
        }.Build() with
        {
            Warnings = Traces.ValueList<string>.Empty,
        };
    }

    public SchemeGraph With(SchemeFit fit) =>
        this with
        {
            Rates = Rates.Keys.Zip(fit.Estimate.Values).ToImmutableSortedDictionary(step => step.First, step => Math.Exp(step.Second)),
        };

    /// <summary>With one more node, of any level: at the end of a new branch, or within a link.</summary>
    public IEnumerable<SchemeGraph> Larger()
    {
        foreach (int level in Levels.Distinct())
        {
            SchemeGraph grown = this with { Levels = Levels.Add(level), Reversible = false };
            foreach (int node in Nodes)
            {
                yield return grown.Set(node, NodeCount, NewStepShare * Exit(node)).Set(NodeCount, node, NewStepShare * Exit(node));
            }

            foreach ((int one, int other) in Links)
            {
                double forth = Rates.GetValueOrDefault((one, other), Exit(one)), back = Rates.GetValueOrDefault((other, one), Exit(other));
                yield return grown.Unlink(one, other).Set(one, NodeCount, forth).Set(NodeCount, other, forth)
                    .Set(other, NodeCount, back).Set(NodeCount, one, back);
            }
        }
    }

    /// <summary>With as many nodes, and one link added, taken out, moved or made one-way; or with detailed balance changed.</summary>
    public IEnumerable<SchemeGraph> Neighbours()
    {
        SchemeGraph free = this with { Reversible = false };
        var absent = StateKinetics.Pairs(NodeCount).Where(step => !Rates.ContainsKey(step)).ToList();
        IEnumerable<SchemeGraph> moved =
            from link in Links
            from step in absent
            where step.From < step.To && new[] { link.From, link.To }.Intersect([step.From, step.To]).Any()
            select free.Link(step.From, step.To).Unlink(link.From, link.To);
        IEnumerable<SchemeGraph> changed =
        [
            free,
            .. absent.Select(step => free.Link(step.From, step.To)),
            .. Links.Select(link => free.Unlink(link.From, link.To)),
            .. moved,
            .. Links.Length >= NodeCount ? Rates.Keys.Select(step => free with { Rates = Rates.Remove(step) }) : [],
        ];
        return changed.Where(graph => graph.IsConnected).SelectMany(graph =>
            graph.Links.Length >= NodeCount && graph.Rates.Count == 2 * graph.Links.Length
                ? [graph with { Reversible = true }, graph]
                : new[] { graph });
    }

    private double Exit(int node) => Rates.Where(step => step.Key.From == node).Sum(step => step.Value);

    private SchemeGraph Set(int from, int to, double rate) => this with { Rates = Rates.SetItem((from, to), rate) };

    private SchemeGraph Link(int one, int other) =>
        Set(one, other, Rates.GetValueOrDefault((one, other), NewStepShare * Exit(one)))
            .Set(other, one, Rates.GetValueOrDefault((other, one), NewStepShare * Exit(other)));

    private SchemeGraph Unlink(int one, int other) => this with { Rates = Rates.RemoveRange([(one, other), (other, one)]) };

    /// <summary>As paths, such as 1a-2-1b 2-1c. A one-way link has an arrow.</summary>
    private string Describe(string[] names)
    {
        List<(int From, int To)> left = [.. Links];
        List<string> paths = [];
        while (left.Count > 0)
        {
            int Degree(int node) => left.Count(link => link.From == node || link.To == node);
            int at = Nodes.Where(node => Degree(node) > 0).MinBy(node => (1 - (Degree(node) % 2), Degree(node), names[node]));
            string path = names[at];
            while (left.FindIndex(link => link.From == at || link.To == at) is >= 0 and var found)
            {
                int next = left[found].From + left[found].To - at;
                path += (!Rates.ContainsKey((next, at)) ? ">" : !Rates.ContainsKey((at, next)) ? "<" : "-") + names[next];
                left.RemoveAt(found);
                at = next;
            }

            paths.Add(path);
        }

        return string.Join(' ', paths);
    }
}
