using MathNet.Numerics.Statistics;
using VbDcmm.Checks;
using VbDcmm.Figures.Kinds;
using VbDcmm.Figures.Pooling;
using VbDcmm.Formats.Tables;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Search.States;
using static VbDcmm.Traces.Words;

namespace VbDcmm.Figures.Report;

/// <summary>The report's tables of results.</summary>
internal static class ReportTables
{
    public static string OfModels(ReportBuilder report, Landscape[] landscapes)
    {
        string? condition = report.Ensembles.Count > 1 ? "Condition" : null;
        var models = report.Ensembles.SelectMany(ensemble => ensemble.Models.OrderByDescending(model => model.Evidence).Select(model => new[]
        {
            model.Condition, model.ToString(), Number(model.Evidence - ensemble.Evidence, 4), model.Chosen ? "Chosen" : model.PassedOver,
        }));
        return string.Concat(report.Ensembles.Zip(report.Rates).Where(pair => pair.First.StateCount > 1).Select(pair =>
                Rates(ReportFindings.Of(pair.First.Condition, "Rates of the states"), pair.Second.Rows) + States(pair.First)))
            + Paths("Switches on the model's paths", landscapes, withRates: false)
            + Checks("Checks of the model", [.. report.Ensembles.SelectMany(ensemble => ensemble.Checks)])
            + Html.Table("Models tried", [condition, "Model", "Evidence less the chosen (nats)", ""], models)
            + (report.HasPaper ? "" : Comparison(report));
    }

    public static string OfSingleTraces(ReportBuilder report, Landscape[] landscapes)
    {
        string? condition = report.Pools.All.Count > 1 ? "Condition" : null;
        var basins = landscapes.SelectMany(landscape => landscape.Basins).Select(basin => new[]
        {
            basin.Condition, Whole(basin.Basin), Percent(basin.Occupancy), Number(basin.FreeEnergy),
            basin.Lifetime is double life ? $"{Number(life)} {basin.Unit[2..]}" : "", Whole(basin.TraceCount),
            $"{string.Join("; ", basin.Transitions.Zip(basin.Rate, (name, rate) => $"{name.Replace('>', '→')}: {BasinRate(rate)}"))} ({basin.Unit})",
        });
        return Comparison(report)
            + Html.Table("Rate constants of the traces with one state", [condition, "Levels", "Median", "Middle half", "Unit", "Traces"], OneStateRates(report))
            + Html.Table("Basins of the arrows", [condition, "Basin", "Occupancy", "Free energy (kT)", "Lifetime", "Traces", "Rate constants"], basins)
            + Paths("Paths between those basins", landscapes, withRates: true);
    }

    /// <summary>A row a rate. Where the data give only a limit, the fit's own value is not shown.</summary>
    public static string Rates(string caption, IReadOnlyList<KineticRate> rates) => rates.Count == 0 ? "" : Html.Table(
        caption,
        ["Step", $"Rate ({rates[0].Unit})", "95% interval", "Events"],
        rates.Select(rate => rate switch
        {
            { IsUpperLimit: true, Upper: double.PositiveInfinity } => [RatesFigure.LabelOf(rate), "not seen", "", "0"],
            { IsUpperLimit: true } => [RatesFigure.LabelOf(rate), $"< {Number(rate.Upper, 2)}", "upper limit", "0"],
            { IsLowerLimit: true } => [RatesFigure.LabelOf(rate), $"> {Number(rate.Lower, 2)}", "lower limit", Whole(rate.EventCount)],
            _ => new[] { RatesFigure.LabelOf(rate), Number(rate.Rate), $"{Number(rate.Lower)} to {Number(rate.Upper)}", Whole(rate.EventCount) },
        }));

    /// <summary>With enough data the least misfit is significant, so the outcome rests on its size, and no p-value is shown.</summary>
    public static string Checks(string caption, IReadOnlyList<ModelCheck> checks) => Html.Table(
        caption,
        [
            checks.DistinctBy(check => check.Condition).Count() > 1 ? "Condition" : null,
            "Check", "Worst point", "Measured", "Expected", "Misfit", "Tolerated", "",
        ],
        checks.Select(check => new[]
        {
            check.Condition, check.Check, check.Quantity, Number(check.Measured), Number(check.Expected), Number(Misfit(check), 2), Number(check.Tolerance, 2),
            !check.Passed ? "Failed" : Misfit(check) > check.Tolerance ? "Passed: chance can give it" : "Passed",
        }));

    public static double Misfit(ModelCheck check) => Math.Abs(check.Measured - check.Expected);

    public static string Errors(ReportBuilder report) => report.FaultCount == 0 ? "" : "<h2 id=\"errors\">Not analysed</h2>\n"
        + (report.FaultCount > report.Faults.Count
            ? Html.Paragraph($"The first {Whole(report.Faults.Count)} of {Whole(report.FaultCount)} are listed.", "quiet") : "")
        + Html.Table("", ["File or trace", "Cause", "Remedy"], report.Faults.Select(fault =>
            new[] { fault.Line is null ? fault.Subject : $"{fault.Subject}, line {fault.Line}", fault.Cause, fault.Remedy }), "prose");

