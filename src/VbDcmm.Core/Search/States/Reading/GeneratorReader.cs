using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Results;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Search.States.Reading;

/// <summary>Reads rates, lifetimes and occupancies from the generator of a hidden-state fit, with the states numbered from the slowest.</summary>
internal sealed class GeneratorReader
{
    // The step in a ln(rate) by which the slopes of what is read are found.
    private const double Step = 1e-5;

    private readonly Fit fit;
    private readonly StateShape shape;
    private readonly int k, n;
    private readonly double duration;

    /// <param name="fit">Of <see cref="StateKinetics"/>.</param>
    /// <param name="last">The fit's states that are to be numbered last whatever their rates.</param>
    public GeneratorReader(Fit fit, int[]? last = null)
    {
        this.fit = fit;
        shape = ((StateKinetics)fit.Model.Kinetics).Shape;
        (k, n) = (shape.StateCount, shape.LevelCount);
        double[] durations = [.. fit.Model.Instrument.Recordings.Select(recording => recording.Duration)];
        duration = durations.Sum(length => length * length) / durations.Sum();
        Chain chain = fit.ChainAt(VariableSet.Empty);
        double Exit(int state, int level) => Enumerable.Range(0, n).Sum(to => to == level ? 0 : Rate(chain, (state * n) + level, (state * n) + to));
        double Speed(int state) => Enumerable.Range(0, n).Sum(level => Math.Log(Exit(state, level)));
        Order = [.. Enumerable.Range(0, k).OrderBy(state => last?.Contains(state)).ThenBy(Speed)];
    }

    public StateShape Shape => shape;

    /// <summary>For each reported state, the fit's own.</summary>
    public int[] Order { get; }

    /// <summary>For each of the fit's nodes, its reported state.</summary>
    public int[] StateOfNode => [.. fit.Model.Kinetics.Nodes.Select(node => Array.IndexOf(Order, node.State))];

    /// <summary>The chance of each step in one frame, from the rates of each step in row order.</summary>
    public static double[] Chances(Func<int, int, double> rate, int size, double frameTime) =>
        JumpChain.Exponential(Matrix<double>.Build.Dense(size, size, (from, to) => from == to ? 0 : rate(from, to) * frameTime)).ToRowMajorArray();

    /// <summary>The fit's node for a reported state and a level.</summary>
    public int NodeOf(int state, int level) => (Order[state] * n) + level;

    /// <summary>Limits follow from the covariance of the parameters, by the delta method.</summary>
    /// <param name="covariance">Of the fit's shared parameters.</param>
    /// <param name="frameTime">In the unit of the rates.</param>
    /// <param name="scores">[parameter, molecule]: the slope of each molecule's ln L. Null if influences are not wanted.</param>
    /// <param name="visited">The states that a lifetime's switches may lead to; null for all.</param>
    public KineticTable Read(Matrix<double> covariance, double frameTime, Matrix<double>? scores, int[]? visited = null)
    {
        int[] states = visited ?? [.. Enumerable.Range(0, k)];
        QuantityKey[] keys = [.. Keys(states)];
        if (keys.Length == 0)
        {
            return new([]);
        }

        double[] centre = Values(keys, fit.KineticValues, states);
        var slopes = Matrix<double>.Build.Dense(keys.Length, covariance.RowCount);
        for (int p = 0; p < fit.Model.KineticCount; p++)
        {
            double[] moved = fit.KineticValues;
            moved[p] += Step;
            slopes.SetColumn(p, [.. Values(keys, moved, states).Zip(centre, (value, first) => (value - first) / Step)]);
        }

        Matrix<double> pull = slopes * covariance;
        Matrix<double>? influences = scores is null ? null : pull * scores;
        Quantity[] quantities =
        [
            .. keys.Select((key, row) => Quantity.WithError(key, centre[row], Math.Sqrt(pull.Row(row) * slopes.Row(row))) with
            {
                Influences = influences is null ? [] : Centred(influences.Row(row)),
            }),
        ];
        return WithProbabilities(new(Array.ConvertAll(quantities, Open)), frameTime);
    }

    private static float[] Centred(Vector<double> values) => [.. (values - values.Average()).Select(value => (float)value)];

    private static double Rate(Chain chain, int from, int to) => chain.Generator[(from * chain.Size) + to];

