using System.Runtime.CompilerServices;
using MathNet.Numerics;
using VbDcmm.Ensemble.Kernel;
using VbDcmm.Ensemble.Model;
using VbDcmm.Markov;

namespace VbDcmm.Ensemble.Search;

/// <summary>
/// One start's climb. Each step is that of variational EM, carried on by momentum; a step that would lower the bound is thrown
/// away and taken again without, so the bound never falls. With averaged frames the model's share of returns within a frame
/// follows from its rates: it is held for a few steps and then tied to them again, which starts a new bound, until it settles.
/// </summary>
internal sealed class Ascent(Estimate start, bool fitsNoise)
{
    // More returns leave fewer transitions, so a full correction would overshoot.
    private const double TieShare = 0.8;
    private const int PassesBetweenTies = 4;

    private readonly List<double> bounds = [];
    private Pass? previous;
    private NoiseModel? noise, previousNoise;
    private int streak, smallGains, passes;
    private bool settled = !start.Noise.Averaged;

    /// <summary>The best point so far.</summary>
    public Estimate Estimate { get; private set; } = start;

    public ChainWeights Weights { get; private set; } = null!;

    public Pass Pass { get; private set; } = null!;

    /// <summary>After each step that was kept, since the last tie. It leaves out the noise's own cost where that is not fitted.</summary>
    public IReadOnlyList<double> Bounds => bounds;

    public double Bound => bounds.Count > 0 ? bounds[^1] : double.NegativeInfinity;

    /// <summary>The bound less the charge for every hyperparameter, without ln K!.</summary>
    public double ChargedBound =>
        Bound - Estimate.Populations.Sum(population => population.Charge(Estimate.Weights)) - (Pass.Noise is { } tally ? Estimate.Noise.Charge(tally) : 0);

    public double Evidence => ChargedBound + SpecialFunctions.FactorialLn(Estimate.Shape.K);

    public StopReason StopReason => smallGains >= 2 && settled ? StopReason.Converged : StopReason.IterationCap;

    public string? StateDoubt => Artefacts.OfStates(Estimate.Shape, Pass.Counts);

    private bool FitsNoise => fitsNoise;

    private bool Ties => Estimate.Noise.Averaged && bounds.Count > 0 && (smallGains >= 2 || (passes + 1) % PassesBetweenTies == 0);

    private double Momentum => streak < 2 || Ties ? 0 : (streak - 1.0) / (streak + 1.0);

    /// <summary>Takes each climb on until it has converged or made so many passes. Those that fit the noise climb alone; the others must share theirs.</summary>
    public static void Climb(Sweeper sweeper, IReadOnlyList<Ascent> ascents, int passes, double tolerance)
    {
        for (Ascent[] active; (active = [.. ascents.Where(ascent => ascent.StopReason != StopReason.Converged && ascent.passes < passes)]).Length > 0;)
        {
            active = active[0].FitsNoise ? [active[0]] : active;
            (Estimate Point, ChainWeights Weights)[] trials = sweeper.Map(active.Length, index => active[index].Propose(sweeper.Data));
            Pass[] results = sweeper.Run(trials[0].Point.Noise, [.. trials.Select(trial => trial.Weights)], active[0].FitsNoise);
            for (int index = 0; index < active.Length; index++)
            {
                active[index].Judge(trials[index].Point, trials[index].Weights, results[index], sweeper.Data, tolerance);
            }
        }
    }

    public Ascent Climb(Sweeper sweeper, int passes, double tolerance)
    {
        Climb(sweeper, [this], passes, tolerance);
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Beyond(double[] now, double[] before, double momentum)
    {
        double[] result = new double[now.Length];
        for (int cell = 0; cell < now.Length; cell++)
        {
            result[cell] = Math.Max(now[cell] / 2, now[cell] + (momentum * (now[cell] - before[cell])));
        }

        return result;
    }

    private (Estimate, ChainWeights) Propose(Recordings data)
    {
        Estimate point = bounds.Count == 0 ? Estimate
            : Momentum == 0 ? Estimate.With(Pass.Counts, Pass.Own) with { Noise = noise ?? Estimate.Noise }
            : Estimate.With(Beyond(Pass.Counts, previous!.Counts, Momentum), Estimate.Shape.PerTrace ? Beyond(Pass.Own, previous.Own, Momentum) : []) with
            {
                Noise = noise?.Beyond(previousNoise!, Momentum, data) ?? Estimate.Noise,
            };
        double[] returns = bounds.Count == 0 ? ChainWeights.ReturnsOf(point)
            : Ties ? [.. Weights.Returns.Zip(ChainWeights.ReturnsOf(point), (held, due) => double.Lerp(held, due, TieShare))]
            : Weights.Returns;
        return (point, ChainWeights.Of(point, returns));
    }

    private void Judge(Estimate point, ChainWeights weights, Pass pass, Recordings data, double tolerance)
    {
        bool ties = Ties, first = bounds.Count == 0;
        passes++;
        double bound = pass.LnZ.Sum() - weights.Divergence - (pass.Noise is null ? 0 : point.Noise.Penalty(pass.Noise)) - (data.Present * Math.Log(data.Unit));
        if (!first && !(point.Noise.IsRising && (ties ? double.IsFinite(bound) : bound > Bound)))
        {
            (smallGains, streak, settled) = (ties || streak < 2 ? 2 : smallGains, 0, settled || ties);
            return;
        }

        if (ties)
        {
            settled = Math.Abs(bound - Bound) < 3 * tolerance;
            smallGains = settled ? smallGains : 0;
            bounds.Clear();
        }
        else
        {
            smallGains = bound - Bound < tolerance ? smallGains + 1 : 0;
            settled &= smallGains > 0 || !point.Noise.Averaged;
        }

        streak++;
        bounds.Add(bound);
        (previous, previousNoise) = (Pass, noise);
        (Estimate, Weights, Pass, noise) = (point, weights, pass, pass.Noise is null ? null : point.Noise.Refit(pass.Noise, data));
    }
}
