using MathNet.Numerics.LinearAlgebra;

namespace VbDcmm.Kinetics.Schemes;

/// <summary>Linear equations among the parameters' values, kept solved for one parameter each.</summary>
internal sealed class Constraints(int parameterCount)
{
    private const double Rounding = 1e-9;

    // A row's cells times the values, plus its last cell, is 0. Each row's pivot is 1 there, and 0 in all other rows.
    private readonly List<(int Pivot, double[] Row)> rows = [];

    public int FreeCount => parameterCount - rows.Count;

    /// <summary>The values when all free parameters are 0.</summary>
    public double[] Origin => [.. Enumerable.Range(0, parameterCount).Select(p => -RowOf(p)?[^1] ?? 0)];

    /// <summary>For each free parameter, how all values change with it.</summary>
    public double[][] Directions => [.. Enumerable.Range(0, parameterCount).Where(free => RowOf(free) is null).Select(free =>
        Enumerable.Range(0, parameterCount).Select(p => p == free ? 1 : -RowOf(p)?[free] ?? 0).ToArray())];

    public bool IsFixed(int parameter) => RowOf(parameter)?[..^1].Count(cell => Math.Abs(cell) > Rounding) == 1;

    /// <summary>Returns false if the equation contradicts the earlier ones.</summary>
    /// <param name="equation">A coefficient for each parameter, then the constant.</param>
    /// <param name="tolerance">The largest constant that is no contradiction.</param>
    public bool Add(double[] equation, double tolerance = Rounding)
    {
        double[] row = [.. equation];
        rows.ForEach(known => Eliminate(row, known.Row, known.Pivot));
        double scale = equation[..^1].Select(Math.Abs).DefaultIfEmpty().Max();
        int pivot = Array.FindLastIndex(row[..^1], cell => Math.Abs(cell) > Rounding * scale);
        if (pivot < 0)
        {
            return Math.Abs(row[^1]) <= tolerance;
        }

        double[] solved = Array.ConvertAll(row, cell => cell / row[pivot]);
        rows.ForEach(known => Eliminate(known.Row, solved, pivot));
        rows.Add((pivot, solved));
        return true;
    }

    /// <summary>
    /// The nearest values that meet the equations, with the NaNs filled in. Null if the equations leave some of those open.
    /// </summary>
    public double[]? Complete(double[] given) => Nearest(given, Origin, out bool isDecided) is var values && isDecided ? values : null;

    /// <summary>
    /// The values that meet the equations and are nearest to those given; where that leaves a choice, nearest to the fallback.
    /// </summary>
    public double[] Nearest(double[] given, double[] fallback, out bool isDecided)
    {
        isDecided = true;
        if (FreeCount == 0)
        {
            return Origin;
        }

        var origin = Vector<double>.Build.Dense(Origin);
        var directions = Matrix<double>.Build.DenseOfColumnArrays(Directions);
        Matrix<double> basis = directions.QR().Q.SubMatrix(0, parameterCount, 0, FreeCount);
        Vector<double> values = origin + (basis * basis.TransposeThisAndMultiply(Vector<double>.Build.Dense(fallback) - origin));
        Matrix<double> seen = basis.MapIndexed((p, _, cell) => double.IsNaN(given[p]) ? 0 : cell);
        var misses = Vector<double>.Build.Dense(parameterCount, p => double.IsNaN(given[p]) ? 0 : given[p] - values[p]);
        var eigen = seen.TransposeThisAndMultiply(seen).Evd(Symmetricity.Symmetric);
        isDecided = eigen.EigenValues.All(value => value.Real > Rounding);
        Vector<double> pulls = eigen.EigenVectors.TransposeThisAndMultiply(seen.TransposeThisAndMultiply(misses));
        pulls.MapIndexedInplace((i, pull) => eigen.EigenValues[i].Real > Rounding ? pull / eigen.EigenValues[i].Real : 0);
        return [.. values + (basis * (eigen.EigenVectors * pulls))];
    }

    private static void Eliminate(double[] row, double[] solved, int pivot)
    {
        double factor = row[pivot];
        for (int i = 0; i < row.Length; i++)
        {
            row[i] -= factor * solved[i];
        }
    }

    private double[]? RowOf(int parameter) => rows.Find(known => known.Pivot == parameter).Row;
}
