using VbDcmm.Kinetics;

namespace VbDcmm.Fitting;

/// <summary>What an instrument finds for one chain, summed over the recordings that share it.</summary>
internal sealed class ChainGradient(int size)
{
    /// <summary>The slope of ln L in each cell of Q. Only each cell's slope minus that of its row's diagonal is used.</summary>
    public double[] Generator { get; } = new double[size * size];

    /// <summary>The slope of ln L in each first node's chance.</summary>
    public double[] First { get; } = new double[size];

    /// <summary>
    /// The expected time in each node, which scales the climb's steps, so a rough figure will do. Where every cell of Q is
    /// differentiated as if it were free, this is the slope in the diagonal.
    /// </summary>
    public double[] Time { get; } = new double[size];

    /// <summary>The steps from one node to another that are expected, given the data.</summary>
    public double Events(Chain chain, int from, int to) =>
        chain.Generator[(from * size) + to] * (Generator[(from * size) + to] - Generator[from * (size + 1)] + Time[from]);
}

/// <summary>The parameters of one evaluation of a likelihood, and its results.</summary>
internal sealed class Pass
{
    /// <param name="chains">The different chains.</param>
    /// <param name="chainOf">Each recording's chain.</param>
    /// <param name="values">Each recording's values of the instrument's parameters.</param>
    /// <param name="coefficients">The values of each of the instrument's sets of coefficients.</param>
    public Pass(Chain[] chains, int[] chainOf, double[][] values, double[][] coefficients)
    {
        (Chains, ChainOf, Values, Coefficients) = (chains, chainOf, values, coefficients);
        LogLikelihood = new double[chainOf.Length];
        ChainGradients = Array.ConvertAll(chains, chain => new ChainGradient(chain.Size));
        Gradient = ZerosLike(values);
        Information = ZerosLike(values);
        CoefficientGradient = ZerosLike(coefficients);
        CoefficientInformation = ZerosLike(coefficients);
    }

    public Chain[] Chains { get; }

    public int[] ChainOf { get; }

    public double[][] Values { get; }

    public double[][] Coefficients { get; }

    /// <summary>Each recording's ln L. Not finite where the parameters are out of the instrument's reach; the climb then steps back.</summary>
    public double[] LogLikelihood { get; }

    public ChainGradient[] ChainGradients { get; }

    /// <summary>The slope of each recording's ln L in <see cref="Values"/>.</summary>
    public double[][] Gradient { get; }

    /// <summary>The Fisher information that each recording would have about each of <see cref="Values"/> if its path were known.</summary>
    public double[][] Information { get; }

    public double[][] CoefficientGradient { get; }

    public double[][] CoefficientInformation { get; }

    /// <summary>The rounding error of the sum of <see cref="LogLikelihood"/>, if it is more than that of doubles.</summary>
    public double RoundingError { get; set; }

    private static double[][] ZerosLike(double[][] rows) => Array.ConvertAll(rows, row => row.Length == 0 ? row : new double[row.Length]);
}
