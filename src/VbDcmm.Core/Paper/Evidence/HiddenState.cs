using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Markov;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Paper.Evidence;

/// <summary>One hidden state of a trace, or of an ensemble.</summary>
public sealed record HiddenState
{
    private HiddenState(string name, string? condition, double? frameTime)
    {
        Name = name;
        Condition = condition;
        Unit = DwellTime.UnitOf(frameTime);
    }

    /// <summary>The trace's name.</summary>
    public string Name { get; }

    /// <summary>The trace's condition.</summary>
    public string? Condition { get; }

    /// <summary>The state's number.</summary>
    public int State { get; internal init; }

    /// <summary>The share of the trace's frames that are in it.</summary>
    public double Occupancy { get; internal init; }

    /// <summary>The mean length of a visit: one over the sum of its switch rates. Null if the trace visits no other state.</summary>
    public double? Lifetime { get; internal init; }

    /// <summary>The share of time in each level if the molecule stayed in this state.</summary>
    public ValueList<double> LevelShares { get; internal init; } = ValueList<double>.Empty;

    /// <summary>For a channel's mode of gating, the share of its time that is not shut. Otherwise null.</summary>
    public double? OpenProbability { get; internal init; }

    /// <summary>The visits on the decoded path.</summary>
    public int VisitCount { get; internal init; }

    /// <summary>The transitions made in it on the decoded path.</summary>
    public int TransitionCount { get; internal init; }

    /// <summary>The unit of Lifetime: "s", or "frame" for a trace with no frame time.</summary>
    public string Unit { get; }

    /// <summary>The lower 95% limit of the share of time that the molecule would spend in it in the long run; null with one state.</summary>
    public double? OccupancyLower { get; internal init; }

    /// <summary>The upper 95% limit of that share.</summary>
    public double? OccupancyUpper { get; internal init; }

    /// <summary>The lower 95% limit of Lifetime.</summary>
    public double? LifetimeLower { get; internal init; }

    /// <summary>The upper 95% limit of Lifetime.</summary>
    public double? LifetimeUpper { get; internal init; }

    /// <summary>-ln Occupancy, in kT. It is a free energy only at equilibrium.</summary>
    public double FreeEnergy => 0 - Math.Log(Occupancy);

    /// <summary>The lower 95% limit of FreeEnergy.</summary>
    public double? FreeEnergyLower => OccupancyUpper is { } share ? 0 - Math.Log(share) : null;

    /// <summary>The upper 95% limit of FreeEnergy.</summary>
    public double? FreeEnergyUpper => OccupancyLower is { } share ? 0 - Math.Log(share) : null;

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"State {State}");

    internal static HiddenState[] List(DcmmFit fit)
    {
        var posterior = FitPosterior.Of(fit, withRates: false);
        (PathCounts counts, int[] states, int[] levels) = (posterior.Counts, posterior.States, posterior.Levels);
        int first = fit.StatePath.First(state => state > 0) - 1;
        ChainTable mean = fit.Posterior.Normalized(), steps = counts.Steps;
        double time = fit.Filtered.Trace.FrameTime ?? 1;
        Bounded[]? lifetimes = posterior.Lifetimes(), occupancies = states.Length > 1 ? posterior.Occupancies() : null;
        return [.. states.Select((state, i) => new HiddenState(fit.Name, fit.Condition, fit.Filtered.Trace.FrameTime)
        {
            State = state + 1,
            Occupancy = (double)counts.StateFrames[state] / counts.StateFrames.Sum(),
            OccupancyLower = occupancies?[i].Lower,
            OccupancyUpper = occupancies?[i].Upper,
            Lifetime = lifetimes?[i].Value * time,
            LifetimeLower = lifetimes?[i].Lower * time,
            LifetimeUpper = lifetimes?[i].Upper * time,
            LevelShares = new(Equilibrium(mean, state, levels)),
            VisitCount = (state == first ? 1 : 0) + (int)states.Sum(from => from == state ? 0 : steps.SwitchRow(from)[state]),
            TransitionCount = (int)levels.Sum(from => levels.Sum(to => from == to ? 0 : steps.TransitionRow(state, from)[to])),
        })];
    }

    internal static HiddenState[] List(EnsembleFit fit)
    {
        int k = fit.StateCount, n = fit.LevelCount;
        Bounded? Find(QuantityKey key) => fit.Kinetics.Find(key)?.Estimate;
        double Chance(int cell) => fit.Kinetics.Find(QuantityKey.Transition(cell / n / n, cell / n % n, cell % n))?.Probability ?? 0;
        var mean = ChainTable.OfTransitions(k, n, [.. Enumerable.Range(0, k * n * n).Select(Chance)]);
        return [.. Enumerable.Range(0, k).Select(state => new HiddenState(fit.Name, fit.Condition, fit.FrameTime)
        {
            State = state + 1,
            Occupancy = fit.Occupancy[state],
            OccupancyLower = Find(QuantityKey.Occupancy(state))?.KnownLower,
            OccupancyUpper = Find(QuantityKey.Occupancy(state))?.KnownUpper,
            Lifetime = Find(QuantityKey.Lifetime(state))?.Value,
            LifetimeLower = Find(QuantityKey.Lifetime(state))?.KnownLower,
            LifetimeUpper = Find(QuantityKey.Lifetime(state))?.KnownUpper,
            LevelShares = new(Equilibrium(mean, state, [.. Enumerable.Range(0, n)])),
            OpenProbability = fit.OpenProbabilityIn(state),
            VisitCount = fit.Members.Events.VisitsTo(state),
            TransitionCount = fit.Members.Events.TransitionsIn(state),
        })];
    }

    /// <summary>Solves the balance of flows among the visited levels, with the last equation replaced by a sum of 1.</summary>
    private static double[] Equilibrium(ChainTable mean, int state, int[] levels)
    {
        int n = levels.Length;
        var flows = Matrix<double>.Build.Dense(n, n, (to, from) => from == to ? 0 : mean.TransitionRow(state, levels[from])[levels[to]]);
        flows.SetDiagonal(-flows.ColumnSums());
        flows.SetRow(n - 1, Vector<double>.Build.Dense(n, 1));
        Vector<double> solved = flows.Solve(Vector<double>.Build.Dense(n, i => i == n - 1 ? 1 : 0));
        return [.. Enumerable.Range(0, mean.LevelCount).Select(level => Array.IndexOf(levels, level) is >= 0 and int i ? solved[i] : 0)];
    }
}
