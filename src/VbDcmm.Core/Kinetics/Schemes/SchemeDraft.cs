using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Kinetics.Schemes;

/// <summary>A scheme as the user wrote it. The case of a name does not matter, as in PowerShell's tables.</summary>
internal sealed record SchemeDraft(IReadOnlyList<string> Steps)
{
    public const int NodeLimit = 64, LevelLimit = 16;

    // A guess that detailed balance moves by more than this share is worth a warning.
    private const double NotableChange = 0.01;

    private static readonly StringComparer Names = StringComparer.OrdinalIgnoreCase;

    /// <summary>By node. If empty, each node is a level of its own.</summary>
    public VariableSet Levels { get; init; } = VariableSet.Empty;

    public IReadOnlyList<string> Variables { get; init; } = [];

    public VariableSet Guess { get; init; } = VariableSet.Empty;

    public VariableSet Fixed { get; init; } = VariableSet.Empty;

    public bool Reversible { get; init; }

    public string? Name { get; init; }

    public static VariableSet Table(IEnumerable<string> names, IEnumerable<double> values) => new(names.Zip(values, KeyValuePair.Create));

    public static SchemeDraft Of(KineticScheme scheme) => new(scheme.Steps)
    {
        Levels = Table(scheme.Nodes, scheme.NodeLevels.Select(level => (double)level)),
        Variables = scheme.Variables,
        Guess = scheme.Guess,
        Fixed = scheme.Fixed,
        Reversible = scheme.Reversible,
        Name = scheme.Name,
    };

    public List<WrittenStep> Parse() => [.. Steps.SelectMany(step => StepParser.Parse(step, name => Variables.Contains(name, Names)))];

    public KineticScheme Build()
    {
        List<WrittenStep> steps = NameOwnRates(Parse());
        string[] nodes = Distinct(steps.SelectMany(step => new[] { step.From, step.To }));
        Require(nodes.Length is > 0 and <= NodeLimit, "-Step", Invariant($"The scheme has {nodes.Length} nodes."),
            Invariant($"Give 2 to {NodeLimit}."));
        string[] factors = [.. steps.SelectMany(step => step.Rate!.Product.Powers, (_, entry) => entry.Name)];
        string[] slopes = [.. steps.SelectMany(step => step.Rate!.Exponent).SelectMany(term => term.Powers, (_, entry) => entry.Name)];
        string[] used = Distinct(steps.SelectMany(step => step.Rate!.Names));
        string[] parameters = [.. used.Except(Variables, Names)];
        RequireNone(Variables.Except(used, Names), "-Variable",
            name => $"No rate depends on {name}.", "Check its spelling, or leave it out.");
        RequireNone(parameters.Intersect(factors).Intersect(slopes), "-Step",
            name => $"{name} stands both within exp and outside it.", "List it in -Variable, or use two names.");
        int? ParameterOf(string name) => Array.IndexOf(parameters, name) is >= 0 and var place ? place : null;
        var scheme = new KineticScheme(Name ?? (string.Join('-', nodes) + (Reversible ? " (reversible)" : "")), new(parameters.Length))
        {
            Nodes = new(nodes),
            NodeLevels = new(LevelsOf(nodes)),
            Variables = new([.. used.Except(parameters)]),
            Parameters = new(parameters),
            IsSlope = Array.ConvertAll(parameters, slopes.Contains),
            Arrows = [.. steps.Select(step =>
                new SchemeStep(Array.IndexOf(nodes, step.From), Array.IndexOf(nodes, step.To), step.RateText,
                    SchemeStep.TermsOf(step.Rate!, ParameterOf)))],
            Guess = Guess,
            Fixed = Fixed,
            Reversible = Reversible,
        };
        bool isWhole = KineticScheme.IsStronglyConnected(
            nodes.Length, [.. scheme.Arrows.SelectMany(step => new[] { (step.From, step.To), (step.To, step.From) })]);
        Require(isWhole, "-Step", "The scheme falls into parts that no step joins.", "Check the spelling of the nodes, or add a step.");
        Constrain(scheme);
        return scheme with { Warnings = new([.. Doubts(scheme)]) };
    }

    private static void Require(bool holds, string subject, string cause, string remedy)
    {
        if (!holds)
        {
            throw new VbDcmmException("InvalidScheme", subject, cause, remedy);
        }
    }

    private static void RequireNone(IEnumerable<string> names, string subject, Func<string, string> cause, string remedy)
    {
        string? first = names.FirstOrDefault();
        Require(first is null, subject, first is null ? "" : cause(first), remedy);
    }

