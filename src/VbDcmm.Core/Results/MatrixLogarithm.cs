using MathNet.Numerics.LinearAlgebra;

namespace VbDcmm.Results;

/// <summary>
/// The principal logarithm of a small matrix of probabilities, by inverse scaling and squaring (Higham, Functions of
/// Matrices, 2008). Eigenvectors would fail on chains whose rates repeat. Matrices are n x n, in row order.
/// </summary>
internal static class MatrixLogarithm
{
    // An eigenvalue below this cannot be told from 0, nor its sign from rounding.
    private const double LeastEigenvalue = 1e-10;

    /// <summary>Null where an eigenvalue is zero or negative, so that there is no real logarithm. Rows must sum to 1.</summary>
    public static double[]? Of(double[] matrix, int n)
    {
        if (n == 2)
        {
            double exits = matrix[1] + matrix[2];
            double stretch = exits < 1e-8 ? 1 + (exits / 2) : -Math.Log(1 - exits) / exits;
            return 1 - exits > LeastEigenvalue ? [-stretch * matrix[1], stretch * matrix[1], stretch * matrix[2], -stretch * matrix[2]] : null;
        }

        double scale = 1;
        for (double[]? root = matrix; root is not null && scale < 1e6; root = SquareRoot(root, n), scale *= 2)
        {
            double[] step = [.. root];
            for (int i = 0; i < n; i++)
            {
                step[i * (n + 1)] -= 1;
            }

            if (RowNorm(step, n) <= 0.7)
            {
                return Series(step, n, scale);
            }
        }

        return null;
    }

    /// <summary>scale (X - X^2/2 + X^3/3 - ...).</summary>
    private static double[] Series(double[] x, int n, double scale)
    {
        double[] sum = new double[n * n], power = [.. x], next = new double[n * n];
        for (int order = 1; RowNorm(power, n) > 1e-16; order++)
        {
            double factor = (order % 2 == 1 ? scale : -scale) / order;
            Array.Clear(next);
            for (int i = 0; i < n; i++)
            {
                for (int k = 0; k < n; k++)
                {
                    double entry = power[(i * n) + k];
                    sum[(i * n) + k] += factor * entry;
                    for (int j = 0; j < n; j++)
                    {
                        next[(i * n) + j] += entry * x[(k * n) + j];
                    }
                }
            }

            (power, next) = (next, power);
        }

        return sum;
    }

    /// <summary>The Denman-Beavers iteration.</summary>
    private static double[]? SquareRoot(double[] matrix, int n)
    {
        Matrix<double> root = Matrix<double>.Build.DenseOfRowMajor(n, n, matrix), inverse = Matrix<double>.Build.DenseIdentity(n);
        if (root.Evd().EigenValues.Any(value => value.Real <= LeastEigenvalue && Math.Abs(value.Imaginary) <= LeastEigenvalue))
        {
            return null;
        }

        for (int pass = 0; pass < 60; pass++)
        {
            Matrix<double> last = root;
            (root, inverse) = ((root + inverse.Inverse()) / 2, (inverse + root.Inverse()) / 2);
            if ((root - last).InfinityNorm() < 1e-11)
            {
                return root.ToRowMajorArray();
            }
        }

        return null;
    }

    private static double RowNorm(double[] matrix, int n)
    {
        double most = 0;
        for (int i = 0; i < n; i++)
        {
            double sum = 0;
            for (int j = 0; j < n; j++)
            {
                sum += Math.Abs(matrix[(i * n) + j]);
            }

            most = Math.Max(most, sum);
        }

        return most;
    }
}
