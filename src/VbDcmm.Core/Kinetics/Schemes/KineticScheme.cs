using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Kinetics.Schemes;

/// <summary>A mechanism: named nodes, the level that each shows, and the rates between them.</summary>
public sealed record KineticScheme : IAnalysisResult
{
    internal KineticScheme(string name, Constraints constraints) => (Name, Constraints) = (name, constraints);

    /// <summary>What results call it.</summary>
    public string Name { get; internal init; }

    /// <summary>Each arrow with its rate, as New-KineticScheme reads them.</summary>
    public ValueList<string> Steps => new([.. Arrows.Select(step => $"{Nodes[step.From]} > {Nodes[step.To]} : {step.RateText}")]);

    /// <summary>The names of the nodes, in the order in which the steps mention them.</summary>
    public ValueList<string> Nodes { get; internal init; } = ValueList<string>.Empty;

    /// <summary>The level that each of the nodes shows, from 1 for the lowest signal, or for shut.</summary>
    public ValueList<int> NodeLevels { get; internal init; } = ValueList<int>.Empty;

    /// <summary>The number of nodes.</summary>
    public int NodeCount => Nodes.Count;

    /// <summary>The number of levels.</summary>
    public int LevelCount => NodeLevels.Max();

    /// <summary>The names of the numbers that each recording brings, such as a concentration.</summary>
    public ValueList<string> Variables { get; internal init; } = ValueList<string>.Empty;

    /// <summary>The names of the parameters, fixed ones included.</summary>
    public ValueList<string> Parameters { get; internal init; } = ValueList<string>.Empty;

    /// <summary>The number of parameters that are left to fit, after those that are fixed or follow from detailed balance.</summary>
    public int FreeCount => Constraints.FreeCount;

    /// <summary>Where a fit starts, and what a simulation uses.</summary>
    public VariableSet Guess { get; internal init; } = VariableSet.Empty;

    /// <summary>The parameters that a fit leaves as they are.</summary>
    public VariableSet Fixed { get; internal init; } = VariableSet.Empty;

    /// <summary>Whether every cycle is held in detailed balance.</summary>
    public bool Reversible { get; internal init; }

    /// <summary>What was assumed or adjusted.</summary>
    public ValueList<string> Warnings { get; internal init; } = ValueList<string>.Empty;

    internal SchemeStep[] Arrows { get; init; } = [];

    /// <summary>For each parameter, whether it stands within exp, and so may have either sign.</summary>
    internal bool[] IsSlope { get; init; } = [];

    internal Constraints Constraints { get; }

    /// <summary>Whether each node can be reached from each other.</summary>
    internal bool IsConnected => IsStronglyConnected(NodeCount, [.. Arrows.Select(step => (step.From, step.To))]);

    /// <summary>Each parameter's value as <see cref="LogTerm"/> takes it; NaN where it is neither guessed nor fixed.</summary>
    internal double[] GivenValues => [.. Parameters.Select((name, p) =>
        Fixed.TryGetValue(name, out double value) || Guess.TryGetValue(name, out value) ? ToValue(p, value) : double.NaN)];

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal static bool IsStronglyConnected(int count, IReadOnlyCollection<(int From, int To)> arrows)
    {
        bool ReachesAll(ILookup<int, int> next)
        {
            List<int> reached = [0];
            for (int i = 0; i < reached.Count; i++)
            {
                reached.AddRange([.. next[reached[i]].Except(reached)]);
            }

            return reached.Count == count;
        }

        return ReachesAll(arrows.ToLookup(arrow => arrow.From, arrow => arrow.To))
            && ReachesAll(arrows.ToLookup(arrow => arrow.To, arrow => arrow.From));
    }

    internal double ToValue(int parameter, double number) => IsSlope[parameter] ? number : Math.Log(number);

    internal double ToNumber(int parameter, double value) => IsSlope[parameter] ? value : Math.Exp(value);

    /// <summary>The values of the guess, for a simulation or an evaluation.</summary>
    internal double[] RequireValues(string purpose) => Constraints.Complete(GivenValues) ?? throw new VbDcmmException(
        "MissingGuess",
        Name,
        $"{purpose} needs a value for each parameter, but there is none for {string.Join(", ", Parameters.Where((_, p) => double.IsNaN(GivenValues[p])))}.",
        "Give them to New-KineticScheme, in -Guess or -Fixed.");

    /// <summary>Refuses conditions under which some rate has no value.</summary>
    internal void RequireVariables(VariableSet variables, string subject)
    {
        if (Variables.FirstOrDefault(name => !variables.TryGetValue(name, out _)) is { } missing)
        {
            throw new VbDcmmException(
                "MissingVariable", subject, $"It has no value for {missing}, which the scheme {Name} needs.",
                $"Give it as -Variable @{{ {missing} = ... }}.");
        }

        if (Parameters.FirstOrDefault(name => variables.TryGetValue(name, out _)) is { } twice)
        {
            throw new VbDcmmException(
                "UndeclaredVariable", subject, $"It has a variable {twice}, but the scheme {Name} takes that for a parameter.",
                $"Give New-KineticScheme -Variable {twice}.");
        }

        foreach (SchemeStep step in Arrows)
        {
            (double offset, double[] coefficients) = step.At(variables, Parameters.Count);
            if (!(offset < double.PositiveInfinity && coefficients.All(double.IsFinite)))
            {
                throw new VbDcmmException(
                    "InvalidVariable", subject, Invariant($"With {variables}, the rate {step.RateText} is negative or not finite."),
                    "Check the value, and its sign.");
            }
        }
    }

    /// <summary>The share of the time on each level, at the equilibrium of a generator of its nodes.</summary>
    internal double[] LevelShares(double[] generator)
    {
        double[] shares = Equilibrium.Of(generator, NodeCount);
        return [.. Enumerable.Range(1, LevelCount).Select(level => shares.Where((_, node) => NodeLevels[node] == level).Sum())];
    }

    /// <summary>Q in row order.</summary>
    internal double[] Generator(VariableSet variables, IReadOnlyList<double> values)
    {
        double[] generator = new double[NodeCount * NodeCount];
        foreach (SchemeStep step in Arrows)
        {
            double rate = step.Rate(variables, values);
            generator[(step.From * NodeCount) + step.To] += rate;
            generator[step.From * (NodeCount + 1)] -= rate;
        }

        return generator;
    }
}
