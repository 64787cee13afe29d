using MathNet.Numerics.Statistics;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Paper.Gibbs;

/// <summary>A fit's rates with limits from the full posterior, in which the state of each frame is uncertain too.</summary>
internal sealed class GibbsRates : IAnalysisResult
{
    public const int DefaultSamples = 4000;

    private const int Chains = 4, LeastWarmUp = 50, FewestEffective = 100;
    private const double MostRHat = 1.05;

    private readonly int[] states, levels;
    private readonly ChainTable[] draws;
    private readonly double time;
    private readonly List<string> warnings = [];

    /// <summary>The model has the visited states only: a spare one would wander, and trade places with the others.</summary>
    public GibbsRates(DcmmFit fit, int samples, int seed, CancellationToken cancellation)
    {
        FitPosterior posterior = fit.StateProbability is null ? FitPosterior.Of(fit, withRates: false) : throw NeedsLevelPath(fit.Name);
        var variational = new FitRates(posterior, fit.Name, fit.Condition, fit.Filtered.Trace.FrameTime);
        (states, levels) = (posterior.States, posterior.Levels);
        (Name, time) = (fit.Name, fit.Filtered.Trace.FrameTime ?? 1);
        draws = variational.Rows.Count == 0 ? [] : Sample(fit, posterior.Prior.Reordered(states), samples, seed, cancellation);
        var timed = FitRates.Of(fit);
        IEnumerable<KineticRate> sampled = variational.Rows.GroupBy(row => row.State).SelectMany(matrix => WithLimits([.. matrix], cancellation));
        Rows = [.. sampled.Zip(timed.Rows, variational.Rows).Select(Timed)];
        KineticRate[] poor = [.. Rows.Where(row => row.RHat > MostRHat || row.EffectiveSamples < FewestEffective)];
        if (poor.Length > 0)
        {
            warnings.Add(FormattableString.Invariant($"The sampler has not settled for {poor.Length} rate(s): RHat is up to {poor.Max(row => row.RHat):F2}, ")
                + $"with as few as {poor.Min(row => row.EffectiveSamples)} effective samples. "
                + "Raise -Samples; if that does not help, the trace barely tells its states apart.");
        }

        Warnings = new([.. timed.Warnings, .. warnings.Distinct()]);
    }

    public string Name { get; }

    public IReadOnlyList<KineticRate> Rows { get; }

    public ValueList<string> Warnings { get; }

    public static VbDcmmException NeedsLevelPath(string name) => new(
        "GibbsNeedsLevelPath", name, "It is a fit of the raw signal, and the sampler would take its decoded levels as certain.", "Leave out -Interval Gibbs.");

    private ChainTable[] Sample(DcmmFit fit, ChainTable prior, int samples, int seed, CancellationToken cancellation)
    {
        ReadOnlySpan<byte> levelPath = fit.Filtered.LevelPath.Span;
        PackedPath path = PathPacker.Pack(PathRuns.Steps(levelPath, fit.Posterior.LevelCount), fit.Posterior.LevelCount);
        ChainTable start = fit.Posterior.Reordered(states);
        int length = 2 * (((samples - 1) / (2 * Chains)) + 1), own = TraceSeed.Of(levelPath, seed);
        var kept = new List<ChainTable>(Chains * length);
        for (int c = 0; c < Chains; c++)
        {
            var chain = new GibbsChain(path, prior, start, new SeededRandom(own, c));
            for (int sweep = -Math.Max(LeastWarmUp, length / 10); sweep < length; sweep++)
            {
                cancellation.ThrowIfCancellationRequested();
                ChainTable draw = chain.Next();
                if (sweep >= 0)
                {
                    kept.Add(draw);
                }
            }
        }

        return [.. kept];
    }

