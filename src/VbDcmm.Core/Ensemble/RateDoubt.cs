using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Ensemble.Kernel;
using VbDcmm.Ensemble.Model;
using VbDcmm.Ensemble.Search;

namespace VbDcmm.Ensemble;

/// <summary>
/// How much the hidden paths widen each rate's interval. The observed information is that of known paths less the covariance
/// of the scores (Louis, 1982), and that covariance is how the expected counts respond to a nudge of each weight.
/// </summary>
internal static class RateDoubt
{
    private const double Nudge = 0.03, Widest = 100;

    /// <summary>For each cell of the shape's layout, its variance over what it would be if the paths were known.</summary>
    public static double[] Inflation(Sweeper sweeper, Ascent fit)
    {
        ChainShape shape = fit.Estimate.Shape;
        double[] inflation = [.. Enumerable.Repeat(1.0, shape.Size)], counts = fit.Pass.Counts;
        (Row Row, int To)[] cells = [.. Rows(shape).SelectMany(row => Enumerable.Range(0, row.Length).Where(to => to != row.Stay).Select(to => (row, to)))];
        if (cells.Length == 0)
        {
            return inflation;
        }

        double[] chances = [.. cells.Select(cell => (cell.Row.Count(counts, cell.To) + 0.5) / cell.Row.Total(counts))];
        double[][] nudged =
        [
            .. Enumerable.Range(0, cells.Length).Chunk(16).SelectMany(group => sweeper
                .Run(fit.Estimate.Noise, [.. group.Select(c => Nudged(fit.Weights, cells[c].Row, cells[c].To, chances[c]))]).Select(pass => pass.Counts)),
        ];
        double Score(double[] table, int c) => cells[c].Row.Count(table, cells[c].To) - (chances[c] * cells[c].Row.Total(table));
        Matrix<double> known = Matrix<double>.Build.Dense(cells.Length, cells.Length, (c, d) =>
            cells[c].Row == cells[d].Row ? cells[c].Row.Total(counts) * chances[c] * ((c == d ? 1 : 0) - chances[d]) : 0);
        Matrix<double> lost = Matrix<double>.Build.Dense(cells.Length, cells.Length, (c, d) => (Score(nudged[d], c) - Score(counts, c)) / Nudge);

        // In units of the known paths' information, a direction keeps between 1 / Widest of it and all.
        Matrix<double> root = known.Cholesky().Factor.Inverse();
        var parts = (root * ((lost + lost.Transpose()) / 2) * root.Transpose()).Evd(Symmetricity.Symmetric);
        Matrix<double> directions = root.Transpose() * parts.EigenVectors;
        for (int c = 0; c < cells.Length; c++)
        {
            Vector<double> squares = directions.Row(c).PointwisePower(2);
            double factor = squares.Select((square, d) => square / Math.Clamp(1 - parts.EigenValues[d].Real, 1 / Widest, 1)).Sum() / squares.Sum();
            Array.ForEach(cells[c].Row.Starts, start => inflation[start + cells[c].To] = factor);
        }

        return inflation;
    }

    private static IEnumerable<Row> Rows(ChainShape shape)
    {
        for (int state = 0; state < shape.K; state++)
        {
            int[] switches = [.. Enumerable.Range(0, shape.N).Select(level => shape.SwitchStart + (((level * shape.K) + state) * shape.K))];
            for (int level = 0; level < shape.N; level++)
            {
                yield return new([shape.TransitionStart + (((state * shape.N) + level) * shape.N)], shape.N, level);
                if (shape.Switching == SwitchingModel.ByLevel || (shape.Switching == SwitchingModel.Shared && level == 0))
                {
                    yield return new(shape.Switching == SwitchingModel.ByLevel ? [switches[level]] : switches, shape.K, state);
                }
            }
        }
    }

    /// <summary>The weights with one cell's log odds raised.</summary>
    private static ChainWeights Nudged(ChainWeights weights, Row row, int to, double chance)
    {
        ChainShape shape = weights.Shape;
        double[] common = [.. weights.Common], own = [.. weights.Own];
        foreach (int start in row.Starts)
        {
            for (int j = 0; j < row.Length; j++)
            {
                double factor = Math.Exp(Nudge * ((j == to ? 1 : 0) - chance));
                common[start + j] *= factor;
                for (int at = start + j - shape.TransitionStart; start >= shape.TransitionStart && at < own.Length; at += shape.TransitionSize)
                {
                    own[at] *= factor;
                }
            }
        }

        return weights with { Common = common, Own = own };
    }

    /// <summary>One distribution, at each place where the layout holds it.</summary>
    private sealed record Row(int[] Starts, int Length, int Stay)
    {
        public double Count(double[] counts, int to) => Starts.Sum(start => counts[start + to]);

        public double Total(double[] counts) => Enumerable.Range(0, Length).Sum(to => Count(counts, to) + 0.5);
    }
}
