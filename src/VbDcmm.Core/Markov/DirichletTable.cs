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
            LogWeights(table.Row(r), logs.Row(r));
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
            result += LogBeta(table.Row(r));
        }

        return result;
    }

    /// <summary>Writes the expected logarithm of each probability of one row.</summary>
    public static void LogWeights(ReadOnlySpan<double> row, Span<double> logs)
    {
        double total = SpecialFunctions.DiGamma(RowMath.Sum(row));
        for (int j = 0; j < row.Length; j++)
        {
            logs[j] = SpecialFunctions.DiGamma(row[j]) - total;
        }
    }

    /// <summary>The logarithm of one row's normalising constant.</summary>
    public static double LogBeta(ReadOnlySpan<double> row)
    {
        double result = -SpecialFunctions.GammaLn(RowMath.Sum(row));
        foreach (double value in row)
        {
            result += SpecialFunctions.GammaLn(value);
        }

        return result;
    }
}
