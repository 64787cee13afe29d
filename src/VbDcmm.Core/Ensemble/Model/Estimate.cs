using VbDcmm.Numerics;

namespace VbDcmm.Ensemble.Model;

/// <summary>A point of the variational fit: every posterior is its prior plus these counts.</summary>
/// <param name="Shape">The chain.</param>
/// <param name="Noise">The levels and their noise.</param>
/// <param name="Counts">Summed over traces, in the shape's layout.</param>
/// <param name="Own">With rates for each trace, its transition counts [trace, state, N, N]; otherwise empty.</param>
/// <param name="Weights">With rates for each trace, the Dirichlets that they are drawn from [state, N, N]; otherwise empty.</param>
internal sealed record Estimate(ChainShape Shape, NoiseModel Noise, double[] Counts, double[] Own, double[] Weights)
{
    // Fewer expected steps than this are taken as none, which spares most rows of most traces.
    private const double Negligible = 1e-3;

    public IEnumerable<Population> Populations => Enumerable.Range(0, Shape.PerTrace ? Shape.K * Shape.N : 0).Select(row => new Population(Shape, Own, row));

    /// <summary>The chance of each transition, [state, N, N], averaged over molecules.</summary>
    public double[] MeanTransitions => Shape.PerTrace
        ? [.. Weights.Chunk(Shape.N).SelectMany(row => row.Select(weight => weight / row.Sum()))]
        : Shape.MeanTransitions(Counts);

    /// <summary>A start in which no trace has rates of its own yet.</summary>
    public static Estimate Start(ChainShape shape, NoiseModel noise, double[] counts) => shape.PerTrace
        ? new(shape, noise, counts, new double[noise.Means[0].Values.Length * shape.TransitionSize], Population.Start(shape.MeanTransitions(counts), shape.N))
        : new(shape, noise, counts, [], []);

    /// <summary>The same point as a start for another kind of chain with as many states.</summary>
    public Estimate As(ChainShape shape) => shape.PerTrace == Shape.PerTrace ? this with { Shape = shape } : Start(shape, Noise, Counts);

    /// <summary>The point with new counts, and populations that suit them.</summary>
    public Estimate With(double[] counts, double[] own)
    {
        if (!Shape.PerTrace)
        {
            return this with { Counts = counts };
        }

        Estimate next = this with { Counts = counts, Own = [.. own], Weights = [.. Weights] };
        for (int at = 0, n = Shape.N; at < own.Length; at += n)
        {
            next.Own.AsSpan(at, RowMath.Sum(own.AsSpan(at, n)) < Negligible ? n : 0).Clear();
        }

        foreach (Population population in next.Populations)
        {
            population.Refit(next.Weights);
        }

        return next;
    }
}
