using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Simulation;

namespace VbDcmm.Results;

/// <summary>A chain with the share of the time that recordings spend in each of its nodes, by which its rates are lumped.</summary>
internal sealed record NodeShares(Chain Chain, double[] Shares)
{
    private const int Doublings = 12;

    public int Size => Chain.Size;

    /// <summary>Those of the equilibrium, or else those of a recording of the usual length.</summary>
    public static NodeShares Of(Chain chain, Model model) => new(chain, model.Kinetics.StartsAtEquilibrium ? chain.First : MeanShares(chain, model));

    public double Rate(int from, int to) => Chain.Generator[(from * Size) + to];

    public double ShareOf(int[] nodes) => nodes.Sum(node => Shares[node]);

    /// <summary>The mean rate from some nodes into others.</summary>
    public double Rate(int[] from, int[] to) => from.Sum(start => Shares[start] * to.Sum(end => Rate(start, end))) / ShareOf(from);

    /// <summary>Doubles the span of a mean, again and again.</summary>
    private static double[] MeanShares(Chain chain, Model model)
    {
        double[] durations = [.. model.Instrument.Recordings.Select(recording => recording.Duration)];
        double span = durations.Sum(length => length * length) / durations.Sum() / (1 << Doublings);
        Matrix<double> step = JumpChain.Exponential(
            Matrix<double>.Build.Dense(chain.Size, chain.Size, (from, to) => from == to ? 0 : chain.Generator[(from * chain.Size) + to] * span));
        Vector<double> mean = Vector<double>.Build.DenseOfArray(chain.First);
        for (int doubling = 0; doubling < Doublings; doubling++)
        {
            mean = (mean + (mean * step)) / 2;
            step *= step;
        }

        return mean.ToArray();
    }
}
