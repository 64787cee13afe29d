using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Results;

/// <summary>Reads rates, lifetimes and occupancies from any fitted generator. Nodes that are given one state are lumped.</summary>
/// <param name="Fit">Of any kinetics.</param>
/// <param name="StateOfNode">The state, from 0, that each node is reported as.</param>
internal sealed record GeneratorReader(Fit Fit, int[] StateOfNode)
{
    /// <summary>A rate is seen if leaving it out costs this many nats, which is the 95% point of a likelihood ratio.</summary>
    public const double SeenGain = 1.92;

    // The step in a ln(rate) by which the slopes of what is read are found.
    private const double Step = 1e-5;

    // A rate is left out by multiplying it by this.
    private const double LeftOut = 1e-3;

    private readonly int stateCount = StateOfNode.Max() + 1;
    private readonly int levelCount = Fit.Model.Instrument.LevelCount;

    /// <summary>Whether switches are also read for each level.</summary>
    public bool ByLevel { get; init; }

    /// <summary>A rate above this is held down by the model, and has only a lower limit.</summary>
    public double FastestMeasured { get; init; } = double.PositiveInfinity;

    /// <summary>The states that a lifetime's switches may lead to; null for all.</summary>
    public int[]? Visited { get; init; }

    /// <summary>Which of the model's conditions is read, if their rates differ; null for the rates that all share.</summary>
    public int? Condition { get; init; }

    private int[] Reachable => Visited ?? [.. Enumerable.Range(0, stateCount)];

    /// <summary>Limits follow from the covariance of the parameters, by the delta method.</summary>
    /// <param name="covariance">Of the fit's shared parameters.</param>
    /// <param name="scores">[parameter, molecule]: the slope of each molecule's ln L. Null if influences are not wanted.</param>
    /// <param name="wanted">Which quantities are read.</param>
    /// <param name="workers">The threads.</param>
    public Quantity[] Read(Matrix<double> covariance, Matrix<double>? scores, Func<QuantityKey, bool> wanted, Workers workers)
    {
        QuantityKey[] keys = [.. Keys().Where(wanted)];
        if (keys.Length == 0)
        {
            return [];
        }

        (int[] From, int[] To)[] ends = Array.ConvertAll(keys, EndsOf);
        double[] centre = Values(keys, ends, Fit.KineticValues);
        var slopes = Matrix<double>.Build.Dense(keys.Length, covariance.RowCount);
        for (int p = 0; p < Fit.Model.KineticCount; p++)
        {
            double[] moved = Fit.KineticValues;
            moved[p] += Step;
            slopes.SetColumn(p, [.. Values(keys, ends, moved).Zip(centre, (value, first) => (value - first) / Step)]);
        }

        Matrix<double> pull = slopes * covariance;
        Matrix<double>? influences = scores is null ? null : pull * scores;
        return workers.Map(keys.Length, row =>
        {
            Quantity quantity = Quantity.WithError(keys[row], centre[row], Math.Sqrt(pull.Row(row) * slopes.Row(row))) with
            {
                Influences = influences is null ? [] : Centred(influences.Row(row)),
            };
            return keys[row].Kind == QuantityKind.Occupancy ? quantity : WithLimit(quantity, ends[row].From, ends[row].To, workers);
        });
    }

    private static float[] Centred(Vector<double> values) => [.. (values - values.Average()).Select(value => (float)value)];

    private bool IsRead(int chain) => Condition is null || Condition == (Fit.Model.KineticsScatter ? Fit.Model.ConditionOf[chain] : chain);

    private int[] NodesOf(int state, int? level = null) =>
        [.. Enumerable.Range(0, StateOfNode.Length)
            .Where(node => StateOfNode[node] == state && (level is null || Fit.Model.Kinetics.Nodes[node].Level == level))];

    private IEnumerable<QuantityKey> Keys()
    {
        HashSet<(int, int)> joined = [.. Fit.Model.StepsOfCondition[0].Select(step => (StateOfNode[step.From], StateOfNode[step.To]))];
        IEnumerable<int> states = Enumerable.Range(0, stateCount);
        int?[] levels = [null, .. Enumerable.Range(0, ByLevel ? levelCount : 0).Cast<int?>()];
        return
        [
            .. from state in states from pair in StateKinetics.Pairs(levelCount) select QuantityKey.Transition(state, pair.From, pair.To),
            .. from level in levels from pair in StateKinetics.Pairs(stateCount).Where(joined.Contains) select QuantityKey.Switch(pair.From, pair.To, level),
            .. Reachable.Where(state => Reachable.Any(other => other != state && joined.Contains((state, other)))).Select(QuantityKey.Lifetime),
            .. states.Where(_ => stateCount > 1).Select(QuantityKey.Occupancy),
        ];
    }

