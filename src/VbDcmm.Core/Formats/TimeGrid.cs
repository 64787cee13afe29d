using System.Globalization;
using VbDcmm.Formats.Plausibility;

namespace VbDcmm.Formats;

/// <summary>Even steps of time that were printed with too few digits, so that they come out as two lengths: 0.01, 0.03, 0.04, 0.06 for 15 ms.</summary>
/// <param name="Step">The true step, in the column's unit.</param>
/// <param name="Resolution">What the times were rounded to.</param>
/// <param name="IsRegular">Whether the long steps come at even intervals, as rounding puts them and dropped frames hardly do.</param>
internal sealed record TimeGrid(double Step, double Resolution, bool IsRegular)
{
    /// <summary>Rounded times lie in a band of one unit about their line; the rest allows for the error of its fitted slope.</summary>
    public const double WidestBand = 1.2;

    // With this many units to a step, the usual rules tell rounding from a dropped frame.
    private const int MostUnits = 4;

    // One or two odd steps are slips or dropped frames, wherever they fall.
    private const int FewestOfEachLength = 3;

    // Rounding spaces the long steps evenly, but for one row each way where a time falls on a half.
    private const int MostUnevenness = 2;

    // Far above the error of a subtraction, and far below a unit.
    private const double Slack = 0.01;

    /// <summary>Null unless the steps are of two neighbouring lengths, but for pauses, and the times keep to a straight line.</summary>
    public static TimeGrid? Find(ReadOnlySpan<double> times)
    {
        if (times.Length < SeriesTraits.FewestFrames || TwoLengths(times) is not var (shorter, longer))
        {
            return null;
        }

        double unit = Rounded(longer - shorter, digits: 4), units = shorter / unit;
        if (Math.Abs(units - Math.Round(units)) > Slack || units > MostUnits - 0.5)
        {
            return null;
        }

        List<Range> stretches = [];
        List<int> intervals = [];
        int longSteps = 0;
        for (int start = 0, lastLong = 0, row = 1; row <= times.Length; row++)
        {
            // A missing time ends a stretch, as a pause does.
            if (row == times.Length || !(times[row] - times[row - 1] <= longer + (Slack * unit)))
            {
                stretches.AddRange(double.IsNaN(times[start]) ? [] : [start..row]);
                start = row;
            }
            else if (times[row] - times[row - 1] > shorter + (Slack * unit))
            {
                intervals.AddRange(lastLong > start ? [row - lastLong] : []);
                (longSteps, lastLong) = (longSteps + 1, row);
            }
        }

        int steps = times.Length - times.Count(double.NaN) - stretches.Count;
        double slope = Slope(times, stretches);
        return Math.Min(longSteps, steps - longSteps) >= FewestOfEachLength && stretches.Count <= steps / SeriesTraits.FewestFrames + 1
            && Band(times, stretches, slope) <= WidestBand * unit
            ? new(Simplest(slope, tolerance: unit * stretches.Count / steps), unit, intervals.Count > 1 && intervals.Max() - intervals.Min() <= MostUnevenness)
            : null;
    }

    /// <summary>The frames that a step of time over some rows stands for: more than those rows only in a pause.</summary>
    public double Frames(double step, int rows) => step < (rows * Step) + ((1 - Slack) * Resolution) ? rows : Math.Max(rows + 1, Math.Round(step / Step));

    private static (double Shorter, double Longer)? TwoLengths(ReadOnlySpan<double> times)
    {
        double shorter = double.PositiveInfinity, longer = double.PositiveInfinity;
        for (int row = 1; row < times.Length; row++)
        {
            shorter = double.MinNumber(shorter, times[row] - times[row - 1]);
        }

        for (int row = 1; row < times.Length; row++)
        {
            double step = times[row] - times[row - 1];
            longer = step > (1 + Slack) * shorter && step < longer ? step : longer;
        }

        return shorter >= 0 && double.IsFinite(longer) ? (shorter, longer) : null;
    }

    /// <summary>The least-squares slope that all stretches share.</summary>
    private static double Slope(ReadOnlySpan<double> times, List<Range> stretches)
    {
        double products = 0, squares = 0;
        foreach (Range stretch in stretches)
        {
            ReadOnlySpan<double> part = times[stretch];
            for (int row = 0; row < part.Length; row++)
            {
                double fromMiddle = row - ((part.Length - 1) / 2.0);
                products += fromMiddle * (part[row] - part[0]);
                squares += fromMiddle * fromMiddle;
            }
        }

        return products / squares;
    }

    private static double Band(ReadOnlySpan<double> times, List<Range> stretches, double slope)
    {
        double widest = 0;
        foreach (Range stretch in stretches)
        {
            ReadOnlySpan<double> part = times[stretch];
            double low = 0, high = 0;
            for (int row = 0; row < part.Length; row++)
            {
                double residual = part[row] - part[0] - (row * slope);
                (low, high) = (Math.Min(low, residual), Math.Max(high, residual));
            }

            widest = Math.Max(widest, high - low);
        }

        return widest;
    }

    /// <summary>Instruments are set to a round step or a round rate, so the one with the fewest digits that the times allow is meant.</summary>
    private static double Simplest(double step, double tolerance) => Enumerable.Range(1, 9)
        .Select(digits => new[] { Rounded(step, digits), 1 / Rounded(1 / step, digits) }.MinBy(simple => Math.Abs(simple - step)))
        .FirstOrDefault(simple => Math.Abs(simple - step) <= tolerance, step);

    private static double Rounded(double value, int digits) =>
        double.Parse(value.ToString(FormattableString.Invariant($"G{digits}"), CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
