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

        // The life table, by age from 0.
        double[] exits = new double[oldest], atRisk = new double[oldest];
        waits.ForEach(wait => exits[wait - 1]++);
        foreach (int wait in waits.Concat(openWaits).Where(wait => wait > 0))
        {
            atRisk[wait - 1]++;
        }

        for (int age = oldest - 2; age >= 0; age--)
        {
            atRisk[age] += atRisk[age + 1];
        }

        exits[0] = atRisk[0] = 0;
        Point flat = At(exits, atRisk, Math.Log(events / (atRisk.Sum() - events)), 0), best = flat;
        double share = 1;
        for (int pass = 0; pass < MostPasses && Math.Abs(best.SlopeStep) + Math.Abs(best.BaseStep) > 1e-7; pass++)
        {
            Point next = At(exits, atRisk, best.Base + (share * best.BaseStep), best.Slope + (share * best.SlopeStep));
            (best, share) = next.Score >= best.Score ? (next, 1) : (best, share / 2);
        }

        // Bartlett's correction: in small samples the mean of a Weibull shape's likelihood ratio exceeds 1 by about 1.5 / n.
        double ratio = 2 * (best.Score - flat.Score) / (1 + (1.5 / events));
        return (1 + best.Slope, SpecialFunctions.Erfc(Math.Sqrt(ratio / 2)));
    }

    /// <summary>The log likelihood, and Newton's step from here.</summary>
    private static Point At(double[] exits, double[] atRisk, double first, double slope)
    {
        double score = 0, g0 = 0, g1 = 0, h00 = 0, h01 = 0, h11 = 0;
        for (int age = 0; age < exits.Length; age++)
        {
            double x = Math.Log(age + 1), odds = first + (slope * x), small = Math.Exp(-Math.Abs(odds));
            double chance = (odds > 0 ? 1 : small) / (1 + small);
            double excess = exits[age] - (atRisk[age] * chance), variance = atRisk[age] * chance * (1 - chance);
            score += (exits[age] * odds) - (atRisk[age] * (Math.Max(odds, 0) + Math.Log(1 + small)));
            (g0, g1) = (g0 + excess, g1 + (excess * x));
            (h00, h01, h11) = (h00 + variance, h01 + (variance * x), h11 + (variance * x * x));
        }

        double determinant = (h00 * h11) - (h01 * h01);
        return new(first, slope, score, ((h11 * g0) - (h01 * g1)) / determinant, ((h00 * g1) - (h01 * g0)) / determinant);
    }

    private readonly record struct Point(double Base, double Slope, double Score, double BaseStep, double SlopeStep);
}
