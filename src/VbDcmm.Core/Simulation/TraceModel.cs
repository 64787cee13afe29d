using VbDcmm.Traces;

namespace VbDcmm.Simulation;

/// <summary>A molecule and the instrument that watches it: all that a <see cref="Simulator"/> needs.</summary>
internal sealed record TraceModel
{
    private const int CountLimit = 32;

    /// <param name="levels">Rising means.</param>
    /// <param name="noise">One standard deviation, or one for each level.</param>
    /// <param name="law">The kinetics.</param>
    internal TraceModel(double[] levels, double[] noise, IKineticLaw law)
    {
        Levels = new(levels);
        Noise = new(noise);
        Law = law;
    }

    /// <summary>The stem of the traces' names.</summary>
    public string Name { get; init; } = "Model";

    /// <summary>Each level's mean signal, rising.</summary>
    public ValueList<double> Levels { get; }

    /// <summary>The number of hidden states.</summary>
    public int StateCount => Law.StateCount;

    /// <summary>The noise's standard deviation: one number, or one for each level.</summary>
    public ValueList<double> Noise { get; private init; }

    /// <summary>The usual length of a trace.</summary>
    public int FrameCount { get; init; } = 4400;

    /// <summary>Seconds per frame. If null, rates are per frame.</summary>
    public double? FrameTime { get; init; } = 0.1;

    /// <summary>Whether a frame is an instant or the mean over its exposure.</summary>
    public FrameExposure Exposure { get; init; }

    /// <summary>The standard deviation of the logarithm of each transition rate, from molecule to molecule.</summary>
    public double RateSpread { get; init; }

    /// <summary>The standard deviation of each level's mean, from molecule to molecule.</summary>
    public double LevelSpread { get; init; }

    /// <summary>Above 2, for heavy-tailed (Student's t) noise of the same standard deviation; null for normal noise.</summary>
    public double? NoiseDegreesOfFreedom { get; init; }

    /// <summary>How the transition rates change with time; null if they do not.</summary>
    public Wander? Wander { get; init; }

    /// <summary>What the instrument does besides adding <see cref="Noise"/>, which photon counts replace.</summary>
    public Apparatus Apparatus { get; init; } = new();

    internal IKineticLaw Law { get; }

    /// <summary>A model from continuous-time rate constants. Its noise is a tenth of the least gap between levels.</summary>
    /// <param name="levels">Each level's mean signal, rising.</param>
    /// <param name="rates">Per second: for each state in turn, the N(N-1) off-diagonals in row order.</param>
    /// <param name="switchRates">Per second: one number, the K(K-1) off-diagonals in row order, or those for each level in turn.</param>
    public static TraceModel FromRates(IEnumerable<double> levels, IEnumerable<double> rates, IEnumerable<double> switchRates)
    {
        double[] means = [.. levels], jumps = [.. rates], switches = [.. switchRates];
        double noise = UsualNoise(means);
        int n = means.Length, perState = n * (n - 1), k = n == 1 ? 1 : jumps.Length / perState, pairs = k * (k - 1);
        if (k is < 1 or > CountLimit || jumps.Length != k * perState)
        {
            throw Invalid("-Rate", $"It has {jumps.Length} numbers, but {n} levels need {perState} for each state.",
                "Give each state's rates in the order 1>2, 1>3, ..., 2>1, ..., for up to 32 states.");
        }

        if (switches.Length != 1 && switches.Length != pairs && switches.Length != n * pairs)
        {
            throw Invalid("-SwitchRate", $"It has {switches.Length} numbers, but -Rate gives {k} state(s).",
                $"Give one number, {pairs} (one for each ordered pair of states), or {pairs} for each level.");
        }

        Require(jumps.All(IsSize), "-Rate", "finite rates of 0 or more");
        Require(switches.All(IsSize), "-SwitchRate", "finite rates of 0 or more");
        return new(means, [noise], new ChainLaw(
            [.. Enumerable.Range(0, k).Select(state => ChainLaw.Unpack(jumps.AsSpan(state * perState, perState), n))],
            [.. Enumerable.Range(0, n)
                .Select(level => ChainLaw.Unpack([.. Enumerable.Range(level * pairs, pairs).Select(i => switches[i % switches.Length])], k))],
            PerFrame: false));
    }

    /// <summary>A model from any continuous-time chain. Its noise is a tenth of the least gap between levels.</summary>
    /// <param name="levels">Each level's mean signal, rising.</param>
    /// <param name="generator">Per second, n x n in row order. The diagonal is not read.</param>
    /// <param name="nodeLevels">Each node's level, from 0.</param>
    /// <param name="nodeStates">Each node's state, from 0, for TrueStatePath.</param>
    /// <param name="first">The probability of each first node; null for the equilibrium.</param>
    public static TraceModel FromGenerator(
        IEnumerable<double> levels, IEnumerable<double> generator, IEnumerable<int> nodeLevels, IEnumerable<int> nodeStates, IEnumerable<double>? first = null)
    {
        double[] means = [.. levels];
        double noise = UsualNoise(means);
        var law = new GeneratorLaw([.. generator], [.. nodeLevels], [.. nodeStates], first?.ToArray());
        int n = law.Levels.Length;
        Require(n >= 1 && law.Generator.Length == n * n && law.States.Length == n, "-Scheme", "a level, a state and a row of rates for each node");
        Require(law.Levels.All(level => level >= 0 && level < means.Length), "-Level", "a mean for each level of the scheme");
        Require(law.States.All(state => state is >= 0 and < byte.MaxValue), "-Scheme", "at most 255 states");
        Require(law.Rates(1).Enumerate().All(IsSize), "-Scheme", "finite rates of 0 or more");
        Require(law.First is null || (law.First.Count == n && law.First.All(IsSize) && law.First.Sum() > 0), "-Scheme", "a probability for each first node");
        return new(means, [noise], law);
    }

    /// <summary>The same model with other noise: one standard deviation, or one for each level.</summary>
    public TraceModel WithNoise(params double[] noise) => this with { Noise = new([.. noise]) };

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal static VbDcmmException Invalid(string parameter, string cause, string remedy) => new("InvalidModel", parameter, cause, remedy);

    internal void Check()
    {
        TimeTrace.CheckFrameTime(FrameTime);
        Require((Noise.Count == 1 || Noise.Count == Levels.Count) && Noise.All(IsSize), "-Noise", "one standard deviation of 0 or more, or one for each level");
        Require(RateSpread is >= 0 and <= 5, "-RateSpread", "0 to 5");
        Require(IsSize(LevelSpread), "-LevelSpread", "a standard deviation of 0 or more");
        Require(NoiseDegreesOfFreedom is null or (> 2 and <= 1e6), "-NoiseDegreesOfFreedom", "a number above 2, up to 1e6");
        Wander?.Check(Levels.Count, FrameTime ?? 1);
        Apparatus.Check(this);
    }

    internal static void Require(bool holds, string parameter, string range)
    {
        if (!holds)
        {
            throw Invalid(parameter, "The value cannot be used.", $"Give {range}.");
        }
    }

    internal static bool IsSize(double value) => value >= 0 && double.IsFinite(value);

    private static double UsualNoise(double[] means)
    {
        double[] gaps = [.. means.Zip(means.Skip(1), (low, high) => high - low)];
        bool rising = means.All(double.IsFinite) && gaps.All(gap => gap > 0);
        Require(means.Length is >= 1 and <= CountLimit && rising, "-Level", "1 to 32 numbers in rising order");
        return means.Length == 1 ? 0.05 : gaps.Min() / 10;
    }
}
