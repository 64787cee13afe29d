using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Pooling;

namespace VbDcmm.Figures.Kinds;

/// <summary>Forward against backward rate for each pair of levels: a point a trace, and then a point for each of its states.</summary>
internal static class RateScatterFigure
{
    private const int MostPairs = 6;

    public static Figure Draw(Pools pools) => pools.Draw(Panels, across: 2);

    private static IEnumerable<Panel> Panels(Pool pool, List<string> notes)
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

            Datum[] Points(IEnumerable<TraceSummary> some, Func<TraceSummary, double[]?> ratesOf) =>
                [.. some.Where(trace => Both(ratesOf(trace), low, high)).Select(trace => new Datum(ratesOf(trace)![(low * n) + high], ratesOf(trace)![(high * n) + low], Label: trace.Name))];
            (Scale x, Scale y) = RatePlane.Scales(low + 1, high + 1, traces[0].Unit);
            List<Mark> split = [new(MarkStyle.Points, "Whole trace", Palette.Faint(Palette.Grey), Points(seen.Where(trace => !ByState(trace)), trace => trace.StateRates.FirstOrDefault(rates => rates is not null)))];
            for (int state = 0; state < seen.Max(trace => trace.StateRates.Length); state++)
            {
                split.Add(new(MarkStyle.Points, $"State {state + 1}", Palette.Faint(Palette.State(state + 1)), Points(seen.Where(ByState), trace => trace.StateRates.ElementAtOrDefault(state))));
            }

            yield return new("Before decomposition", x, y, [split[0] with { Data = Points(seen, trace => trace.WholeRates) }]);
            yield return new("After decomposition", x, y, split);
        }
    }
}
