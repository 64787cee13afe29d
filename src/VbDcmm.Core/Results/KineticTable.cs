using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Kinetics;
using VbDcmm.Simulation;

namespace VbDcmm.Results;

internal enum QuantityKind
{
    Transition,
    Switch,
    Lifetime,
    Occupancy,
}

/// <summary>Names one number of a hidden-state model. States and levels count from 0.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="State">The state that it belongs to; for a switch, the state that is left.</param>
/// <param name="Level">The level that a transition leaves, or that a switch is made on. Null for a switch's mean over the levels.</param>
/// <param name="To">The level or state that is entered.</param>
internal readonly record struct QuantityKey(QuantityKind Kind, int State, int? Level = null, int? To = null)
{
    public static QuantityKey Transition(int state, int from, int to) => new(QuantityKind.Transition, state, from, to);

    public static QuantityKey Switch(int from, int to, int? level = null) => new(QuantityKind.Switch, from, level, to);

    public static QuantityKey Lifetime(int state) => new(QuantityKind.Lifetime, state);

    public static QuantityKey Occupancy(int state) => new(QuantityKind.Occupancy, state);
}

/// <summary>One rate, lifetime or occupancy. Times are in seconds, or in frames where there is no frame time.</summary>
internal sealed record Quantity(QuantityKey Key, Bounded Estimate)
{
    /// <summary>For a rate, the chance of its step from one frame to the next.</summary>
    public double Probability { get; init; } = double.NaN;

    /// <summary>The standard error on the scale of <see cref="Unbounded"/>; NaN if the limits were found otherwise.</summary>
    public double Error { get; init; } = double.NaN;

    /// <summary>
    /// For each molecule, in the order of the ensemble's fits, how far counting it twice would move the estimate, on the same
    /// scale. They sum to 0. Empty for one molecule, and for an ensemble that was stored in format 1.
    /// </summary>
    public float[] Influences { get; init; } = [];

    /// <summary>For a rate, the steps that the fit expects in all the data; NaN if it was stored without them.</summary>
    public double Events { get; init; } = double.NaN;

    /// <summary>Whether the data can do without its steps. A rate then has only an upper limit, and a lifetime only a lower one.</summary>
    public bool IsUnseen { get; init; }

    /// <summary>Whether the data fix it about as well as a few events would, even if none shows on a decoded path.</summary>
    public bool IsDetermined => Error < Bootstrap.LargestError;

    /// <summary>Whether it is a rate too fast to be measured, so that only its lower limit holds.</summary>
    public bool IsTooFast => double.IsPositiveInfinity(Error);

    /// <summary>The scale on which errors are normal: the log odds of an occupancy, and the logarithm of anything else.</summary>
    public static double Unbounded(QuantityKind kind, double value) =>
        kind == QuantityKind.Occupancy ? Math.Log(value / (1 - value)) : Math.Log(value);

    public static double Natural(QuantityKind kind, double unbounded) =>
        kind == QuantityKind.Occupancy ? 1 / (1 + Math.Exp(-unbounded)) : Math.Exp(unbounded);

    public static Quantity WithError(QuantityKey key, double unbounded, double error)
    {
        double reach = RateInterval.Deviations * error;
        var estimate = new Bounded(Natural(key.Kind, unbounded), Natural(key.Kind, unbounded - reach), Natural(key.Kind, unbounded + reach));
        return new(key, estimate) { Error = error };
    }

    /// <summary>Its value, with limits that lie so far to each side on its unbounded scale.</summary>
    public Bounded Within(double reach)
    {
        double centre = Unbounded(Key.Kind, Estimate.Value);
        return new(Estimate.Value, Natural(Key.Kind, centre - reach), Natural(Key.Kind, centre + reach));
    }
}

/// <summary>All that has been read from one fitted generator. Every view of the fit takes its numbers from here, so none can disagree.</summary>
internal sealed class KineticTable(Quantity[] quantities)
{
    public IReadOnlyList<Quantity> Quantities => quantities;

    /// <summary>What a user must know before quoting the rates; null if nothing.</summary>
    public string? Warning => quantities.Where(rate => rate.IsTooFast).Select(rate => rate.Key.State + 1).Distinct().Order().ToArray() is [_, ..] states
        ? $"Some rates (of state {string.Join(", ", states)}) are too fast to measure: quote only their lower limits."
        : null;

    /// <summary>Null where the model has no such number: a switch that it forbids, or the lifetime of a state that is never left.</summary>
    public Quantity? Find(QuantityKey key) => Array.Find(quantities, quantity => quantity.Key == key);

    /// <summary>The share of the time on each level, of a molecule that stays in a state.</summary>
    public double[] LevelShares(int state, int levelCount) => Equilibrium.Of(TransitionRates(state, levelCount), levelCount);

    /// <summary>The transitions that such a molecule makes in a unit of time.</summary>
    public double JumpRate(int state, int levelCount) => Equilibrium.JumpRate(TransitionRates(state, levelCount), levelCount);

    /// <summary>With intervals that also allow for the scatter of the molecules' influences, where that is wider.</summary>
    public KineticTable Widened(Sampling molecules) => molecules.UnitCount < Bootstrap.FewestMolecules ? this : new(Array.ConvertAll(
        quantities,
        quantity => quantity.IsUnseen || quantity.IsTooFast ? quantity : quantity with { Estimate = quantity.Within(molecules.Reach(quantity)) }));

    /// <summary>With the chance of each rate's step in one frame.</summary>
    public KineticTable WithProbabilities(double frameTime)
    {
        int Count(QuantityKind kind) => 1 + quantities.Where(quantity => quantity.Key.Kind == kind).Max(quantity => quantity.Key.To ?? 0);
        double Chance(int size, Func<int, int, QuantityKey> key, int from, int to) =>
            Chances((i, j) => Find(key(i, j))?.Estimate.Value ?? 0, size, frameTime)[(from * size) + to];
        return new(Array.ConvertAll(quantities, quantity => quantity with
        {
            Probability = quantity.Key switch
            {
                (QuantityKind.Transition, int state, int from, int to) =>
                    Chance(Count(QuantityKind.Transition), (i, j) => QuantityKey.Transition(state, i, j), from, to),
                (QuantityKind.Switch, int from, var level, int to) => Chance(Count(QuantityKind.Switch), (x, y) => QuantityKey.Switch(x, y, level), from, to),
                _ => double.NaN,
            },
        }));
    }

    /// <summary>The chance of each step in one frame, from the rates of each step in row order.</summary>
    public static double[] Chances(Func<int, int, double> rate, int size, double frameTime) =>
        JumpChain.Exponential(Matrix<double>.Build.Dense(size, size, (from, to) => from == to ? 0 : rate(from, to) * frameTime)).ToRowMajorArray();

    private double[] TransitionRates(int state, int n) =>
        [.. Enumerable.Range(0, n * n).Select(cell => Find(QuantityKey.Transition(state, cell / n, cell % n))?.Estimate.Value ?? 0)];
}
