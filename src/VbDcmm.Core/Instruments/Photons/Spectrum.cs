using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// A chain in the real basis of its eigenvectors: Q = V L V^-1. L is diagonal, but for a block [a b; -b a] for each pair of
/// complex eigenvalues. The pairs come first, and the stationary modes last. Matrices are in row order.
/// </summary>
internal sealed class Spectrum
{
    // Near a generator that lacks eigenvectors the gradient's error grows as the cube of this condition number.
    private const double WorstCondition = 1e4;

    // Eigenvalues that differ by less than this over a mean gap count as equal. The errors of that, and of the alternative, are both near it.
    private const double EqualWithin = 1e-7;

    // Every generator has the eigenvalue 0. Rounding moves it by less than this share of the generator's norm.
    private const double Rounding = 1e-15;

    private readonly int n;
    private readonly double[] vectors, inverse;
    private readonly double resolution;

    private Spectrum(Chain chain, int[] levels, double resolution, double[] vectors, double[] inverse, Complex[] values)
    {
        (n, this.resolution, this.vectors, this.inverse, Values) = (chain.Size, resolution, vectors, inverse, values);
        PairCount = values.Count(value => value.Imaginary != 0) / 2;
        First = new double[n];
        Ones = new double[n];
        Projectors = new double[(levels.Max() + 1) * n * n];
        for (int node = 0; node < n; node++)
        {
            for (int j = 0; j < n; j++)
            {
                First[j] += chain.First[node] * vectors[(node * n) + j];
                Ones[j] += inverse[(j * n) + node];
                for (int k = 0; k < n; k++)
                {
                    Projectors[(((levels[node] * n) + j) * n) + k] += inverse[(j * n) + node] * vectors[(node * n) + k];
                }
            }
        }

        CloseCells = [.. Enumerable.Range(0, n * n).Where(cell => Block(cell / n).Any(j => Block(cell % n).Any(k => AreEqual(j, k))))];
    }

    /// <summary>Of a pair, the first has the block's b as its imaginary part.</summary>
    public Complex[] Values { get; }

    public int PairCount { get; }

    /// <summary>The first node's chances, times V.</summary>
    public double[] First { get; }

    /// <summary>V^-1 times a column of ones.</summary>
    public double[] Ones { get; }

    /// <summary>For each level, V^-1 P V, where P keeps that level's nodes.</summary>
    public double[] Projectors { get; }

    /// <summary>The cells that join blocks with equal eigenvalues, each block with itself included.</summary>
    public int[] CloseCells { get; }

    /// <summary>Null where the eigenvectors are missing or nearly parallel, as for irreversible steps with equal rates.</summary>
    public static Spectrum? Of(Chain chain, int[] levels, double resolution)
    {
        int n = chain.Size;
        var generator = Matrix<double>.Build.Dense(n, n, (i, j) => chain.Generator[(i * n) + j] * resolution);
        double norm = generator.InfinityNorm();
        if (Decompose(generator) is not { } eigen)
        {
            return null;
        }

        bool IsStationary(int mode) => eigen.EigenValues[mode] is { Imaginary: 0 } value && Math.Abs(value.Real) <= Rounding * norm;
        int[] order = [.. Enumerable.Range(0, n).OrderBy(mode => (eigen.EigenValues[mode].Imaginary == 0, IsStationary(mode)))];
        double[] sizes = [.. eigen.EigenVectors.ColumnNorms(double.PositiveInfinity)];
        double SizeOf(int mode) => Math.Max(sizes[mode], sizes[mode + Math.Sign(eigen.EigenValues[mode].Imaginary)]);
        var vectors = Matrix<double>.Build.Dense(n, n, (node, j) => eigen.EigenVectors[node, order[j]] / SizeOf(order[j]));
        Matrix<double> inverse = vectors.Inverse();
        var blocks = Matrix<double>.Build.Dense(n, n, (j, k) => eigen.D[order[j], order[k]]);
        bool sound = inverse.InfinityNorm() < WorstCondition
            && ((generator * vectors) - (vectors * blocks)).InfinityNorm() <= 1e-12 * norm;
        Complex[] values = Array.ConvertAll(order, mode => IsStationary(mode) ? 0 : eigen.EigenValues[mode] / resolution);
        return sound ? new(chain, levels, resolution, vectors.ToRowMajorArray(), inverse.ToRowMajorArray(), values) : null;
    }

