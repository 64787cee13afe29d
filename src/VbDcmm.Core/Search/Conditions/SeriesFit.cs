using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Search.Conditions;

/// <summary>What a series finds of one condition.</summary>
/// <param name="Table">The overall rates, and the share of the time on each level.</param>
/// <param name="Sampling">The molecules that their influences belong to.</param>
/// <param name="Reading">The levels and the instrument of the whole series.</param>
/// <param name="HasOwnLevels">Whether the data show that its levels have moved, where molecules have none of their own.</param>
internal sealed record OverallFit(KineticTable Table, Sampling Sampling, SignalReading Reading, bool HasOwnLevels)
{
    /// <summary>Stands for the state in the table's keys.</summary>
    public const int AllStates = -1;
}

/// <summary>One fit of several conditions. They share the instrument and the levels, and each has its own overall rates.</summary>
internal sealed class SeriesFit
{
    private const double Tolerance = 0.01;
    private const int MostPasses = 300;

    private readonly IMeasurement data;
    private readonly int[] conditionOf;
    private readonly bool atEquilibrium;
    private readonly Workers workers;

    /// <param name="data">The recordings of all the conditions.</param>
    /// <param name="conditionOf">The place of a recording's condition, from 0.</param>
    /// <param name="atEquilibrium">Whether recordings start there.</param>
    /// <param name="workers">The threads.</param>
    public SeriesFit(IMeasurement data, Func<IRecording, int> conditionOf, bool atEquilibrium, Workers workers)
    {
        (this.data, this.atEquilibrium, this.workers) = (data, atEquilibrium || !data.Instrument.MayStartFreely, workers);
        this.conditionOf = [.. data.InputOrder.Zip(data.Recordings).OrderBy(pair => pair.First).Select(pair => conditionOf(pair.Second))];
    }

    /// <param name="mayMove">The conditions that get levels of their own, if their data clearly call for them.</param>
    public OverallFit[] Run(IEnumerable<int> mayMove)
    {
        Shift[] shifts = [.. from condition in mayMove from level in SharedLevels() select new Shift(condition, level)];
        (Fit fit, Matrix<double> covariance) = Climb(shifts, data.OneState.Estimate);
        Shift[] kept = [.. shifts.Where(shift => GainOf(shift.Condition, shifts, fit, covariance) > StateSearch.ClearLead)];
        if (kept.Length < shifts.Length)
        {
            (fit, covariance) = Climb(kept, fit.Estimate);
        }

        SignalReading reading = ReadInstrument(fit);
        Fit? states = data.Objection is null && data.Instrument.Parameters.Count > 0 ? WithLastingStates(fit) : null;
        if (states is not null)
        {
            // Left free, the chances of misreading would swallow the fast state's brief dwells, and most in the fastest condition.
            (fit, covariance) = Climb(new Model(fit.Model.Kinetics, new HeldInstrument(states)), fit.Estimate);
        }

        Posterior apart = fit.Apart(workers);
        Posterior? withStates = states?.Apart(workers);
        return [.. Enumerable.Range(0, conditionOf.Max() + 1).Select(condition => Read(condition))];

        OverallFit Read(int condition)
        {
            (int Place, IRecording Recording)[] own = [.. data.InputOrder.Zip(data.Recordings).Where(pair => conditionOf[pair.First] == condition)];
            int[] places = Array.ConvertAll(own, pair => pair.Place);
            var sampling = new Sampling([.. own.Select(pair => (pair.Recording.Replicate, data.Instrument.Recordings[pair.Place].Duration))]);
            IEnumerable<Quantity> table = TableOf(fit, covariance, apart, places);
            if (withStates is not null)
            {
                table = table.Select(quantity => Recounted(quantity, withStates.Model.Kinetics.Nodes, withStates.Pass, places));
            }

            return new(new([.. table]), sampling, reading, kept.Any(shift => shift.Condition == condition));
        }
    }

    /// <summary>The evidence for one condition's shifts, by the ratio of Savage and Dickey: their prior over their posterior, at 0.</summary>
    private static double GainOf(int condition, Shift[] shifts, Fit fit, Matrix<double> covariance)
    {
        int first = fit.Model.Parameters.Length - shifts.Length;
        int[] own = [.. Enumerable.Range(first, shifts.Length).Where(p => shifts[p - first].Condition == condition)];
        var mean = Vector<double>.Build.Dense(own.Length, place => fit.Posterior.Position[own[place]]);
        var factor = Matrix<double>.Build.Dense(own.Length, own.Length, (row, column) => covariance[own[row], own[column]]).Cholesky();
        return (((mean * factor.Solve(mean)) + factor.DeterminantLn) / 2) - own.Sum(p => Math.Log(fit.Model.Parameters[p].PriorWidth));
    }

    /// <summary>Out of equilibrium the rates do not give it, so it is the time that the recordings are expected to have spent there.</summary>
    private static Quantity CountedTime(int level, Pass apart, int[] recordings)
    {
        double[] onLevel = Array.ConvertAll(recordings, recording => apart.ChainGradients[recording].Time[level]);
        double[] inAll = Array.ConvertAll(recordings, recording => apart.ChainGradients[recording].Time.Sum());
        double share = onLevel.Sum() / inAll.Sum();

        // The log odds are those of two sums of exponential dwells, and each has a relative variance of one over their number.
        double visits = onLevel.Sum() * apart.Chains[recordings[0]].ExitRates[level];
        double error = Math.Sqrt(2 / (visits + RateInterval.NeutralWeight));
        float Influence(double own, double whole) => (float)((own - (share * whole)) / (inAll.Sum() * share * (1 - share)));
        QuantityKey key = QuantityKey.Occupancy(level);
        return Quantity.WithError(key, Quantity.Unbounded(key.Kind, share), error) with { Influences = [.. onLevel.Zip(inAll, Influence)] };
    }

