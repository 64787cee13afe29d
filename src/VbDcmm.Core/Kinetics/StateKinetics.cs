using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Kinetics;

/// <summary>How the hidden states of <see cref="StateKinetics"/> are joined.</summary>
internal enum Switches
{
    None,
    Shared,
    ByLevel,
}

/// <summary>The form of a hidden-state model.</summary>
/// <param name="StateCount">K.</param>
/// <param name="LevelCount">N.</param>
/// <param name="Resolution">The instrument's, in the unit of the rates.</param>
internal sealed record StateShape(int StateCount, int LevelCount, double Resolution)
{
    public Switches Switches { get; init; } = Switches.Shared;

    /// <summary>For each state, a group that it never switches out of; null if all are joined.</summary>
    public int[]? Groups { get; init; }

    /// <summary>Whether each molecule has its own factor on each transition.</summary>
    public bool RatesScatter { get; init; }

    /// <summary>Whether it has other factors in each state.</summary>
    public bool ScatterByState { get; init; }

    /// <summary>The largest standard deviation that the logarithms of those factors may have.</summary>
    public double MostScatter { get; init; } = double.PositiveInfinity;

    /// <summary>[from][to][level]: switch rates that are not fitted; null if they are.</summary>
    public double[][][]? HeldSwitches { get; init; }

    /// <summary>Whether recordings start at equilibrium. If not, the first node's chances are fitted.</summary>
    public bool AtEquilibrium { get; init; }

    /// <summary>The centre of the prior on a switch rate, per <see cref="Resolution"/>.</summary>
    public double ExpectedSwitchRate { get; init; } = 1e-3;

    /// <summary>The most jumps in one <see cref="Resolution"/> that the instrument can measure.</summary>
    public double MostJumps { get; init; } = 5;

    /// <summary>
    /// The fastest step that a state may have. A state that is faster shows
    /// only its mean signal, and that is a level. One set of rates for all molecules cannot imitate a level, and has no limit.
    /// </summary>
    public double FastestRate => StateCount > 1 || RatesScatter ? MostJumps / Resolution : double.PositiveInfinity;

    /// <summary>A rate above this is held down by <see cref="FastestRate"/>, and so is not measured.</summary>
    public double FastestMeasured => 0.75 * FastestRate;

    public bool Joins(int from, int to) => Switches != Switches.None && from != to && Groups?[from] == Groups?[to];
}

/// <summary>The hidden-state model: a node for each pair of state and level, numbered state by state.</summary>
internal sealed class StateKinetics : IKinetics
{
    /// <summary>The prior on ln(rate) per frame: 95% of it lies between one event in 7,000 frames and 18 in one.</summary>
    public const double RateCentre = -3, RateWidth = 3;

    /// <summary>The prior width of the logarithm of a first node's odds.</summary>
    public const double FirstWidth = 1.5;

    // The spread of ln(rate) between molecules that is expected beforehand.
    private const double RateScatter = 0.3;

    private readonly List<Parameter> parameters = [];
    private readonly List<Step> steps = [];
    private readonly Term[][] firstTerms;

    public StateKinetics(StateShape shape)
    {
        Shape = shape;
        Nodes = [.. from state in Enumerable.Range(0, shape.StateCount) from level in Enumerable.Range(0, shape.LevelCount) select new Node(level, state)];
        double perFrame = -Math.Log(shape.Resolution);
        foreach ((int from, int to) in Pairs(Nodes.Count).Where(pair => Nodes[pair.From].State == Nodes[pair.To].State))
        {
            string name = TransitionName(Nodes[from].State, Nodes[from].Level, Nodes[to].Level);
            Term rate = Use(Transition(name, shape, scatters: shape.ScatterByState));
            Term[] terms = shape is { RatesScatter: true, ScatterByState: false } ? [rate, Use(Factor(Nodes[from].Level, Nodes[to].Level, shape))] : [rate];
            steps.Add(new(from, to, 0, terms) { Ceiling = shape.FastestRate });
        }

        foreach ((int from, int to) in Pairs(Nodes.Count))
        {
            (Node start, Node end) = (Nodes[from], Nodes[to]);
            if (start.Level != end.Level || !shape.Joins(start.State, end.State))
            {
                continue;
            }

            string name = SwitchName(start.State, end.State, shape.Switches == Switches.ByLevel ? start.Level : null);
            steps.Add(shape.HeldSwitches is { } held
                ? new(from, to, Math.Log(held[start.State][end.State][start.Level]))
                : new(from, to, 0, Use(new(name, Math.Log(shape.ExpectedSwitchRate) + perFrame, RateWidth))) { Ceiling = shape.FastestRate });
        }

        bool tilted = !shape.AtEquilibrium && Nodes.Count > 1;
        firstTerms = [.. Nodes.Select(node => tilted ? new[] { Use(new(FirstName(node), 0, FirstWidth)) } : [])];
    }

    public StateShape Shape { get; }

    public IReadOnlyList<Node> Nodes { get; }

    public IReadOnlyList<Parameter> Parameters => parameters;

    public double Symmetries => MathNet.Numerics.SpecialFunctions.Factorial(Shape.StateCount);

    public bool StartsAtEquilibrium => Shape.AtEquilibrium;

    /// <summary>The logarithm of a transition rate, with its prior.</summary>
    public static Parameter Transition(string name, StateShape shape, bool scatters) =>
        new(name, RateCentre - Math.Log(shape.Resolution), RateWidth) { Scatter = scatters ? RateScatter : 0, MostScatter = shape.MostScatter };

    /// <summary>The logarithm of a molecule's own factor on a transition. Its shared value is pinned at 0.</summary>
    public static Parameter Factor(int from, int to, StateShape shape) =>
        new(FactorName(from, to), 0, 1e-3) { Scatter = RateScatter, MostScatter = shape.MostScatter };

    public static string FactorName(int from, int to) => Invariant($"factor {from}>{to}");

    /// <summary>The parameter that holds the molecules' offsets in one state's transition.</summary>
    public static string ScatterName(StateShape shape, int state, int from, int to) =>
        shape.ScatterByState ? TransitionName(state, from, to) : FactorName(from, to);

    public static string TransitionName(int state, int from, int to) => Invariant($"state {state}: {from}>{to}");

    public static string SwitchName(int from, int to, int? level) => Invariant($"switch {from}>{to} on {level}");

    public static string FirstName(Node node) => Invariant($"first {node.State}, {node.Level}");

    /// <summary>Every ordered pair of different numbers under a count, in row order.</summary>
    public static IEnumerable<(int From, int To)> Pairs(int count) =>
        from first in Enumerable.Range(0, count) from second in Enumerable.Range(0, count) where first != second select (first, second);

    public IReadOnlyList<Step> Steps(VariableSet variables) => steps;

    public Term[] FirstTerms(int node) => firstTerms[node];

    private Term Use(Parameter parameter)
    {
        if (!parameters.Contains(parameter))
        {
            parameters.Add(parameter);
        }

        return new(parameters.IndexOf(parameter));
    }
}