    private static string[] Distinct(IEnumerable<string> names)
    {
        string[] distinct = [.. names.Distinct()];
        IEnumerable<string> clashes = distinct.GroupBy(name => name, Names).Where(like => like.Count() > 1)
            .Select(like => string.Join(" and ", like));
        RequireNone(clashes, "-Step", both => $"The names {both} differ only in case.", "Spell them alike, or rename one.");
        return distinct;
    }

    public static List<WrittenStep> NameOwnRates(List<WrittenStep> steps)
    {
        IEnumerable<string> repeated = steps.GroupBy(step => $"{step.From} > {step.To}")
            .Where(like =>
                like.Count() > 1 && (like.Any(step => step.Rate is null) || like.DistinctBy(step => step.RateText).Count() < like.Count()))
            .Select(like => like.Key);
        RequireNone(repeated, "-Step",
            arrow => $"The step {arrow} is given twice.", "Leave one out. Two routes between the same nodes each need a rate of their own.");
        HashSet<string> taken = new(Names);
        return steps.ConvertAll(step =>
        {
            if (step.Rate is not null)
            {
                return step;
            }

            string name = $"k_{step.From}_{step.To}".Replace("*", "star", StringComparison.Ordinal)
                .Replace("'", "prime", StringComparison.Ordinal).Replace('.', '_');
            while (!taken.Add(name))
            {
                name += "_";
            }

            return step with { Rate = RateLaw.Of(name), RateText = name };
        });
    }

    private int[] LevelsOf(string[] nodes)
    {
        RequireNone(Levels.Names.Except(nodes, Names), "-Level",
            name => $"There is no node {name}.", $"The nodes are {string.Join(", ", nodes)}.");
        RequireNone(Levels.IsEmpty ? [] : nodes.Except(Levels.Names, Names), "-Level",
            name => $"The node {name} has no level.", "Give each node one, or check its spelling.");
        double[] levels = [.. nodes.Select((node, place) => Levels.IsEmpty ? place + 1 : Levels[node])];
        int count = levels.Distinct().Count();
        Require(
            count is >= 2 and <= LevelLimit && levels.All(level => double.IsInteger(level) && level >= 1 && level <= count),
            "-Level",
            Invariant($"The levels are not the numbers from 1 up to some count between 2 and {LevelLimit}."),
            "Number them 1, 2, 3 from the lowest signal, such as @{ C1 = 1; C2 = 1; O = 2 }.");
        return Array.ConvertAll(levels, level => (int)level);
    }

    private void Constrain(KineticScheme scheme)
    {
        foreach ((string subject, VariableSet table) in new[] { ("-Guess", Guess), ("-Fixed", Fixed) })
        {
            string known = $"The parameters are {string.Join(", ", scheme.Parameters)}.";
            RequireNone(table.Names.Except(scheme.Parameters, Names), subject, name => $"There is no parameter {name}.", known);
            IEnumerable<string> negative = scheme.Parameters.Where(
                (name, p) => !scheme.IsSlope[p] && table.TryGetValue(name, out double value) && value <= 0);
            RequireNone(negative, subject,
                name => $"The value of {name} is not above 0.", "Give a positive rate. To forbid a step, leave it out.");
        }

        double[] values = scheme.GivenValues;
        for (int p = 0; p < values.Length; p++)
        {
            if (Fixed.TryGetValue(scheme.Parameters[p], out _))
            {
                scheme.Constraints.Add([.. values.Select((_, q) => q == p ? 1.0 : 0), -values[p]]);
            }
        }

        if (Reversible)
        {
            DetailedBalance.Constrain(scheme);
        }
    }

    private IEnumerable<string> Doubts(KineticScheme scheme)
    {
        if (Levels.IsEmpty && scheme.NodeCount > 2)
        {
            yield return $"Without -Level, each node is a level of its own. From the lowest signal up, they are {string.Join(", ", scheme.Nodes)}.";
        }

        double[] given = scheme.GivenValues;
        double[] nearest = Reversible ? scheme.Constraints.Nearest(given, new double[given.Length], out _) : given;
        string[] moved = [.. Enumerable.Range(0, given.Length)
            .Where(p => Math.Abs(nearest[p] - given[p]) > NotableChange * (scheme.IsSlope[p] ? Math.Abs(given[p]) + 1e-9 : 1))
            .Select(p => Invariant($"{scheme.Parameters[p]} = {scheme.ToNumber(p, nearest[p]):G4}"))];
        if (moved.Length > 0)
        {
            yield return $"The guess is not in detailed balance, so the nearest that is will be used: {string.Join(", ", moved)}.";
        }
    }
}
