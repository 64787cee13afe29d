using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Kinetics;
using VbDcmm.Results;

namespace VbDcmm.Formats.Results;

/// <summary>
/// Format 1 stored an ensemble's chances per frame, with the steps that each was worth. This turns them into the rates that were
/// reported from them. Transitions are [state, from, to], switches [level, from, to], and shares [state, level].
/// </summary>
internal sealed class FormatOneKinetics
{
    private readonly int k, n;
    private readonly double frameTime;
    private readonly double[] transitions, switches, transitionWeights, switchWeights, shares;
    private readonly double[]? whole;

    private FormatOneKinetics(FieldReader fields, int stateCount, int levelCount, double frameTime)
    {
        (k, n, this.frameTime) = (stateCount, levelCount, frameTime);
        transitions = fields.Sized("transitions", k * n * n);
        transitionWeights = fields.Sized("transitionWeights", k * n * n);
        switches = fields.Sized("switches", n * k * k);
        switchWeights = fields.Sized("switchWeights", n * k * k);
        shares = fields.Sized("shares", k * n);
        whole = n > 1 ? WholeGenerator() : null;
    }

    public static KineticTable Read(FieldReader fields, int stateCount, int levelCount, double frameTime, bool byLevel) =>
        new(levelCount < 2 ? [] : new FormatOneKinetics(fields, stateCount, levelCount, frameTime).Quantities(byLevel));

    private static double[] Block(double[] values, int index, int size) => values[(index * size * size)..((index + 1) * size * size)];

    private static Quantity WithoutLimits(QuantityKey key, double value) => new(key, Bounded.Unknown with { Value = value });

    private Quantity[] Quantities(bool byLevel)
    {
        Quantity[] onLevels = [.. Enumerable.Range(0, byLevel ? n : 0).SelectMany(level => Switches(level))];
        Quantity[] means = byLevel
            ? [.. StateKinetics.Pairs(k).Select(pair => WithoutLimits(QuantityKey.Switch(pair.From, pair.To), onLevels
                .Where(rate => (rate.Key.State, rate.Key.To) == pair)
                .Sum(rate => rate.Estimate.Value * shares[(pair.From * n) + rate.Key.Level!.Value] / Occupancy(pair.From))))]
            : [.. Switches(level: null)];
        IEnumerable<Quantity> lifetimes =
            from state in Enumerable.Range(0, k)
            let leaving = means.Where(rate => rate.Key.State == state).Sum(rate => rate.Estimate.Value)
            where leaving != 0
            select WithoutLimits(QuantityKey.Lifetime(state), 1 / leaving);
        return [.. Enumerable.Range(0, k).SelectMany(Transitions), .. means, .. onLevels, .. lifetimes];
    }

    private double Occupancy(int state) => shares.Skip(state * n).Take(n).Sum();

    /// <summary>One frame is half a step of switching, the transitions, and another half step.</summary>
    private double[]? WholeGenerator()
    {
        Matrix<double> Build(Func<int, int, int, int, double> entry) =>
            Matrix<double>.Build.Dense(k * n, k * n, (from, to) => entry(from / n, from % n, to / n, to % n));
        Matrix<double> moves = Build((x, i, y, j) => x == y ? transitions[(((x * n) + i) * n) + j] : 0);
        Matrix<double> change = Build((x, i, y, j) => i == j ? switches[(((i * k) + x) * k) + y] - (x == y ? 1 : 0) : 0);
        Matrix<double> half = Matrix<double>.Build.DenseIdentity(k * n), term = half;
        for (int order = 1; order <= 30; order++)
        {
            term = term * change * ((1.5 - order) / order);
            half += term;
        }

        return Generator.Logarithm((half * moves * half).ToRowMajorArray(), k * n);
    }

    private IEnumerable<Quantity> Transitions(int state) => Rates(
        n,
        Block(transitions, state, n),
        Block(transitionWeights, state, n),
        (i, j) => QuantityKey.Transition(state, i, j),
        (i, j) => whole![(((state * n) + i) * k * n) + (state * n) + j]);

    /// <summary>The switches on one level, or else their mean over the time that a state spends on each.</summary>
    private IEnumerable<Quantity> Switches(int? level)
    {
        int[] levels = level is int only ? [only] : [.. Enumerable.Range(0, n)];
        double Share(int x, int i) => shares[(x * n) + i] + 1e-12;
        return Rates(
            k,
            Block(switches, levels[0], k),
            Block(switchWeights, levels[0], k),
            (x, y) => QuantityKey.Switch(x, y, level),
            (x, y) => levels.Sum(i => Share(x, i) * whole![(((x * n) + i) * k * n) + (y * n) + i]) / levels.Sum(i => Share(x, i)));
    }

    private IEnumerable<Quantity> Rates(int size, double[] chances, double[] steps, Func<int, int, QuantityKey> key, Func<int, int, double> ofWhole)
    {
        // One state that is too fast for the frames leaves the whole chain without a generator, but not the other states.
        double[]? rates = whole is null ? Generator.Of(chances, size) : [.. chances.Select((_, cell) => ofWhole(cell / size, cell % size))];
        foreach ((int from, int to) in StateKinetics.Pairs(size).Where(pair => steps[(pair.From * size) + pair.To] > 0))
        {
            int cell = (from * size) + to;

            // Other rows matter only through the logarithm, so each is taken to be as well known as its least known cell.
            double Steps(int row) => row == from ? steps[cell] : steps.Skip(row * size).Take(size).Min();
            double Weight(double chance, int c) => Steps(c / size) > 0 ? (chance * Steps(c / size)) + RateInterval.NeutralWeight : 0;
            var posterior = new RateInterval([.. chances.Select(Weight)], size);
            (double lower, double upper) = rates is null ? (double.NaN, double.NaN) : posterior.Of(cell);

            // A rate that the logarithm put outside its own limits was wrong, and gives way to the posterior's.
            Bounded rate = rates is null ? Bounded.Unknown
                : rates[cell] > lower && rates[cell] < upper ? new(rates[cell], lower, upper)
                : posterior.Estimate(cell);
            yield return new(key(from, to), rate * (1 / frameTime)) { Probability = chances[cell] };
        }
    }
}
