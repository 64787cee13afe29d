using MathNet.Numerics;

namespace VbDcmm.Results;

/// <summary>
/// Tests whether the chance of leaving a level depends on how long the dwell has lasted. The log odds of leaving at age a
/// are fitted as c + (Shape - 1) ln a, a whole-frame Weibull law, and compared with Shape = 1 by the likelihood ratio.
/// A dwell's first frame stays out: the camera and the filter lose dwells of one frame, which is no fault of the molecule's.
/// </summary>
internal static class ExponentialTest
{
    private const int FewestEvents = 10, MostPasses = 40;

    /// <param name="waits">The steps up to and including each exit.</param>
    /// <param name="openWaits">Runs of steps that ended with no exit.</param>
    /// <returns>Null where the events are too few, or the waits are too short to have a shape.</returns>
    public static (double Shape, double PValue)? Of(List<int> waits, List<int> openWaits)
    {
        int oldest = waits.Concat(openWaits).DefaultIfEmpty().Max(), events = waits.Count(wait => wait > 1);
        if (events < FewestEvents || oldest < 3)
        {
            return null;
        }

        Age[] table = LifeTable(waits, openWaits, oldest);
        Point flat = At(table, Math.Log(events / (table.Sum(age => age.AtRisk) - events)), 0), best = flat;
        double share = 1;
        for (int pass = 0; pass < MostPasses && Math.Abs(best.SlopeStep) + Math.Abs(best.BaseStep) > 1e-7; pass++)
        {
            Point next = At(table, best.Base + (share * best.BaseStep), best.Slope + (share * best.SlopeStep));
            (best, share) = next.Score >= best.Score ? (next, 1) : (best, share / 2);
        }

        // Bartlett's correction: in small samples the mean of a Weibull shape's likelihood ratio exceeds 1 by about 1.5 / n.
        double ratio = 2 * (best.Score - flat.Score) / (1 + (1.5 / events));
        return (1 + best.Slope, SpecialFunctions.Erfc(Math.Sqrt(ratio / 2)));
    }

    /// <summary>From the second step on. Ages within 1% of each other share a row, so that long dwells cost little.</summary>
    private static Age[] LifeTable(List<int> waits, List<int> openWaits, int oldest)
    {
        int[] ended = [.. waits.Order()], all = [.. waits.Concat(openWaits).Order()];
        List<Age> table = [];
        for (int first = 2, last, nextEnded = 0, next = 0; first <= oldest; first = last + 1)
        {
            last = first + (first / 100);
            double exits = 0, atRisk = 0;
            for (; nextEnded < ended.Length && ended[nextEnded] <= last; nextEnded++)
            {
                exits += ended[nextEnded] >= first ? 1 : 0;
            }

            for (; next < all.Length && all[next] <= last; next++)
            {
                atRisk += Math.Max(0, all[next] - first + 1);
            }

            table.Add(new(Math.Log((first / 2.0) + (last / 2.0)), exits, atRisk + ((double)(all.Length - next) * (last - first + 1))));
        }

        return [.. table];
    }

    /// <summary>The log likelihood, and Newton's step from here.</summary>
    private static Point At(Age[] table, double first, double slope)
    {
        double score = 0, g0 = 0, g1 = 0, h00 = 0, h01 = 0, h11 = 0;
        foreach ((double x, double exits, double atRisk) in table)
        {
            double odds = first + (slope * x), small = Math.Exp(-Math.Abs(odds));
            double chance = (odds > 0 ? 1 : small) / (1 + small);
            double excess = exits - (atRisk * chance), variance = atRisk * chance * (1 - chance);
            score += (exits * odds) - (atRisk * (Math.Max(odds, 0) + Math.Log(1 + small)));
            (g0, g1) = (g0 + excess, g1 + (excess * x));
            (h00, h01, h11) = (h00 + variance, h01 + (variance * x), h11 + (variance * x * x));
        }

        double determinant = (h00 * h11) - (h01 * h01);
        return new(first, slope, score, ((h11 * g0) - (h01 * g1)) / determinant, ((h00 * g1) - (h01 * g0)) / determinant);
    }

    private readonly record struct Age(double Logarithm, double Exits, double AtRisk);

    private readonly record struct Point(double Base, double Slope, double Score, double BaseStep, double SlopeStep);
}
