using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Kinetics;

/// <summary>
/// Rates that wander smoothly. One hidden coordinate relaxes with one time, and shifts each ln(rate) by its own slope. It is a
/// ladder of rungs (Ehrenfest's urn), whose mean, variance and autocorrelation are those of an Ornstein-Uhlenbeck process.
/// </summary>
internal sealed class ContinuumKinetics : IKinetics
{
    public const string TimeName = "wander time";

    /// <summary>The steps from the lowest rung to the highest.</summary>
    public const int Height = 8;

    // The prior width of a slope: rates that wander by more than a factor of 20 either way are unusual.
    private const double SlopeWidth = 1.5;

    // The ln(time), in frames, of rates that do not wander at all. Some coupling must stay, or the rungs have no equilibrium.
    private const double FrozenTime = 18;

    private readonly List<Parameter> parameters = [];
    private readonly List<Step> steps = [];
    private readonly Term[][] firstTerms;

    /// <param name="shape">Gives all but the states. With no switches, each molecule keeps its place on the ladder.</param>
    public ContinuumKinetics(StateShape shape)
    {
        int n = shape.LevelCount;
        double perFrame = -Math.Log(shape.Resolution);
        double fastest = (shape with { StateCount = Height + 1 }).FastestRate;
        Nodes = [.. from rung in Enumerable.Range(0, Height + 1) from level in Enumerable.Range(0, n) select new Node(level, rung)];
        foreach ((int from, int to) in StateKinetics.Pairs(n))
        {
            var centre = new Term(Add(StateKinetics.Transition(CentreName(from, to), shape, scatters: false)));
            Term[] factor = shape.RatesScatter ? [new(Add(StateKinetics.Factor(from, to, shape)))] : [];
            int slope = Add(new(SlopeName(from, to), 0, SlopeWidth) { LongestStep = 0.7 });
            for (int rung = 0; rung <= Height; rung++)
            {
                var shift = new Term(slope, ((2.0 * rung) - Height) / Math.Sqrt(Height));
                steps.Add(new((rung * n) + from, (rung * n) + to, 0, [centre, shift, .. factor]) { Ceiling = fastest });
            }
        }

        bool frozen = shape.Switches == Switches.None;
        double offset = frozen ? perFrame - FrozenTime : 0;
        Term[] perTime = frozen ? [] : [new(Add(new(TimeName, -Math.Log(shape.ExpectedSwitchRate) - perFrame, StateKinetics.RateWidth)), -1)];
        for (int node = 0; node < Height * n; node++)
        {
            int rung = node / n;
            steps.Add(new(node, node + n, offset + Math.Log((Height - rung) / 2.0), perTime));
            steps.Add(new(node + n, node, offset + Math.Log((rung + 1) / 2.0), perTime));
        }

        firstTerms = [.. Enumerable.Range(0, n).Select(level =>
            shape.AtEquilibrium ? [] : new Term[] { new(Add(new(Invariant($"first level {level}"), 0, StateKinetics.FirstWidth))) })];
    }

    public IReadOnlyList<Node> Nodes { get; }

    public IReadOnlyList<Parameter> Parameters => parameters;

    /// <summary>The ladder may run either way.</summary>
    public double Symmetries => 2;

    public bool StartsAtEquilibrium => true;

    public static string CentreName(int from, int to) => Invariant($"centre {from}>{to}");

    /// <summary>A slope is the standard deviation of its ln(rate), with a sign.</summary>
    public static string SlopeName(int from, int to) => Invariant($"slope {from}>{to}");

    public IReadOnlyList<Step> Steps(VariableSet variables) => steps;

    public Term[] FirstTerms(int node) => firstTerms[Nodes[node].Level];

    private int Add(Parameter parameter)
    {
        parameters.Add(parameter);
        return parameters.Count - 1;
    }
}
