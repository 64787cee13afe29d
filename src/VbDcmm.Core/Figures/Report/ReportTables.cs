using MathNet.Numerics.Statistics;
using VbDcmm.Figures.Kinds;
using VbDcmm.Figures.Pooling;
using static VbDcmm.Traces.Words;

namespace VbDcmm.Figures.Report;

/// <summary>The report's tables of results.</summary>
internal static class ReportTables
{
    public static string Numbers(ReportBuilder report)
    {
        string? condition = report.Pools.All.Count > 1 || report.Ensembles.Count > 1 ? "Condition" : null;
        var landscapes = report.Landscapes.OrderBy(landscape => report.Pools.IndexOf(landscape.Condition)).ToArray();
        string? source = landscapes.Length > 1 ? "Landscape" : null;
        return Comparison(report)
            + Checks(report, condition)
            + Html.Table("Rate constants of the traces with one state", [condition, "Levels", "Median", "Middle half", "Unit", "Traces"], OneStateRates(report))
            + Html.Table("Basins", [source, "Basin", "Occupancy", "Free energy (kT)", "Lifetime", "Traces", "Rate constants"], landscapes.SelectMany(landscape => landscape.Basins, (landscape, basin) => new[]
            {
                LandscapeFigure.NameOf(landscape, landscapes), Whole(basin.Basin), Percent(basin.Occupancy), Number(basin.FreeEnergy), basin.Lifetime is double life ? $"{Number(life)} {basin.Unit[2..]}" : "", Whole(basin.TraceCount),
                $"{string.Join("; ", basin.Transitions.Zip(basin.Rate, (name, rate) => $"{name.Replace('>', '→')}: {Number(rate)}"))} ({basin.Unit})",
            }))
            + Html.Table("Paths", [source, "Basins", "Switches forward", "Switches back", "Rate forward", "Rate back", "Unit", "p, if both ways are alike"], landscapes.SelectMany(landscape => landscape.Paths, (landscape, path) => new[]
            {
                LandscapeFigure.NameOf(landscape, landscapes), $"{path.From} to {path.To}", Whole(path.ForwardCount), Whole(path.BackwardCount),
                SwitchRate(path.ForwardCount, path.ForwardRate), SwitchRate(path.BackwardCount, path.BackwardRate), path.Unit, Number(path.PValue, 2),
            }))
            + Html.Table("Models tried", [condition, "Model", "Evidence less the chosen (nats)", ""], report.Ensembles.SelectMany(ensemble => ensemble.Models.OrderByDescending(model => model.Evidence).Select(model => new[]
            {
                model.Condition, model.ToString(), Number(model.Evidence - ensemble.Evidence, 4), model.Chosen ? "Chosen" : model.PassedOver,
            })));
    }

    public static string Errors(ReportBuilder report) => report.FaultCount == 0 ? "" : "<h2 id=\"errors\">Not analysed</h2>\n"
        + (report.FaultCount > report.Faults.Count ? Html.Paragraph($"The first {Whole(report.Faults.Count)} of {Whole(report.FaultCount)} are listed.", "quiet") : "")
        + Html.Table("", ["File or trace", "Cause", "Remedy"], report.Faults.Select(fault => new[] { fault.Line is null ? fault.Subject : $"{fault.Subject}, line {fault.Line}", fault.Cause, fault.Remedy }), "prose");

    private static string Checks(ReportBuilder report, string? condition) => Html.Table(
        "Checks of the model",
        [condition, "Check", "Quantity", "Measured", "Expected", "p", ""],
        report.Ensembles.SelectMany(ensemble => ensemble.Checks).Select(check => new[]
        {
            check.Condition, check.Check, check.Quantity, Number(check.Measured), Number(check.Expected), Number(check.PValue, 2),
            check.Passed ? "Passed" : "Failed",
        }));

    /// <summary>The spread over molecules, for conditions that have no ensemble to give better.</summary>
    private static IEnumerable<string?[]> OneStateRates(ReportBuilder report) =>
        from pool in report.Pools.All
        where !report.Ensembles.Exists(ensemble => ensemble.Condition == pool.Condition)
        let alike = pool.Comparable([])
        from step in alike.SelectMany(trace => trace.OneStateRates).Where(rate => rate.Rate is >= 0 and < double.PositiveInfinity).GroupBy(rate => (rate.From, rate.To), rate => rate.Rate).OrderBy(step => step.Key)
        select new[]
        {
            pool.Condition, $"{step.Key.From}→{step.Key.To}", Number(step.Median()), $"{Number(step.LowerQuartile())} to {Number(step.UpperQuartile())}", alike[0].Unit, Whole(step.Count()),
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
            Row("Levels (median)", pool => pool.Comparable([]) is var alike ? string.Join(", ", alike[0].Levels.Select((_, level) => Level(alike.Select(trace => trace.Levels[level]).Median(), alike[0].Levels))) : null),
            Row("Unit of the signal", pool => string.Join(", ", pool.Traces.Select(trace => trace.Signal.Unit).OfType<string>().Distinct()) is [_, ..] units
                ? units
                : null),
            Row("Signal to noise (median)", pool => Median(pool.Traces.Select(trace => trace.SignalToNoise))),
            Total("Transitions between levels", trace => trace.TransitionCount),
            Total("Switches between states", trace => trace.SwitchCount),
            Total("Traces with more than one state", trace => trace.StateCount > 1 ? 1 : 0),
            Row("States of the ensemble", pool => Joined(report.Ensembles.Where(ensemble => ensemble.Condition == pool.Condition).Select(ensemble => ensemble.StateCount))),
            Row("Kinetic arrows", pool => Joined(report.Clusterings.Where(view => view.Clustering.Condition == pool.Condition).Select(view => view.Clustering.ArrowCount))),
            Row("Clusters", pool => Joined(report.Clusterings.Where(view => view.Clustering.Condition == pool.Condition).Select(view => view.Clustering.ClusterCount))),
            Row("Basins", pool => Joined(report.Landscapes.Where(landscape => landscape.Condition == pool.Condition).Select(landscape => landscape.BasinCount))),
        ];
        return Html.Table("In brief", Row("", pool => pool.Condition ?? (pools.Count > 1 ? "No condition" : "")), rows.Where(row => row.Skip(1).Any(cell => cell is not null)));
    }

    private static string SwitchRate(int count, double rate) => count == 0 ? "not seen" : Number(rate);

    private static string? Joined(IEnumerable<int> counts) => string.Join(", ", counts) is [_, ..] text ? text : null;
}
