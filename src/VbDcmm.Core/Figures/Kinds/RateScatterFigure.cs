using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Pooling;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>Forward against backward rate for each pair of levels: a point a trace, and then a point for each of its states.</summary>
internal static class RateScatterFigure
{
    private const int MostPairs = 6;

    public static Figure Draw(Pools pools, Look look) => pools.Draw((pool, notes) => Panels(pool, look, notes), across: 2);

    private static IEnumerable<Panel> Panels(Pool pool, Look look, List<string> notes)
    {
        TraceSummary[] traces = pool.Comparable(notes);
        int n = traces[0].LevelCount;
        bool ByState(TraceSummary trace) => trace.StateCount > 1 || pool.SharesStates;
        bool Both(double[]? rates, int low, int high) => rates is not null && rates[(low * n) + high] > 0 && rates[(high * n) + low] > 0;
        var pairs = (from low in Enumerable.Range(0, n)
                     from high in Enumerable.Range(low + 1, n - low - 1)
                     let seen = traces.Where(trace => Both(trace.WholeRates, low, high)).ToArray()
                     where seen.Length > 0
                     orderby high - low
                     select (low, high, seen)).ToArray();
        if (pairs.Length == 0)
        {
            yield return Panel.Saying("No trace goes both ways between two levels, so there are no rates to show.");
        }

        if (pairs.Length > MostPairs)
        {
            notes.Add($"Only the {MostPairs} nearest of {pairs.Length} pairs of levels are shown.");
        }

        if (pool.SharesStates && traces.Length > 1)
        {
            notes.Add("In an ensemble, each trace's rates in a state are drawn toward those of the others.");
        }

        foreach ((int low, int high, TraceSummary[] seen) in pairs.Take(MostPairs))
        {
            if (seen.Length < traces.Length)
            {
                notes.Add($"Left out: {Words.Count(traces.Length - seen.Length, "trace")} not seen to go both ways between levels {low + 1} and {high + 1}.");
            }

            Datum[] Points(IEnumerable<TraceSummary> some, Func<TraceSummary, IEnumerable<double[]?>> ratesOf) =>
            [
                .. from trace in some
                   from rates in ratesOf(trace).OfType<double[]>()
                   select new Datum(rates[(low * n) + high], rates[(high * n) + low], Label: trace.Name),
            ];
            Mark Dots(string name, OxyColor color, Datum[] points) =>
                new(MarkStyle.Points, name, Palette.Faint(color), [.. points.Where(point => point.X > 0 && point.Y > 0)])
                {
                    Overlaid = true,
                    Size = 2.4,
                };
            TraceSummary[] split = [.. seen.Where(ByState)];
            Mark OfState(int state) =>
                Dots(look.State(state), look.StateColor(state), Points(split, trace => [trace.StateRates.ElementAtOrDefault(state - 1)]));
            Mark[] after =
            [
                Limits(Points(split, trace => trace.StateRates)),
                Dots("Whole trace", Palette.Grey, Points(seen.Except(split), trace => trace.StateRates)),
                .. pool.SharesStates
                    ? Enumerable.Range(1, seen.Max(trace => trace.StateRates.Length)).Select(state => OfState(state) with { Rank = state })
                    : [Dots("One state of a trace", look.OtherColor(1), Points(split, trace => trace.StateRates))],
            ];
            (Scale x, Scale y) = RatePlane.Scales(low + 1, high + 1, traces[0].Unit, look);
            yield return new("Before decomposition", x, y, [Dots("Whole trace", Palette.Grey, Points(seen, trace => [trace.WholeRates]))]);
            yield return new("After decomposition", x, y, after);
        }
    }

    /// <summary>The states that take one of the two steps and never the other. One that takes neither has no place in the plane.</summary>
    private static Mark Limits(Datum[] points)
    {
        Datum[] limits =
        [
            .. from point in points
               where point.X * point.Y is < 0 and > double.NegativeInfinity
               select point with { X = Math.Abs(point.X), Y = Math.Abs(point.Y), X2 = Math.Max(point.X, 0), Y2 = Math.Max(point.Y, 0) },
        ];
        return new(MarkStyle.Limits, RatesFigure.LimitName, Palette.Grey, limits) { Overlaid = true, Size = 0.6 };
    }
}
