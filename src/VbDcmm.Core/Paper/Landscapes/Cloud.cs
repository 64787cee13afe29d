using MathNet.Numerics.LinearAlgebra;

namespace VbDcmm.Paper.Landscapes;

/// <summary>Points with their mean and scatter, which say how well two sets of them are told apart.</summary>
internal sealed class Cloud
{
    private readonly Vector<double> mean;
    private readonly Matrix<double> scatter;

    public Cloud(double[][] points)
    {
        Points = points;
        var rows = Matrix<double>.Build.DenseOfRowArrays(points);
        mean = rows.ColumnSums() / points.Length;
        rows.MapIndexedInplace((_, column, value) => value - mean[column], Zeros.Include);
        scatter = rows.TransposeThisAndMultiply(rows);
        Mean = [.. mean];
    }

    public double[] Mean { get; }

    public double[][] Points { get; }

    public Cloud With(Cloud other) => new([.. Points, .. other.Points]);

    /// <summary>The distance between the means, as a root mean square per coordinate.</summary>
    public double Separation(Cloud other) => (mean - other.mean).L2Norm() / Math.Sqrt(mean.Count);

    /// <summary>The distance between the means, in pooled standard deviations along the line between them.</summary>
    public double Resolution(Cloud other)
    {
        Vector<double> line = mean - other.mean;
        double gap = line * line, squares = Math.Max(0, line * (scatter + other.scatter) * line);
        return gap > 0 ? gap * Math.Sqrt(Math.Max(1, Points.Length + other.Points.Length - 2) / squares) : 0;
    }
}
