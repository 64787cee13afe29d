using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace VbDcmm.Checks;

/// <summary>One number that is compared.</summary>
/// <param name="Quantity">What it is, in words.</param>
/// <param name="Values">That of the data, followed by those of the copies. NaN where there is none.</param>
/// <param name="Tolerance">The largest difference that is small.</param>
internal sealed record CheckPoint(string Quantity, double[] Values, double Tolerance);

/// <summary>Judges some numbers of the data against their copies. With enough frames everything is significant, so size counts too.</summary>
internal static class Comparison
{
    /// <summary>With about eight checks, a right model then fails one less than a tenth of the time.</summary>
    public const double Significance = 0.01;

    /// <summary>The share of the samples that may lie in other bins of a histogram than the model puts them.</summary>
    public const double HistogramTolerance = 0.1;

    // Copies that all agree still leave this share of the tolerance as doubt.
    private const double LeastDoubt = 0.03;

    /// <summary>The row for the point that fits worst; null if no point has a value in the data and in most copies.</summary>
    /// <param name="row">Has the name, the check, its subject, its curve, and the advice for a failure.</param>
    /// <param name="points">The numbers.</param>
    public static ModelCheck? Judge(ModelCheck row, IEnumerable<CheckPoint> points)
    {
        CheckPoint[] usable =
        [
            .. points.Where(point => double.IsFinite(point.Values[0]) && 2 * point.Values.Count(double.IsFinite) > point.Values.Length + 1),
        ];
        if (usable.Length == 0)
        {
            return null;
        }

        double[][] scores = Array.ConvertAll(usable, PooledScores);
        double[] worstOfCopy = [.. Enumerable.Range(1, scores[0].Length - 1).Select(copy => scores.Max(point => point[copy]))];
        ModelCheck[] rows = [.. usable.Select((point, index) => Row(row, point, usable.Length, RankChance(scores[index][0], worstOfCopy)))];
        return rows.Where(each => each.PValue < Significance).MaxBy(Size) ?? rows.OrderBy(each => each.PValue).ThenByDescending(Size).First();
    }

    private static double Size(ModelCheck row) => Math.Abs(row.Measured - row.Expected) / row.Tolerance;

    /// <summary>
    /// The copies are too few for small chances, which come from Student's t and Bonferroni's bound. Where the copies themselves
    /// show that such a difference is more common than that, their word holds.
    /// </summary>
    private static ModelCheck Row(ModelCheck row, CheckPoint point, int pointCount, double rankChance)
    {
        double[] copies = Array.FindAll(point.Values[1..], double.IsFinite);
        double expected = copies.Average();
        double doubt = Doubt(copies, point.Tolerance) * Math.Sqrt(1 + (1.0 / copies.Length));
        double difference = Math.Abs(point.Values[0] - expected);
        double bound = 2 * pointCount * StudentT.CDF(0, 1, copies.Length - 1, -difference / doubt);
        double chance = rankChance > 0 ? rankChance : Math.Min(bound, 1.0 / point.Values.Length);
        bool passed = chance >= Significance || difference <= point.Tolerance;
        return row with
        {
            Quantity = point.Quantity,
            Measured = point.Values[0],
            Expected = expected,
            Tolerance = point.Tolerance,
            PValue = chance,
            Passed = passed,
            Advice = passed ? "" : row.Advice,
        };
    }

    /// <summary>Monte Carlo's p-value; 0 if the data lie beyond every copy.</summary>
    private static double RankChance(double score, double[] worstOfCopy) =>
        worstOfCopy.Count(worst => worst >= score) is > 0 and int beyond ? (beyond + 1.0) / (worstOfCopy.Length + 1) : 0;

    /// <summary>How far the data and each copy lie from the mean of them all, so that under the model the data are one more copy.</summary>
    private static double[] PooledScores(CheckPoint point)
    {
        double[] known = Array.FindAll(point.Values, double.IsFinite);
        double mean = known.Average();
        double doubt = Doubt(known, point.Tolerance);
        return Array.ConvertAll(point.Values, value => double.IsFinite(value) ? Math.Abs(value - mean) / doubt : 0);
    }

    private static double Doubt(double[] values, double tolerance) => double.Hypot(values.StandardDeviation(), LeastDoubt * tolerance);
}