    /// <summary>
    /// One set of rates allows for too few of a fast state's unseen jumps. So a rate is the jumps that the states expect in these
    /// recordings, over their time on the level. Its relative error stays.
    /// </summary>
    private static Quantity Recounted(Quantity quantity, IReadOnlyList<Node> nodes, Pass apart, int[] recordings)
    {
        if (quantity is not { Key.Kind: QuantityKind.Transition, IsUnseen: false, IsTooFast: false })
        {
            return quantity;
        }

        int[] NodesOn(int? level) => [.. Enumerable.Range(0, nodes.Count).Where(node => nodes[node].Level == level)];
        (int[] left, int[] entered) = (NodesOn(quantity.Key.Level), NodesOn(quantity.Key.To));
        double Jumps(int recording) => left.Sum(from => entered.Sum(to => apart.ChainGradients[recording].Events(apart.Chains[recording], from, to)));
        double time = recordings.Sum(recording => left.Sum(node => apart.ChainGradients[recording].Time[node]));
        return quantity with { Estimate = Quantity.WithError(quantity.Key, Math.Log(recordings.Sum(Jumps) / time), quantity.Error).Estimate };
    }

    /// <summary>The instrument's levels that all molecules share. Where each molecule has its own, a condition needs none.</summary>
    private IEnumerable<int> SharedLevels() => Enumerable.Range(0, data.Instrument.Parameters.Count).Where(p =>
        data.Instrument.Parameters[p] is { Scatter: 0, IsHeld: false } parameter && parameter.Name.StartsWith("#level", StringComparison.Ordinal));

    /// <summary>Two states, as the same factors on each condition's rates; null unless they gain, and both last.</summary>
    private Fit? WithLastingStates(Fit oneState)
    {
        var series = (SeriesInstrument)oneState.Model.Instrument;
        var shape = new StateShape(2, series.LevelCount, series.Resolution) { AtEquilibrium = atEquilibrium, MostJumps = series.MostJumps };
        var model = new Model(ConditionKinetics.OnTransitions(new StateKinetics(shape), series.Conditions), series);
        var common = StateStart.Of(new Climb(Model.OneState(series), oneState.Estimate, workers).ToFit(tolerance: double.PositiveInfinity));
        IEnumerable<Estimate> starts = StateSplits.Of(common with { Source = oneState.Estimate }).Select(start => start.For(shape));
        var race = new Race(workers, MostPasses);
        double toBeat = oneState.Evidence + StateSearch.StateLead;
        Fit fit = race.Finish(race.Leader(model, starts), toBeat);
        return fit.Evidence > toBeat && LastingStates.Of(fit).Max() > 0 ? fit : null;
    }

    private (Fit Fit, Matrix<double> Covariance) Climb(Shift[] shifts, Estimate start) =>
        Climb(new SeriesInstrument(data.Instrument, conditionOf, shifts).OneStateEach(atEquilibrium), start);

    private (Fit Fit, Matrix<double> Covariance) Climb(Model model, Estimate start)
    {
        Fit fit = new Climb(model, start, workers).Finish(Tolerance, MostPasses);
        return (fit, new Curvature(fit, workers, central: false).Covariance);
    }

    /// <summary>An instrument reads only fits that it has made itself, so it is given the shared values.</summary>
    private SignalReading ReadInstrument(Fit fit) =>
        data.Read(new Climb(data.OneState.Model, fit.Estimate, workers).ToFit(tolerance: double.PositiveInfinity));

    private Quantity[] TableOf(Fit fit, Matrix<double> covariance, Posterior apart, int[] recordings)
    {
        int[] levels = [.. Enumerable.Range(0, data.Instrument.LevelCount)];
        Matrix<double>? scores = recordings.Length == 1 ? null : Matrix<double>.Build.DenseOfColumns(recordings.Select(apart.ScoreOf));
        Quantity[] Read(int[] stateOfNode, QuantityKind kind) => new GeneratorReader(fit, stateOfNode)
        {
            Condition = fit.Model.ConditionOf[recordings[0]],
            FastestMeasured = data.Instrument.MostJumps / data.Instrument.Resolution,
        }.Read(covariance, scores, key => key.Kind == kind, workers);

        // The time on a level is the occupancy of a state that has only that level.
        Quantity[] times = atEquilibrium ? Read(levels, QuantityKind.Occupancy) : Array.ConvertAll(levels, level => CountedTime(level, apart.Pass, recordings));
        return
        [
            .. Read(new int[levels.Length], QuantityKind.Transition).Select(rate => rate with { Key = rate.Key with { State = OverallFit.AllStates } }),
            .. from time in times
               where time.Estimate.Value is > 0 and < 1
               select time with { Key = new(QuantityKind.Occupancy, OverallFit.AllStates, Level: time.Key.State) },
        ];
    }
}
