using MathNet.Numerics.LinearAlgebra;

namespace VbDcmm.Tests.Instruments;

internal static class PlainExponential
{
    /// <summary>exp(Q t) by Taylor's series of a 1024th, squared ten times.</summary>
    public static Matrix<double> Of(double[] generator, double time)
    {
        int n = (int)Math.Sqrt(generator.Length);
        Matrix<double> small = Matrix<double>.Build.DenseOfRowMajor(n, n, generator) * (time / 1024);
        Matrix<double> term = Matrix<double>.Build.DenseIdentity(n), sum = term;
        for (int order = 1; order < 10; order++)
        {
            term = term * small / order;
            sum += term;
        }

        return sum.Power(1024);
    }
}