    /// <summary>A rate that comes near the fastest that the model allows has no upper limit.</summary>
    private Quantity Open(Quantity quantity)
    {
        bool tooFast = quantity.Key.Kind is QuantityKind.Transition or QuantityKind.Switch && quantity.Estimate.Value > shape.FastestMeasured;
        var open = new Bounded(quantity.Estimate.Value, Math.Min(quantity.Estimate.Lower, shape.FastestMeasured), double.PositiveInfinity);
        return tooFast ? quantity with { Estimate = open, Error = double.PositiveInfinity } : quantity;
    }

    private bool Joins(int from, int to) => shape.Joins(Order[from], Order[to]);

    private IEnumerable<QuantityKey> Keys(int[] states)
    {
        IEnumerable<int> all = Enumerable.Range(0, k);
        int?[] levels = [null, .. Enumerable.Range(0, shape.Switches == Switches.ByLevel ? n : 0).Cast<int?>()];
        return
        [
            .. from state in all from pair in StateKinetics.Pairs(n) select QuantityKey.Transition(state, pair.From, pair.To),
            .. from level in levels
               from pair in StateKinetics.Pairs(k)
               where Joins(pair.From, pair.To)
               select QuantityKey.Switch(pair.From, pair.To, level),
            .. states.Where(state => states.Any(other => Joins(state, other))).Select(QuantityKey.Lifetime),
            .. all.Where(_ => k > 1).Select(QuantityKey.Occupancy),
        ];
    }

    /// <summary>Each quantity on its unbounded scale, for some values of the parameters.</summary>
    private double[] Values(QuantityKey[] keys, double[] parameters, int[] states)
    {
        var chain = Chain.Of(fit.Model.Kinetics, fit.Model.Kinetics.Steps(VariableSet.Empty), parameters);
        double[] shares = shape.AtEquilibrium ? chain.First : MeanShares(chain);
        double Occupancy(int state) => Enumerable.Range(0, n).Sum(level => shares[NodeOf(state, level)]);
        double SwitchOn(int from, int to, int level) => Rate(chain, NodeOf(from, level), NodeOf(to, level));
        double Switch(int from, int to) => Enumerable.Range(0, n).Sum(level => shares[NodeOf(from, level)] * SwitchOn(from, to, level)) / Occupancy(from);
        return Array.ConvertAll(keys, key => Quantity.Unbounded(key.Kind, key switch
        {
            (QuantityKind.Transition, int state, int from, int to) => Rate(chain, NodeOf(state, from), NodeOf(state, to)),
            (QuantityKind.Switch, int from, int level, int to) => SwitchOn(from, to, level),
            (QuantityKind.Switch, int from, null, int to) => Switch(from, to),
            { Kind: QuantityKind.Lifetime } => 1 / states.Sum(to => to == key.State ? 0 : Switch(key.State, to)),
            _ => Occupancy(key.State),
        }));
    }

    /// <summary>Each node's share of the time in a recording of the usual length, by doubling the span of a mean.</summary>
    private double[] MeanShares(Chain chain)
    {
        const int Doublings = 12;
        double span = duration / (1 << Doublings);
        var step = Matrix<double>.Build.DenseOfRowMajor(chain.Size, chain.Size, Chances((from, to) => Rate(chain, from, to), chain.Size, span));
        Vector<double> mean = Vector<double>.Build.DenseOfArray(chain.First);
        for (int doubling = 0; doubling < Doublings; doubling++)
        {
            mean = (mean + (mean * step)) / 2;
            step *= step;
        }

        return mean.ToArray();
    }

    private KineticTable WithProbabilities(KineticTable table, double frameTime)
    {
        double RateOf(QuantityKey key) => table.Find(key)?.Estimate.Value ?? 0;
        double Chance(QuantityKey key) => key switch
        {
            (QuantityKind.Transition, int state, int from, int to) =>
                Chances((i, j) => RateOf(QuantityKey.Transition(state, i, j)), n, frameTime)[(from * n) + to],
            (QuantityKind.Switch, int from, _, int to) => Chances((x, y) => RateOf(QuantityKey.Switch(x, y, key.Level)), k, frameTime)[(from * k) + to],
            _ => double.NaN,
        };
        return new([.. table.Quantities.Select(quantity => quantity with { Probability = Chance(quantity.Key) })]);
    }
}
