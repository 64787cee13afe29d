using MathNet.Numerics;
using VbDcmm.Numerics;

namespace VbDcmm.Markov;

/// <summary>The algebra of a <see cref="ChainTable"/> whose rows are Dirichlet distributions.</summary>
internal static class DirichletTable
{
    /// <summary>The prior with counts added: the posterior.</summary>
    public static ChainTable Plus(this ChainTable prior, ReadOnlySpan<double> counts)
    {
        var sum = new ChainTable(prior.StateCount, prior.LevelCount);
        for (int e = 0; e < counts.Length; e++)
        {
            sum.Values[e] = prior.Values[e] + counts[e];
        }

        return sum;
    }

    /// <summary>The expected logarithm of each probability.</summary>
    public static ChainTable LogWeights(this ChainTable table)
    {
        var logs = new ChainTable(table.StateCount, table.LevelCount);
        for (int r = 0; r < table.RowCount; r++)
        {
            Span<double> row = table.Row(r), into = logs.Row(r);
            double total = SpecialFunctions.DiGamma(RowMath.Sum(row));
            for (int j = 0; j < row.Length; j++)
            {
                into[j] = SpecialFunctions.DiGamma(row[j]) - total;
            }
        }

        return logs;
    }

    /// <summary>The weights of the variational forward-backward. Their rows sum to less than 1.</summary>
    public static ChainTable Weights(this ChainTable table) =>
        new(table.StateCount, table.LevelCount, Array.ConvertAll(table.LogWeights().Values, Math.Exp));

    /// <summary>The logarithm of the product of the rows' normalising constants.</summary>
    public static double LogBeta(this ChainTable table)
    {
        double result = 0;
        for (int r = 0; r < table.RowCount; r++)
        {
            double row = -SpecialFunctions.GammaLn(RowMath.Sum(table.Row(r)));
            foreach (double value in table.Row(r))
            {
                row += SpecialFunctions.GammaLn(value);
            }

            result += row;
        }

        return result;
    }
}
