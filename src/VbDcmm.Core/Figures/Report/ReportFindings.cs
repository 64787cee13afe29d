using VbDcmm.Paper.Landscapes;
using VbDcmm.Traces;
using static VbDcmm.Traces.Words;

namespace VbDcmm.Figures.Report;

/// <summary>What was found, in plain words, and what is doubtful.</summary>
internal static class ReportFindings
{
    private const int MostTraceWarningsInSight = 5;

    /// <summary>The first screen. Where there is a model, nothing in it comes from the fits of single traces.</summary>
    /// <param name="report">The results.</param>
    /// <param name="findings">Of each condition.</param>
    /// <param name="molecules">A figure for each of their models, in turn.</param>
    public static string Answer(ReportBuilder report, ConditionFinding[] findings, Queue<string> molecules) =>
        (report.HasResults ? "" : $"<div class=\"finding\">{Html.Paragraph("No trace could be analysed.", "lead")}</div>")
        + $"<div class=\"findings\">{string.Concat(findings.Select(finding => Box(finding, molecules)))}</div>\n{Doubts(report, findings)}";

    /// <summary>The opening of the paper's section, where a model has given the answer.</summary>
    public static string SingleTraces(ReportBuilder report, ConditionFinding[] findings)
    {
        const string Scope = "Here each trace is fitted alone, to its own level path. One trace holds less evidence than all of them together, "
            + "so these counts, states and rates differ from the model's above. Quote the model's. Each trace's own warnings are in the table of traces.";
        IEnumerable<string> boxes = findings.Where(finding => finding.Models.Length > 0 && finding.SingleTraces.Length > 0).Select(finding =>
            $"<div class=\"finding\">{Heading(finding)}{Paragraphs(finding.SingleTraces)}"
            + $"{(finding.Agreement is { } agreement ? Html.Paragraph(agreement.Text, "strong") : "")}</div>\n");
        return $"{Html.Paragraph(Scope, "quiet")}<div class=\"findings\">{string.Concat(boxes)}</div>\n"
            + Paragraphs(Warnings(OfArrows(report).Where(pair => report.HasModel(pair.Condition)).Select(pair => pair.Result)), "quiet");
    }

    /// <summary>With no clusters or with one state, the clustering or the verdict has already said why there is no landscape.</summary>
    public static bool HasNews(Landscape landscape) => landscape.Clustering is { } clustering ? clustering.ClusterCount > 0 : landscape.BasinCount > 1;

    public static string Of(string? condition, string text) => condition is null ? text : $"{condition}: {text}";

    private static string Box(ConditionFinding finding, Queue<string> molecules) =>
        $"<div class=\"finding{(finding.Models.Length > 0 ? " wide" : "")}\">{Heading(finding)}"
        + (finding.Models.Length == 0
            ? Html.Paragraph(finding.SingleTraces[0], "lead") + Paragraphs(finding.SingleTraces.Skip(1))
            : string.Concat(finding.Models.Select(model => Model(model, molecules.Dequeue()))))
        + "</div>\n";

    private static string Model(ModelFinding model, string molecule) => $"""
        {Html.Paragraph(model.Finding.Headline, "lead")}<div class="beside">{molecule}<div>
        {ReportTables.Rates(model.RatesHeading, model.OverallRates)}
        {Paragraphs(model.Finding.States, "state")}{Paragraphs(model.Finding.Notes.Prepend(model.Finding.Molecules).OfType<string>())}
        {Html.Paragraph(model.ChecksOutcome, model.Failed.Length > 0 ? "strong failed" : "strong")}</div></div>

        """;

    private static string Doubts(ReportBuilder report, ConditionFinding[] findings)
    {
        IEnumerable<IAnalysisResult> results =
        [
            .. report.Ensembles, .. report.Rates, .. report.Landscapes.Where(landscape => landscape.Clustering is null && HasNews(landscape)),
            .. OfArrows(report).Where(pair => !report.HasModel(pair.Condition)).Select(pair => pair.Result),
        ];
        int untimed = report.Rows.Count(row => row.Trace.FrameTime is null);
        string noTime = $"No frame time is known for {Count(untimed, "trace")}, so times are in frames and rates are per frame. "
            + "Give -FrameTime, in seconds, on import.";
        string[] general =
        [
            .. untimed > 0 ? [noTime] : Array.Empty<string>(),
            .. report.Settings.Cleaning.Doubts,
            .. findings.SelectMany(finding => finding.Models).SelectMany(Misfits),

            // The headline has already said why a model is undecided.
            .. Warnings(results).Where(warning => !report.Ensembles.Exists(fit => fit.Reason is { } why && warning.Contains(why, StringComparison.Ordinal))),
            .. report.InputWarnings.Groups.Select(group => group.Count > 1 ? $"{group.Text} ({Whole(group.Count - 1)} more like it.)" : group.Text),
        ];
        string[] ofTraces =
        [
            .. report.TraceWarnings.Groups.Where(report.BearsOnAnswer).Select(group =>
                $"<li><a href=\"#traces\" data-warning=\"{group.Index}\">{Count(group.Count, "trace")}</a>{(group.Count > 1 ? ", such as" : ",")} "
                + $"{Html.Text($"{group.Subject}: {group.Text}")}</li>\n"),
        ];
        string faults = $"<li><a href=\"#errors\">{Count(report.FaultCount, "file or trace", "files or traces")}</a> could not be analysed.</li>\n";
        string items = (report.FaultCount > 0 ? faults : "")
            + string.Concat(general.Select(warning => $"<li>{Html.Text(warning)}</li>\n").Concat(ofTraces.Take(MostTraceWarningsInSight)));
        string rest = ofTraces.Skip(MostTraceWarningsInSight).ToArray() is [_, ..] more
            ? $"<details><summary>{Whole(more.Length)} more</summary><ul>{string.Concat(more)}</ul></details>"
            : "";
        return items.Length == 0 ? Html.Paragraph("There are no warnings.", "quiet")
            : $"<div class=\"warnings\"><h3>What is in doubt</h3><ul>\n{items}</ul>{rest}</div>\n";
    }

    /// <summary>A line for each piece of advice, after the checks that call for it.</summary>
    private static IEnumerable<string> Misfits(ModelFinding model) => model.Failed.GroupBy(check => check.Advice).Select(same => Of(
        model.Fit.Condition,
        $"{List(same.Select(check => $"{check.Check} (off by {Number(ReportTables.Misfit(check), 2)}, where {Number(check.Tolerance, 2)} is tolerated)"))}. "
        + same.Key));

    private static IEnumerable<(string? Condition, IAnalysisResult Result)> OfArrows(ReportBuilder report) =>
    [
        .. report.Clusterings.Select(view => (view.Clustering.Condition, (IAnalysisResult)view.Clustering)),
        .. report.Landscapes.Where(one => one.Clustering is not null && HasNews(one)).Select(one => (one.Condition, (IAnalysisResult)one)),
    ];

    private static IEnumerable<string> Warnings(IEnumerable<IAnalysisResult> results) =>
        results.SelectMany(result => result.Warnings.Select(warning => $"{result.Name}: {warning}"));

    private static string Heading(ConditionFinding finding) => finding.Heading is null ? "" : $"<h3>{Html.Text(finding.Heading)}</h3>";

    private static string Paragraphs(IEnumerable<string> sentences, string? style = null) =>
        string.Concat(sentences.Select(sentence => Html.Paragraph(sentence, style)));
}
