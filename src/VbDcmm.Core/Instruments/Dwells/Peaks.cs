namespace VbDcmm.Instruments.Dwells;

/// <summary>A peak of a smoothed histogram.</summary>
/// <param name="Place">The value at its top.</param>
/// <param name="IsClear">Whether the dip before any higher peak is too deep for chance.</param>
internal readonly record struct Peak(double Place, bool IsClear);

/// <summary>Finds the levels among amplitudes.</summary>
internal static class Peaks
{
    // A dip falls to this share of the peak's height. It is clear if that is so many standard errors.
    private const double DipShare = 0.5, DipErrors = 3;

    private const int BinsPerWidth = 3, Reach = 4 * BinsPerWidth;

    /// <summary>The peaks, highest first.</summary>
    /// <param name="values">Independent of each other.</param>
    /// <param name="width">The standard deviation of the smoothing.</param>
    public static Peak[] Of(IEnumerable<double> values, double width)
    {
        double bin = width / BinsPerWidth;
        SortedDictionary<double, double> smoothed = [];
        foreach (IGrouping<double, double> alike in values.GroupBy(value => Math.Round(value / bin)))
        {
            int count = alike.Count();
            for (double offset = -Reach; offset <= Reach; offset++)
            {
                double weight = Math.Exp(-offset * offset / (2 * BinsPerWidth * BinsPerWidth));
                smoothed[alike.Key + offset] = smoothed.GetValueOrDefault(alike.Key + offset) + (count * weight);
            }
        }

        double[] places = [.. smoothed.Keys], heights = [.. smoothed.Values];
        return
        [
            .. from top in Enumerable.Range(0, heights.Length)
               let height = heights[top]
               let dip = Math.Max(Dip(heights, top, -1), Dip(heights, top, 1))
               where dip <= DipShare * height
               orderby height descending
               select new Peak(places[top] * bin, height - dip > DipErrors * Math.Sqrt(height + dip)),
        ];
    }

    /// <summary>The lowest point before anything higher, in one direction. Of two equal heights the first counts as higher.</summary>
    private static double Dip(double[] heights, int top, int direction)
    {
        double lowest = heights[top];
        for (int place = top + direction; place >= 0 && place < heights.Length; place += direction)
        {
            if (heights[place] > heights[top] || (heights[place] == heights[top] && place < top))
            {
                return lowest;
            }

            lowest = Math.Min(lowest, heights[place]);
        }

        return 0;
    }
}