    /// <summary>The nodes that a quantity's steps leave, and those that they enter.</summary>
    private (int[] From, int[] To) EndsOf(QuantityKey key) => key.Kind switch
    {
        QuantityKind.Transition => (NodesOf(key.State, key.Level), NodesOf(key.State, key.To)),
        QuantityKind.Switch => (NodesOf(key.State, key.Level), NodesOf(key.To!.Value)),
        _ => (NodesOf(key.State), [.. Reachable.Where(other => other != key.State).SelectMany(other => NodesOf(other))]),
    };

    /// <summary>Each quantity on its unbounded scale, for some values of the parameters.</summary>
    private double[] Values(QuantityKey[] keys, (int[] From, int[] To)[] ends, double[] parameters)
    {
        IReadOnlyList<Step> steps = Condition is int own ? Fit.Model.StepsOfCondition[own] : Fit.Model.Kinetics.Steps(VariableSet.Empty);
        var chain = NodeShares.Of(Chain.Of(Fit.Model.Kinetics, steps, parameters), Fit.Model);
        return [.. keys.Zip(ends, (key, end) => Quantity.Unbounded(key.Kind, key.Kind switch
        {
            QuantityKind.Occupancy => chain.ShareOf(end.From),
            QuantityKind.Lifetime => 1 / chain.Rate(end.From, end.To),
            _ => chain.Rate(end.From, end.To),
        }))];
    }

    /// <summary>A step that the data can do without has only an upper limit, and one that is too fast only a lower limit.</summary>
    private Quantity WithLimit(Quantity quantity, int[] from, int[] to, Workers workers)
    {
        quantity = quantity with { Events = Events(from, to) };
        bool isRate = quantity.Key.Kind != QuantityKind.Lifetime;
        double rate = isRate ? quantity.Estimate.Value : 1 / quantity.Estimate.Value;
        if (!quantity.IsDetermined && Fit.LogLikelihood - LogLikelihoodWithout(from, to, workers) < SeenGain)
        {
            var limit = new Bounded(rate, 0, UpperLimit(rate, quantity.Error));
            return quantity with { Estimate = isRate ? limit : limit.Reciprocal(), IsUnseen = true };
        }

        var open = new Bounded(rate, Math.Min(quantity.Estimate.Lower, FastestMeasured), double.PositiveInfinity);
        return isRate && rate > FastestMeasured ? quantity with { Estimate = open, Error = double.PositiveInfinity } : quantity;
    }

    /// <summary>
    /// What the data add to the prior's curvature in ln(rate) is the number of events that the rate would give in the time that it
    /// was watched for. The limit is that of a Poisson count of so many in that time.
    /// </summary>
    private static double UpperLimit(double rate, double error)
    {
        double events = Math.Pow(error, -2) - Math.Pow(StateKinetics.RateWidth, -2);
        double most = MathNet.Numerics.Distributions.Gamma.InvCDF(Math.Max(0, events) + 1, 1, 1 - RateInterval.Tail);
        return events > Math.Pow(StateKinetics.RateWidth, -2) / 2 ? rate * most / events : double.PositiveInfinity;
    }

    /// <summary>The steps that all the recordings are expected to have taken, given the data.</summary>
    private double Events(int[] from, int[] to) => Math.Max(0, Fit.Posterior.Pass.Chains.Zip(Fit.Posterior.Pass.ChainGradients)
        .Where((_, chain) => IsRead(chain)).Sum(pair => from.Sum(start => to.Sum(end => pair.Second.Events(pair.First, start, end)))));

    private double LogLikelihoodWithout(int[] from, int[] to, Workers workers)
    {
        Chain Without(Chain chain)
        {
            double[] generator = [.. chain.Generator];
            foreach ((int start, int end) in from.SelectMany(_ => to, (start, end) => (start, end)))
            {
                double lost = generator[(start * chain.Size) + end] * (1 - LeftOut);
                generator[(start * chain.Size) + end] -= lost;
                generator[(start * chain.Size) + start] += lost;
            }

            return new(generator, chain.First);
        }

        Pass top = Fit.Posterior.Pass;
        var pass = new Pass([.. top.Chains.Select((chain, place) => IsRead(place) ? Without(chain) : chain)], top.ChainOf, top.Values, top.Coefficients);
        Fit.Model.Likelihood.Evaluate(pass, workers);
        return RowMath.Sum(pass.LogLikelihood);
    }
}
