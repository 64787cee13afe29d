using VbDcmm.Figures.Pooling;

namespace VbDcmm.Figures.Report;

/// <summary>What was found in one condition, in the order in which the report and the prompt tell it.</summary>
/// <param name="Heading">Null where there is one condition, with no name.</param>
/// <param name="Models">What its ensembles found.</param>
/// <param name="SingleTraces">What the two stages found, the headline first; empty if they were not run.</param>
/// <param name="Agreement">Null unless there are both.</param>
internal sealed record ConditionFinding(string? Heading, ModelFinding[] Models, string[] SingleTraces, Agreement? Agreement)
{
    public const string PaperHeading = "Trace by trace, as in the paper";

    public static ConditionFinding[] Of(ReportBuilder report) =>
    [
        .. report.Pools.All.Select(pool => Of(report, pool)),
        .. from pair in report.Ensembles.Zip(report.Rates)
           where pair.First.Fits.Count == 0
           select new ConditionFinding(pair.First.Condition, [new(pair.First, pair.Second.Rows, pair.First.TraceCount)], [], null),
    ];

    private static ConditionFinding Of(ReportBuilder report, Pool pool)
    {
        ModelFinding[] models =
        [
            .. report.Ensembles.Zip(report.Rates)
                .Where(pair => pair.First.Condition == pool.Condition && pair.First.Fits.Count > 0)
                .Select(pair => new ModelFinding(pair.First, pair.Second.Rows, report.IsBeside(pair.First) ? pool.Traces.Count : pair.First.TraceCount)),
        ];
        bool twoStages = report.HasTwoStages(pool);
        return new(
            report.Pools.All.Count > 1 || pool.Condition is not null ? pool.Condition ?? "No condition" : null,
            models,
            twoStages ? [.. TraceFinding.Sentences(report, pool, besideEnsemble: models.Length > 0)] : [],
            twoStages && models is [{ Fit: var fit }]
                ? Agreement.Of(fit.Verdict, fit.LevelCount, TraceTally.Of(pool.Traces), fit.ShutLevel is not null) : null);
    }
}