    private static string States(EnsembleFit fit)
    {
        static string Range(double? lower, double? upper, Func<double, string> text) => lower is double a && upper is double b ? $"{text(a)} to {text(b)}" : "";
        StateRow[] states = StateRow.Of(fit);
        return Html.Table(
            ReportFindings.Of(fit.Condition, "The states"),
            ["State", "Share", "95% interval", $"Lifetime ({states[0].Unit})", "95% interval", "Molecules"],
            states.Select(state => new[]
            {
                Whole(state.State), Percent(state.Occupancy), Range(state.OccupancyLower, state.OccupancyUpper, Percent),
                state.Lifetime is double life ? Number(life) : state.LifetimeLower is > 0 and double least ? $"> {Number(least, 2)}" : "",
                state is { IsLowerLimit: true, LifetimeLower: > 0 } ? "lower limit" : Range(state.LifetimeLower, state.LifetimeUpper, time => Number(time)),
                Whole(state.TraceCount),
            }));
    }

    private static string Paths(string caption, Landscape[] landscapes, bool withRates) => Html.Table(
        caption,
        [
            landscapes.Length > 1 ? "Condition" : null, "Between", "Switches forward", "Switches back",
            withRates ? "Rate forward" : null, withRates ? "Rate back" : null, withRates ? "Unit" : null, "p, if both ways are alike",
        ],
        landscapes.SelectMany(landscape => landscape.Paths).Select(path => new[]
        {
            path.Condition, $"{path.From} and {path.To}", Whole(path.ForwardCount), Whole(path.BackwardCount),
            SwitchRate(path.ForwardCount, path.ForwardRate), SwitchRate(path.BackwardCount, path.BackwardRate), path.Unit, Number(path.PValue, 2),
        }));

    private static string BasinRate(double rate) => double.IsNaN(rate) ? "too fast" : rate > 0 ? Number(rate) : "not seen";

    /// <summary>The spread over molecules, for conditions that have no ensemble to give better.</summary>
    private static IEnumerable<string?[]> OneStateRates(ReportBuilder report) =>
        from pool in report.Pools.All
        where !report.Ensembles.Exists(ensemble => ensemble.Condition == pool.Condition)
        let alike = pool.Comparable([])
        from step in alike.SelectMany(trace => trace.OneStateRates).Where(rate => rate.Rate is >= 0 and < double.PositiveInfinity)
            .GroupBy(rate => (rate.From, rate.To), rate => rate.Rate).OrderBy(step => step.Key)
        select new[]
        {
            pool.Condition, $"{step.Key.From}→{step.Key.To}", Number(step.Median()),
            $"{Number(step.LowerQuartile())} to {Number(step.UpperQuartile())}", alike[0].Unit, Whole(step.Count()),
        };

    /// <summary>A column for each condition.</summary>
    private static string Comparison(ReportBuilder report)
    {
        IReadOnlyList<Pool> pools = report.Pools.All;
        string?[] Row(string name, Func<Pool, string?> cell) => [name, .. pools.Select(cell)];
        string?[] Total(string name, Func<TraceSummary, long> count) => Row(name, pool => Whole(pool.Traces.Sum(count)));
        string? Median(IEnumerable<double?> values) => values.OfType<double>().ToArray() is [_, ..] known ? Number(ArrayStatistics.MedianInplace(known)) : null;
        string?[][] rows =
        [
            Total("Traces", _ => 1),
            Total("Frames", trace => trace.FrameCount),
            Row("Frame time (s, median)", pool => Median(pool.Traces.Select(trace => trace.FrameTime))),
            Row("Levels (median)", pool => pool.Comparable([]) is var alike
                ? string.Join(", ", alike[0].Levels.Select((_, level) => Level(alike.Select(trace => trace.Levels[level]).Median(), alike[0].Levels))) : null),
            Row("Unit of the signal", pool => string.Join(", ", pool.Traces.Select(trace => trace.Signal.Unit).OfType<string>().Distinct()) is [_, ..] units
                ? units
                : null),
            Row("Signal to noise (median)", pool => Median(pool.Traces.Select(trace => trace.SignalToNoise))),
            Total("Transitions between levels", trace => trace.TransitionCount),
            Total("Switches between states", trace => trace.SwitchCount),
            Total("Traces with more than one state", trace => trace.StateCount > 1 ? 1 : 0),
            Row("Kinetic arrows", pool => Joined(report.Clusterings.Where(view => view.Clustering.Condition == pool.Condition)
                .Select(view => view.Clustering.ArrowCount))),
            Row("Clusters", pool => Joined(report.Clusterings.Where(view => view.Clustering.Condition == pool.Condition)
                .Select(view => view.Clustering.ClusterCount))),
        ];
        return pools.Count == 0 ? "" : Html.Table("In brief", Row("", pool => pool.Condition ?? (pools.Count > 1 ? "No condition" : "")),
            rows.Where(row => row.Skip(1).Any(cell => cell is not null)));
    }

    private static string SwitchRate(int count, double rate) => count == 0 ? "not seen" : Number(rate);

    private static string? Joined(IEnumerable<int> counts) => string.Join(", ", counts) is [_, ..] text ? text : null;
}
