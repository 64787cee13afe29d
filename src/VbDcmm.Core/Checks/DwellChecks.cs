using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace VbDcmm.Checks;

/// <summary>The checks of any instrument that gives dwells. Every array of tallies has the data first, and then the copies.</summary>
internal static class DwellChecks
{
    /// <summary>Two states with equal time, one three times as fast, differ from one state by a little more than each of these.</summary>
    public const double SurvivalTolerance = 0.05, TimeShareTolerance = 0.1, CorrelationTolerance = 0.1;

    /// <summary>A share of all the time.</summary>
    public const double OccupancyTolerance = 0.05;

    /// <summary>Molecules may scatter by this share more or less than the copies do, and by this much besides.</summary>
    public const double ScatterShare = 0.25, LeastScatter = 0.05;

    private const int FewestMolecules = 5;

    public static IEnumerable<ModelCheck> Rows(CheckContext context, DwellTally[] tallies)
    {
        int levelCount = tallies[0].LevelCount;
        ModelCheck?[] rows = levelCount == 1 ? [] :
        [
            Occupancy(context, tallies),
            .. Enumerable.Range(0, levelCount).Select(level => Dwells(context, tallies, level)),
            Successive(context, tallies),
            Scatter(context, tallies),
        ];
        return rows.OfType<ModelCheck>();
    }

    private static ModelCheck? Occupancy(CheckContext context, DwellTally[] tallies) => Comparison.Judge(
        context.Row(
            "Occupancy",
            CheckSubject.Kinetics,
            curve: null,
            $"The model spends the wrong time on a level. Try {context.MoreStates}, and crop bleached ends with Edit-TimeTrace."),
        Enumerable.Range(0, tallies[0].LevelCount).Select(level => new CheckPoint(
            $"Share of the time on {context.Level(level)}", Array.ConvertAll(tallies, tally => tally.Occupancy(level)), OccupancyTolerance)));

    private static ModelCheck? Dwells(CheckContext context, DwellTally[] tallies, int level)
    {
        int[] edges = [.. Enumerable.Range(0, DwellTally.Edges.Length).TakeWhile(edge => tallies.Any(tally => tally.Survival(level, edge) > 0))];
        double[][] survivals = Array.ConvertAll(edges, edge => Array.ConvertAll(tallies, tally => tally.Survival(level, edge)));
        CheckCurve curve = CheckCurve.Of(
            $"Dwell time ({context.TimeUnit})", "Surviving share", edges.Select(edge => (DwellTally.Edges[edge] * context.Resolution, survivals[edge])));
        return Comparison.Judge(
            context.Row(
                $"Dwells on {context.Level(level)}",
                CheckSubject.Kinetics,
                curve with { LogX = true, LogY = true },
                $"The dwells on this level are not spread as the model says. Try {context.MoreStates}."),
            edges.Skip(1).SelectMany(edge => new CheckPoint[]
            {
                new($"Share of dwells of {context.Time(DwellTally.Edges[edge])} or more", survivals[edge], SurvivalTolerance),
                new(
                    $"Share of the level's time in dwells of {context.Time(DwellTally.Edges[edge])} or more",
                    Array.ConvertAll(tallies, tally => tally.TimeShare(level, edge)),
                    TimeShareTolerance),
            }));
    }

    private static ModelCheck? Successive(CheckContext context, DwellTally[] tallies)
    {
        (double Lag, double[] Values)[] points =
            [.. DwellTally.Lags.Select((lag, index) => ((double)lag, Array.ConvertAll(tallies, tally => tally.Correlations[index])))];
        return Comparison.Judge(
            context.Row(
                "Successive dwells",
                CheckSubject.Kinetics,
                CheckCurve.Of("Dwells apart", CheckCurve.Correlation, points),
                $"Successive dwells are not related as the model says. Try {context.MoreStates}."),
            points.Select(point => new CheckPoint(Invariant($"Correlation of ln(dwell), {point.Lag} apart"), point.Values, CorrelationTolerance)));
    }

    private static ModelCheck? Scatter(CheckContext context, DwellTally[] tallies)
    {
        const int Steps = 20;
        if (tallies[0].LogPaces.Count < FewestMolecules)
        {
            return null;
        }

        CheckPoint Point(string quantity, Func<DwellTally, List<double>> values)
        {
            double[] spreads = Array.ConvertAll(tallies, tally => values(tally).StandardDeviation());
            return new(quantity, spreads, LeastScatter + (ScatterShare * spreads.Skip(1).Where(double.IsFinite).DefaultIfEmpty().Average()));
        }

        double[][] sorted = Array.ConvertAll(tallies, tally => tally.LogPaces.Order().ToArray());
        double[] Paces(double share) => Array.ConvertAll(sorted, paces => Math.Exp(SortedArrayStatistics.Quantile(paces, share)) / context.Resolution);
        CheckCurve curve = CheckCurve.Of(
            "Share of molecules",
            context.Timed ? "Transitions per s" : "Transitions per frame",
            Enumerable.Range(0, Steps).Select(step => (step + 0.5) / Steps).Select(share => (share, Paces(share))));
        return Comparison.Judge(
            context.Row(
                "Scatter of molecules",
                CheckSubject.Kinetics,
                curve with { LogY = true },
                $"The molecules do not scatter as the model says. Try {context.MoreStates}, and look for odd ones with Show-TimeTrace."),
            [
                Point("Standard deviation of ln(transitions in unit time)", tally => tally.LogPaces),
                Point("Standard deviation of the mean level, from 0 to 1", tally => tally.MeanLevels),
            ]);
    }
}
