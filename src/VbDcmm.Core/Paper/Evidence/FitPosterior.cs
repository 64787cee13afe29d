using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using VbDcmm.Markov;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Paper.Evidence;

/// <summary>
/// The one posterior behind every rate, lifetime and interval of a single trace's fit, over the states and levels that it visits.
/// It does not keep the trace in memory. Rates and times are in frames.
/// </summary>
internal sealed class FitPosterior
{
    // A state that is expected to take fewer steps than this from a level has only its prior there.
    private const double LeastSteps = 0.5;

    private readonly ChainTable fitPrior, fitPosterior;
    private readonly KineticTable? generator, timed;
    private readonly double frameTime;

    public FitPosterior(DcmmFit fit, PathCounts counts, bool withRates = true)
    {
        (fitPrior, fitPosterior, Counts) = (fit.Prior, fit.Posterior, counts);
        (generator, frameTime) = (fit.Kinetics, fit.Filtered.Trace.FrameTime ?? 1);
        timed = generator is null && withRates ? TimedRates.Of(fit, counts) : null;
        States = PathCounts.Occupied(counts.StateFrames);
        Levels = PathCounts.Occupied(counts.LevelFrames);
    }

    public PathCounts Counts { get; }

    /// <summary>The visited states, from 0. Matrices of switches are in this order.</summary>
    public int[] States { get; }

    /// <summary>The visited levels, from 0. Matrices of transitions are in this order.</summary>
    public int[] Levels { get; }

    /// <summary>The fit's own mean probabilities, as the paper uses them.</summary>
    public ChainTable Probabilities => fitPosterior.Normalized();

    /// <summary>
    /// The fit's prior on transitions is made from the trace's counts. With one state those are the very counts to be judged, so
    /// Jeffreys's prior takes its place. With more it stays, but no weight is under Jeffreys's. A step that was never taken gets a
    /// weight of 1, so that its upper limit is the rate that would give no event one time in 40 (Brown, Cai and DasGupta, 2001).
    /// </summary>
    public ChainTable Prior
    {
        get
        {
            var prior = new ChainTable(fitPrior.StateCount, fitPrior.LevelCount, [.. fitPrior.Values]);
            foreach (int state in States)
            {
                for (int cell = 0; cell < prior.LevelCount * prior.LevelCount; cell++)
                {
                    (int from, int to) = Math.DivRem(cell, prior.LevelCount);
                    double least = Math.Max(RateInterval.NeutralWeight, 1 - Expected(state, from, to));
                    prior.Transitions(state)[cell] = States.Length == 1 ? least : Math.Max(fitPrior.Transitions(state)[cell], least);
                }
            }

            return prior;
        }
    }

    public static FitPosterior Of(DcmmFit fit, bool withRates = true) => new(fit, FitRates.Count(fit), withRates);

    /// <summary>A rate that was fitted to the signal, per frame. Null for one that follows from the probabilities of a level path.</summary>
    public Bounded? FittedRate(QuantityKey key) =>
        generator is null ? timed?.Find(key)?.Estimate * frameTime : (generator.Find(key)?.Estimate ?? default) * frameTime;

    public bool IsTooFast(QuantityKey key) => (generator ?? timed)?.Find(key)?.IsTooFast ?? false;

    /// <summary>Null where the events of the path tell.</summary>
    public bool? IsUnseen(QuantityKey key) => timed?.Find(key)?.IsUnseen is true ? true : null;

    /// <summary>Whether a state takes any step from a level. If not, it has no rates from there.</summary>
    public bool TakesSteps(int state, int level) => Levels.Sum(to => Expected(state, level, to)) >= LeastSteps;

    /// <summary>One state's transitions. Jeffreys's posterior is centred on its median, as its mean is half an event too high.</summary>
    public RateInterval Transitions(int state)
    {
        ChainTable prior = Prior;
        IEnumerable<double> Row(int from) => TakesSteps(state, from)
            ? Levels.Select(to => prior.TransitionRow(state, from)[to] + Expected(state, from, to))
            : new double[Levels.Length];
        return new([.. Levels.SelectMany(Row)], Levels.Length, centreOnMedian: States.Length == 1);
    }

    public RateInterval Switches() => new([.. States.SelectMany(from => States.Select(to => fitPosterior.SwitchRow(from)[to]))], States.Length);

    /// <summary>For each of <see cref="States"/>, one over the sum of its switch rates; null if there is no other state.</summary>
    public Bounded[]? Lifetimes()
    {
        if (generator is not null && States.Length > 1)
        {
            var endless = new Bounded(double.PositiveInfinity, double.NaN, double.NaN);
            return Array.ConvertAll(States, state => (generator.Find(QuantityKey.Lifetime(state))?.Estimate ?? endless) * (1 / frameTime));
        }

        RateInterval? switches = States.Length > 1 ? Switches() : null;
        return switches is null ? null : [.. States.Select((_, row) => switches.ExitEstimate(row).Reciprocal())];
    }

    /// <summary>
    /// For each of <see cref="States"/>, its share of the frames, with limits for the molecule's share in the long run. The odds of that are
    /// the rate in over the rate out, and each rate is a gamma variable with as many events as the path has entries or exits.
    /// </summary>
    public Bounded[] Occupancies() => Array.ConvertAll(States, state =>
    {
        double inside = Counts.StateFrames[state], outside = Counts.StateFrames.Sum() - inside;
        double entries = States.Sum(from => from == state ? 0 : Counts.Steps.SwitchRow(from)[state]) + RateInterval.NeutralWeight;
        double exits = States.Sum(to => to == state ? 0 : Counts.Steps.SwitchRow(state)[to]) + RateInterval.NeutralWeight;
        double Share(double entryShare) => entryShare * inside / ((entryShare * inside) + ((1 - entryShare) * outside));
        double Quantile(double p) => Brent.FindRoot(x => SpecialFunctions.BetaRegularized(entries, exits, x) - p, 0, 1, 1e-12, 200);
        return new Bounded(Share(0.5), Share(Quantile(RateInterval.Tail)), Share(Quantile(1 - RateInterval.Tail)));
    });

    private double Expected(int state, int from, int to) =>
        Math.Max(0, fitPosterior.TransitionRow(state, from)[to] - fitPrior.TransitionRow(state, from)[to]);
}
