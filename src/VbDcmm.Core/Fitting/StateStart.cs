using VbDcmm.Kinetics;
using VbDcmm.Traces;

namespace VbDcmm.Fitting;

/// <summary>The rates of a hidden-state model, as arrays that can be split, merged and changed to start another. They are per unit of time.</summary>
/// <param name="Source">Gives the instrument's values, and each molecule's offsets.</param>
/// <param name="Origins">For each state, the source's state whose offsets it takes over.</param>
/// <param name="Transitions">[state][from, to].</param>
/// <param name="Switches">[from][to][level].</param>
/// <param name="First">[state][level].</param>
internal sealed record StateStart(Estimate Source, int[] Origins, double[][] Transitions, double[][][] Switches, double[][] First)
{
    public int StateCount => Origins.Length;

    public int LevelCount => First[0].Length;

    /// <summary>From a fit of <see cref="StateKinetics"/>. Switches that it lacks get the rate that its shape expects, a hundredth as fast.</summary>
    public static StateStart Of(Fit fit)
    {
        StateShape shape = ((StateKinetics)fit.Model.Kinetics).Shape;
        (int k, int n) = (shape.StateCount, shape.LevelCount);
        Chain chain = fit.ChainAt(VariableSet.Empty);
        double Rate(int state, int level, int otherState, int otherLevel) => chain.Generator[(((state * n) + level) * k * n) + (otherState * n) + otherLevel];
        double absent = shape.ExpectedSwitchRate / shape.Resolution / 100;
        return new(
            fit.Estimate,
            [.. Enumerable.Range(0, k)],
            Array(k, state => Array(n * n, cell => Math.Max(0, Rate(state, cell / n, state, cell % n)))),
            Array(k, from => Array(k, to => Array(n, level => shape.Joins(from, to) ? Rate(from, level, to, level) : absent))),
            [.. chain.First.Chunk(n)]);
    }

    /// <summary>The values for a model of this many states, whatever the rest of its shape.</summary>
    public Estimate For(StateShape shape)
    {
        int n = LevelCount;
        Estimate estimate = Source;
        double meanLogFirst = First.SelectMany(levels => levels).Average(LogFirst);
        for (int state = 0; state < StateCount; state++)
        {
            foreach ((int from, int to) in StateKinetics.Pairs(n))
            {
                string name = StateKinetics.TransitionName(state, from, to), origin = StateKinetics.TransitionName(Origins[state], from, to);
                estimate = estimate.With(name, Source, origin, Math.Log(Transitions[state][(from * n) + to]) - Source[origin]);
                if (shape.ScatterByState && Source.Scatters.TryGetValue(StateKinetics.FactorName(from, to), out Scatter? common))
                {
                    estimate = estimate with { Scatters = estimate.Scatters.SetItem(name, common) };
                }
            }

            for (int level = 0; level < n; level++)
            {
                estimate = estimate.With(StateKinetics.FirstName(new(level, state)), LogFirst(First[state][level]) - meanLogFirst);
            }
        }

        foreach ((int from, int to) in StateKinetics.Pairs(StateCount))
        {
            double[] rates = Switches[from][to];
            estimate = estimate.With(StateKinetics.SwitchName(from, to, null), Math.Log(rates.Average()));
            for (int level = 0; level < n && shape.Switches == Kinetics.Switches.ByLevel; level++)
            {
                estimate = estimate.With(StateKinetics.SwitchName(from, to, level), Math.Log(rates[level]));
            }
        }

        return estimate;
    }