    /// <summary>
    /// Adds the slopes in the nodes' basis. Those in L are the transpose of H, the integral over all gaps of the backward column times
    /// the forward row. It solves H L - L H = commutator; between equal eigenvalues that says nothing, and H is summed directly.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGradient(ModeSums sums, ChainGradient gradient)
    {
        Complex[] integral = ToComplexBasis(sums.Direct);
        Complex[] commutator = ToComplexBasis(sums.Commutator);
        for (int k = 0; k < n; k++)
        {
            for (int j = 0; j < n; j++)
            {
                integral[(k * n) + j] = AreEqual(j, k) ? integral[(k * n) + j] : commutator[(k * n) + j] / (Values[j] - Values[k]);
            }
        }

        double[] real = ToRealBasis(integral);
        double[] row = new double[n];
        for (int to = 0; to < n; to++)
        {
            Array.Clear(row);
            for (int k = 0; k < n; k++)
            {
                gradient.First[to] += vectors[(to * n) + k] * sums.First[k];
                for (int j = 0; j < n; j++)
                {
                    row[j] += vectors[(to * n) + k] * real[(k * n) + j];
                }
            }

            for (int from = 0; from < n; from++)
            {
                double slope = 0;
                for (int j = 0; j < n; j++)
                {
                    slope += row[j] * inverse[(j * n) + from];
                }

                gradient.Generator[(from * n) + to] += slope;
                gradient.Time[from] += from == to ? slope : 0;
            }
        }
    }

    private static Evd<double>? Decompose(Matrix<double> generator)
    {
        try
        {
            return double.IsFinite(generator.FrobeniusNorm()) ? generator.Evd(Symmetricity.Asymmetric) : null;
        }
        catch (NonConvergenceException)
        {
            return null;
        }
    }

    private int[] Block(int mode) => mode < 2 * PairCount ? [mode, mode ^ 1] : [mode];

    private bool AreEqual(int j, int k) =>
        (Math.Abs(Values[j].Real - Values[k].Real) + Math.Abs(Values[j].Imaginary - Values[k].Imaginary)) * resolution < EqualWithin;

    /// <summary>T^-1 X T, where T has the eigenvectors (1, i) and (1, -i) of each block.</summary>
    private Complex[] ToComplexBasis(double[] real)
    {
        Complex[] x = Array.ConvertAll(real, value => new Complex(value, 0));
        ForPairs(x, across: 1, down: n, (u, v) => (u + (Complex.ImaginaryOne * v), u - (Complex.ImaginaryOne * v)));
        ForPairs(x, across: n, down: 1, (u, v) => ((u - (Complex.ImaginaryOne * v)) / 2, (u + (Complex.ImaginaryOne * v)) / 2));
        return x;
    }

    private double[] ToRealBasis(Complex[] x)
    {
        ForPairs(x, across: 1, down: n, (u, v) => ((u + v) / 2, Complex.ImaginaryOne * (v - u) / 2));
        ForPairs(x, across: n, down: 1, (u, v) => (u + v, Complex.ImaginaryOne * (u - v)));
        return Array.ConvertAll(x, value => value.Real);
    }

    /// <summary>Mixes the two columns of each pair, or with the strides exchanged its two rows.</summary>
    private void ForPairs(Complex[] x, int across, int down, Func<Complex, Complex, (Complex, Complex)> mix)
    {
        for (int pair = 0; pair < PairCount; pair++)
        {
            for (int line = 0, cell = 2 * pair * across; line < n; line++, cell += down)
            {
                (x[cell], x[cell + across]) = mix(x[cell], x[cell + across]);
            }
        }
    }
}

/// <summary>What recordings that share a chain add up in its eigenbasis.</summary>
internal sealed class ModeSums(int size)
{
    public double[] Commutator { get; } = new double[size * size];

    /// <summary>Only the <see cref="Spectrum.CloseCells"/> are filled.</summary>
    public double[] Direct { get; } = new double[size * size];

    public double[] First { get; } = new double[size];
}