    /// <summary>The rows of one matrix: a state's transitions, or the switches.</summary>
    private IEnumerable<KineticRate> WithLimits(KineticRate[] rows, CancellationToken cancellation)
    {
        int state = Array.IndexOf(states, (rows[0].State ?? 0) - 1);
        int[] numbers = state < 0 ? states : levels;
        int n = numbers.Length;

        // A level that the state never leaves, for want of steps, is never left in the draws either.
        bool[] known = [.. numbers.Select(number => rows.Any(row => row.From == number + 1))];
        double[][] matrices = Array.ConvertAll(draws, draw =>
        {
            double[] matrix = new double[n * n];
            for (int cell = 0; cell < matrix.Length; cell++)
            {
                (int i, int j) = Math.DivRem(cell, n);
                matrix[cell] = !known[i] ? 0 : state < 0 ? draw.SwitchRow(i)[j] : draw.TransitionRow(state, levels[i])[levels[j]];
            }

            return matrix;
        });
        double[]?[] rates = Array.ConvertAll(matrices, matrix =>
        {
            cancellation.ThrowIfCancellationRequested();
            return Generator.Logarithm(matrix, n);
        });
        foreach (KineticRate row in rows)
        {
            cancellation.ThrowIfCancellationRequested();
            int cell = (Array.IndexOf(numbers, row.From - 1) * n) + Array.IndexOf(numbers, row.To - 1);
            (double rHat, double effective) = Convergence.Of(Array.ConvertAll(matrices, matrix => Math.Log(matrix[cell])), Chains);
            yield return WithLimits(row, [.. rates.Select(rate => rate?[cell]).Where(rate => rate is null or > 0)], n) with
            {
                RHat = rHat,
                EffectiveSamples = (int)effective,
            };
        }
    }

    /// <param name="row">With its variational limits.</param>
    /// <param name="rates">Its positive draws; null for one with no logarithm.</param>
    /// <param name="n">The size of its matrix.</param>
    private KineticRate WithLimits(KineticRate row, double?[] rates, int n)
    {
        // A draw with no logarithm is too fast for the frames. With over two levels that may be any rate's doing, so it widens both limits.
        double[] low = Array.ConvertAll(rates, rate => rate / time ?? (n == 2 ? double.PositiveInfinity : 0));
        double[] high = Array.ConvertAll(rates, rate => rate / time ?? double.PositiveInfinity);
        double[] known = [.. rates.OfType<double>().Select(rate => rate / time)];

        // Where nearly all draws make a rate negative, too few are left for limits.
        if (double.IsNaN(row.Rate) || known.Length < Math.Min(FewestEffective, draws.Length / 2))
        {
            return row;
        }

        row = row with { Lower = Quantile(low, RateInterval.Tail), Upper = Quantile(high, 1 - RateInterval.Tail), Interval = IntervalMethod.Gibbs };
        if (row.Lower < row.Rate && row.Rate < row.Upper)
        {
            return row;
        }

        warnings.Add("The sampler disagrees with the fit about some rates, so Rate is the sampler's median there. The trace barely tells its states apart.");
        return row with { Rate = Quantile(known, 0.5) };
    }

    /// <summary>The sampler works on the level path. Where timing has made up for missed dwells, its limits move with the rate, and never narrow.</summary>
    private static KineticRate Timed((KineticRate Sampled, KineticRate Timed, KineticRate OfPath) rate)
    {
        (KineticRate sampled, KineticRate timed, KineticRate ofPath) = rate;
        if (timed.Rate.Equals(ofPath.Rate))
        {
            return sampled;
        }

        double factor = timed.Rate / ofPath.Rate;
        return !(factor is > 0 and < double.PositiveInfinity) || timed.IsUpperLimit || timed.IsLowerLimit ? timed : sampled with
        {
            Rate = timed.Rate,
            Lower = Math.Min(timed.Lower, factor * sampled.Lower),
            Upper = Math.Max(timed.Upper, factor * sampled.Upper),
        };
    }

    private static double Quantile(double[] values, double share) =>
        ArrayStatistics.OrderStatisticInplace(values, Math.Clamp((int)Math.Round(share * (values.Length + 1)), 1, values.Length));
}
