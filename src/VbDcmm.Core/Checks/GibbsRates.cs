using MathNet.Numerics.Statistics;
using VbDcmm.Evidence;
using VbDcmm.Kinetics;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Checks;

/// <summary>A fit's rates with limits from the full posterior, in which the state of each frame is uncertain too.</summary>
internal sealed class GibbsRates : IAnalysisResult
{
    public const int DefaultSamples = 4000;

    private const int Chains = 4, LeastWarmUp = 50, FewestEffective = 100;
    private const double Tail = 0.025, MostRHat = 1.05;

    private readonly int[] states, levels;
    private readonly ChainTable[] draws;
    private readonly double time;

    /// <summary>The model has the visited states only: a spare one would wander, and trade places with the others.</summary>
    public GibbsRates(DcmmFit fit, int samples, int seed, CancellationToken cancellation)
    {
        FitRates variational = fit.StateProbability is null ? FitRates.Of(fit) : throw NeedsLevelPath(fit.Name);
        PathCounts counts = FitRates.Count(fit);
        (states, levels) = (PathCounts.Occupied(counts.StateFrames), PathCounts.Occupied(counts.LevelFrames));
        (Name, time) = (fit.Name, fit.Filtered.Trace.FrameTime ?? 1);
        draws = variational.Rows.Count == 0 ? [] : Sample(fit, samples, seed, cancellation);
        Rows = [.. variational.Rows.GroupBy(row => row.State).SelectMany(matrix => WithLimits([.. matrix], cancellation))];
        KineticRate[] poor = [.. Rows.Where(row => row.RHat > MostRHat || row.EffectiveSamples < FewestEffective)];
        Warnings = poor.Length == 0 ? variational.Warnings : new([.. variational.Warnings, FormattableString.Invariant(
            $"The sampler has not settled for {poor.Length} rate(s): RHat is up to {poor.Max(row => row.RHat):F2}, with as few as {poor.Min(row => row.EffectiveSamples)} effective samples. Raise -Samples; if that does not help, the trace barely tells its states apart.")]);
    }

    public string Name { get; }

    public IReadOnlyList<KineticRate> Rows { get; }

    public ValueList<string> Warnings { get; }

    public static VbDcmmException NeedsLevelPath(string name) => new(
        "GibbsNeedsLevelPath", name, "It is a fit of the raw signal, and the sampler would take its decoded levels as certain.", "Leave out -Interval Gibbs.");

    private ChainTable[] Sample(DcmmFit fit, int samples, int seed, CancellationToken cancellation)
    {
        ReadOnlySpan<byte> levelPath = fit.Filtered.LevelPath.Span;
        PackedPath path = PathPacker.Pack(PathRuns.Steps(levelPath, fit.Posterior.LevelCount), fit.Posterior.LevelCount);
        ChainTable prior = fit.Prior.Reordered(states), start = fit.Posterior.Reordered(states);
        if (states.Length == 1)
        {
            // The fit's prior is centred on the trace's own counts, which with one state are the very counts that it is to judge.
            prior.Transitions(0).Fill(RateInterval.NeutralWeight);
        }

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
            return Generator.Of(matrix, n);
        });
        foreach (KineticRate row in rows)
        {
            cancellation.ThrowIfCancellationRequested();
            int cell = (Array.IndexOf(numbers, row.From - 1) * n) + Array.IndexOf(numbers, row.To - 1);
            (double rHat, double effective) = Convergence.Of(Array.ConvertAll(matrices, matrix => Math.Log(matrix[cell])), Chains);

            // A draw with no logarithm is too fast for the frames. With over two levels that may be any rate's doing, so it widens both limits.
            double lower = Quantile(Array.ConvertAll(rates, rate => rate?[cell] ?? (n == 2 ? double.PositiveInfinity : 0)), Tail);
            double upper = Quantile(Array.ConvertAll(rates, rate => rate?[cell] ?? double.PositiveInfinity), 1 - Tail);

            // For a step that was never seen the draws mostly repeat the fit's prior, so the limits from the counts alone must fit inside.
            yield return row with
            {
                Lower = Math.Min(lower / time, row.EventCount == 0 ? row.Lower : row.Rate),
                Upper = Math.Max(upper / time, row.EventCount == 0 ? row.Upper : row.Rate),
                Interval = IntervalMethod.Gibbs,
                RHat = rHat,
                EffectiveSamples = (int)effective,
            };
        }
    }

    private static double Quantile(double[] values, double share) =>
        ArrayStatistics.OrderStatisticInplace(values, Math.Clamp((int)Math.Round(share * (values.Length + 1)), 1, values.Length));
}