    /// <summary>One state as two.</summary>
    /// <param name="state">The state.</param>
    /// <param name="keptFactor">What its own rate out of each level is multiplied by.</param>
    /// <param name="newFactor">The same for its twin, which is added last.</param>
    /// <param name="share">The twin's share of their time.</param>
    /// <param name="exchange">The sum of the two switch rates between them.</param>
    public StateStart Split(int state, Func<int, double> keptFactor, Func<int, double> newFactor, double share, double exchange)
    {
        int k = StateCount, n = LevelCount;
        int Old(int x) => x == k ? state : x;
        double Share(int x) => x == k ? share : x == state ? 1 - share : 1;
        double Factor(int x, int level) => x == k ? newFactor(level) : x == state ? keptFactor(level) : 1;
        return new(
            Source,
            [.. Origins, Origins[state]],
            Array(k + 1, x => Array(n * n, cell => Transitions[Old(x)][cell] * Factor(x, cell / n))),
            Array(k + 1, x => Array(k + 1, y => Array(n, level => Share(y) * (Old(x) == Old(y) ? exchange : Switches[Old(x)][Old(y)][level])))),
            Array(k + 1, x => Array(n, level => First[Old(x)][level] * Share(x))));
    }

    /// <summary>Slows the switches between a state's twin and all others, until it leaves for them at this rate at most.</summary>
    public StateStart WithLastingTwin(int state, double mostRate)
    {
        int twin = StateCount - 1;
        double factor = Math.Min(1, mostRate / (ExitRate(twin) - Switches[twin][state].Average()));
        double Factor(int x, int y) => (x == twin || y == twin) && x != state && y != state ? factor : 1;
        return this with { Switches = Array(StateCount, x => Array(StateCount, y => Array(LevelCount, level => Switches[x][y][level] * Factor(x, y)))) };
    }

    /// <summary>One state as two with its rates. The twin takes over its switches to and from one neighbour.</summary>
    /// <param name="state">The state.</param>
    /// <param name="neighbour">Another.</param>
    /// <param name="leak">The share of each one's switches that stays with the other, or goes to it.</param>
    public StateStart Parted(int state, int neighbour, double leak)
    {
        int twin = StateCount;
        double share = ExitShare(state, neighbour);
        StateStart even = Split(state, _ => 1, _ => 1, share, leak * ExitRate(state));
        bool IsHalf(int x) => x == state || x == twin;
        double Factor(int half, int other) => (half == twin) == (other == neighbour) ? 1 / (half == twin ? share : 1 - share) : leak;
        double Tilt(int x, int y) => IsHalf(x) == IsHalf(y) ? 1 : IsHalf(x) ? Factor(x, y) : Factor(y, x);
        return even with { Switches = Array(twin + 1, x => Array(twin + 1, y => Array(LevelCount, level => even.Switches[x][y][level] * Tilt(x, y)))) };
    }

    /// <summary>The share of a state's switches that lead to another.</summary>
    public double ExitShare(int state, int other) => Switches[state][other].Average() / ExitRate(state);

    /// <summary>Groups of states as single states, with their rates weighted by time.</summary>
    /// <param name="groups">Each state's, from 0.</param>
    /// <param name="shares">Each node's share of the time.</param>
    public StateStart Lumped(int[] groups, double[] shares)
    {
        int k = groups.Max() + 1, n = LevelCount;
        int[][] members = Array(k, group => Enumerable.Range(0, StateCount).Where(state => groups[state] == group).ToArray());
        double Mean(int group, int level, Func<int, double> rate) =>
            members[group].Sum(state => shares[(state * n) + level] * rate(state)) / members[group].Sum(state => shares[(state * n) + level]);
        return new(
            Source,
            Array(k, group => members[group].MaxBy(state => shares.Skip(state * n).Take(n).Sum())),
            Array(k, group => Array(n * n, cell => Mean(group, cell / n, state => Transitions[state][cell]))),
            Array(k, from => Array(k, to => Array(n, level => Mean(from, level, state => members[to].Sum(other => Switches[state][other][level]))))),
            Array(k, group => Array(n, level => members[group].Sum(state => First[state][level]))));
    }

    /// <summary>The mean rate out of a level in one state.</summary>
    public double Pace(int state) => Transitions[state].Sum() / LevelCount;

    private double ExitRate(int state) => Switches[state].Where((_, other) => other != state).Sum(rates => rates.Average());

    private static double LogFirst(double chance) => Math.Log(chance + 0.005);

    private static T[] Array<T>(int count, Func<int, T> item) => [.. Enumerable.Range(0, count).Select(item)];
}
