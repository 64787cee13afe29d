using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Search.Schemes;

/// <summary>
/// A scheme as kinetics for some recordings. The prior is on each step's ln(rate) under their middle conditions, and on how much
/// each slope changes it between conditions. So it depends neither on the units of the variables, nor on which parameters detailed
/// balance is solved for. The fit's own parameters are the coordinates in which that prior is round.
/// </summary>
internal sealed class SchemeKinetics : IKinetics
{
    private const double Width = StateKinetics.RateWidth;

    // A combination of parameters that changes no rate has this share of the usual precision.
    private const double LeastPrecision = 0.1;

    private readonly List<Parameter> parameters = [];
    private readonly Term[][] firstTerms;
    private readonly List<(int Step, double Offset, Vector<double> Coefficients, double Weight)> anchors = [];
    private readonly Vector<double> origin;

    // Each column: how the scheme's values change with one coordinate. Null if nothing is free.
    private readonly Matrix<double>? axes;

    public SchemeKinetics(KineticScheme scheme, IInstrument instrument, bool atEquilibrium)
    {
        (Scheme, StartsAtEquilibrium) = (scheme, atEquilibrium);
        Nodes = [.. scheme.NodeLevels.Select(
            (level, node) => new Node(level - 1, scheme.NodeLevels.Take(node).Count(other => other == level)))];
        origin = Vector<double>.Build.Dense(scheme.Constraints.Origin);
        if (scheme.FreeCount > 0)
        {
            AddAnchors([.. instrument.Recordings.Select(recording => recording.Variables).Distinct()]);
            axes = Whiten(Matrix<double>.Build.DenseOfColumnArrays(scheme.Constraints.Directions));
            origin = Vector<double>.Build.Dense(ValuesFor(_ => StateKinetics.RateCentre - Math.Log(instrument.Resolution)));
            parameters.AddRange(Enumerable.Range(0, scheme.FreeCount).Select(axis => new Parameter(Invariant($"axis {axis}"), 0, Width)));
        }

        firstTerms = [.. scheme.Nodes.Select((_, node) => atEquilibrium ? [] : new Term[] { new(scheme.FreeCount + node) })];
        parameters.AddRange(atEquilibrium ? [] : scheme.Nodes.Select(node => new Parameter($"first {node}", 0, StateKinetics.FirstWidth)));
    }

    public KineticScheme Scheme { get; }

    public IReadOnlyList<Node> Nodes { get; }

    public IReadOnlyList<Parameter> Parameters => parameters;

    public bool StartsAtEquilibrium { get; }

    public IReadOnlyList<Step> Steps(VariableSet variables) => Array.ConvertAll(Scheme.Arrows, step =>
    {
        (double offset, double[] cells) = step.At(variables, origin.Count);
        var coefficients = Vector<double>.Build.Dense(cells);
        IEnumerable<Term> terms = axes?.LeftMultiply(coefficients).Select((coefficient, axis) => new Term(axis, coefficient)) ?? [];
        return new Step(
            step.From, step.To, offset + coefficients.DotProduct(origin), [.. terms.Where(term => Math.Abs(term.Coefficient) > 1e-13)]);
    });

    public Term[] FirstTerms(int node) => firstTerms[node];

    /// <summary>The scheme's values at a position of the fit.</summary>
    public double[] ValuesAt(double[] position) =>
        [.. axes is null ? origin : origin + (axes * Vector<double>.Build.Dense(position[..Scheme.FreeCount]))];

    /// <summary>A covariance of the fit's parameters as one of the scheme's values, in row order.</summary>
    public double[] Carry(Matrix<double> covariance) => axes is null
        ? new double[origin.Count * origin.Count]
        : (axes * covariance.SubMatrix(0, axes.ColumnCount, 0, axes.ColumnCount) * axes.Transpose()).ToRowMajorArray();

    /// <summary>
    /// The values whose rates, under the middle conditions, come nearest to a ln(rate) for each step, with slopes near 0.
    /// </summary>
    public double[] ValuesFor(Func<int, double> logRateOfStep)
    {
        if (axes is null)
        {
            return [.. origin];
        }

        var pull = Vector<double>.Build.Dense(origin.Count);
        foreach ((int step, double offset, Vector<double> coefficients, double weight) in anchors)
        {
            pull += coefficients * (weight * ((step < 0 ? 0 : logRateOfStep(step)) - offset - coefficients.DotProduct(origin)));
        }

        return [.. origin + (axes * axes.TransposeThisAndMultiply(pull))];
    }

    /// <summary>A start at values that meet the scheme's constraints.</summary>
    public Estimate StartAt(double[] values, Estimate instrument)
    {
        Vector<double>? position = axes?.QR().Solve(Vector<double>.Build.Dense(values) - origin);
        return Enumerable.Range(0, Scheme.FreeCount)
            .Aggregate(instrument, (start, axis) => start.With(parameters[axis].Name, position![axis]));
    }

    private void AddAnchors(VariableSet[] conditions)
    {
        int count = origin.Count;
        double[] spreads = new double[count], sizes = new double[count];
        for (int step = 0; step < Scheme.Arrows.Length; step++)
        {
            var laws = conditions.Select(variables => Scheme.Arrows[step].At(variables, count)).ToList();
            var middle = Vector<double>.Build.Dense(count, p => laws.Average(law => law.Coefficients[p]));
            anchors.Add((step, laws.Select(law => law.Offset).Where(double.IsFinite).DefaultIfEmpty().Average(), middle, 1));
            for (int p = 0; p < count; p++)
            {
                spreads[p] = Math.Max(spreads[p], Math.Sqrt(laws.Average(law => Math.Pow(law.Coefficients[p] - middle[p], 2))));
                sizes[p] = Math.Max(sizes[p], Math.Abs(middle[p]));
            }
        }

        // Steps that are tied to each other count as one.
        int[] ties = [.. anchors.Select(anchor => anchors.Count(other => other.Coefficients.Equals(anchor.Coefficients)))];
        for (int step = 0; step < ties.Length; step++)
        {
            anchors[step] = anchors[step] with { Weight = 1.0 / ties[step] };
        }

        foreach (int p in Enumerable.Range(0, count).Where(p => Scheme.IsSlope[p]))
        {
            double scale = spreads[p] > 1e-9 * sizes[p] ? spreads[p] : sizes[p] > 0 ? sizes[p] : 1;
            anchors.Add((-1, 0, Vector<double>.Build.Dense(count, q => q == p ? scale : 0), 1));
        }
    }

    /// <summary>The symmetric root is taken, so that a parameter that is tied to no other keeps an axis to itself.</summary>
    private Matrix<double> Whiten(Matrix<double> directions)
    {
        Matrix<double> design = Matrix<double>.Build.DenseOfRowVectors(
            anchors.Select(anchor => anchor.Coefficients * Math.Sqrt(anchor.Weight))) * directions;
        var units = Matrix<double>.Build.DenseOfDiagonalVector(design.ColumnNorms(2).Map(norm => norm > 0 ? 1 / norm : 1, Zeros.Include));
        design *= units;
        var eigen = design.TransposeThisAndMultiply(design).Evd(Symmetricity.Symmetric);
        double Root(double precision) => 1 / Math.Sqrt(precision > 1e-12 ? precision : LeastPrecision);
        var roots = Matrix<double>.Build.DenseOfDiagonalArray([.. eigen.EigenValues.Select(value => Root(value.Real))]);
        return directions * units * eigen.EigenVectors * roots * eigen.EigenVectors.Transpose();
    }
}
