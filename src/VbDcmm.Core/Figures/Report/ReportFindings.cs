using VbDcmm.Paper.Landscapes;
using VbDcmm.Traces;
using static VbDcmm.Traces.Words;

namespace VbDcmm.Figures.Report;

/// <summary>The opening of the report: what was found, in plain words, and what is doubtful.</summary>
internal static class ReportFindings
{
    private const int MostWarningsInSight = 5;

    public static string Findings(ReportBuilder report) => !report.HasResults
        ? $"<div class=\"finding\">{Html.Paragraph("No trace could be analysed.", "lead")}</div>"
        : string.Concat(ConditionFinding.Of(report).Select(Box));

    /// <summary>With no clusters or with one state, the clustering or the verdict has already said why there is no landscape.</summary>
    public static bool HasNews(Landscape landscape) => landscape.Clustering is { } clustering ? clustering.ClusterCount > 0 : landscape.BasinCount > 1;

    public static string Warnings(ReportBuilder report)
    {
        IEnumerable<IAnalysisResult> results =
            [.. report.Ensembles, .. report.Rates, .. report.Clusterings.Select(view => view.Clustering), .. report.Landscapes.Where(HasNews)];
        int untimed = report.Rows.Count(row => row.Trace.FrameTime is null);
        string[] general =
        [
            .. untimed > 0 ? [$"No frame time is known for {Count(untimed, "trace")}, so times are in frames and rates are per frame. Give -FrameTime, in seconds, on import."] : Array.Empty<string>(),
            .. results.SelectMany(result => result.Warnings.Select(warning => $"{result.Name}: {warning}")),
            .. report.InputWarnings.Groups.Select(group => group.Count > 1 ? $"{group.Text} ({Whole(group.Count - 1)} more like it.)" : group.Text),
        ];
        string[] items =
        [
            .. report.FaultCount > 0 ? [$"<li><a href=\"#errors\">{Count(report.FaultCount, "file or trace", "files or traces")}</a> could not be analysed.</li>\n"] : Array.Empty<string>(),
            .. general.Select(warning => $"<li>{Html.Text(warning)}</li>\n"),
            .. report.TraceWarnings.Groups.Select(group =>
                $"<li><a href=\"#traces\" data-warning=\"{group.Index}\">{Count(group.Count, "trace")}</a>{(group.Count > 1 ? ", such as" : ",")} {Html.Text($"{group.Subject}: {group.Text}")}</li>\n"),
        ];
        int inSight = Math.Max(MostWarningsInSight, items.Length - report.TraceWarnings.Groups.Count());
        string rest = items.Length > inSight ? $"<details><summary>{Whole(items.Length - inSight)} more</summary><ul>{string.Concat(items[inSight..])}</ul></details>" : "";
        return items.Length == 0 ? Html.Paragraph("There are no warnings.", "quiet") : $"<div class=\"warnings\"><h3>Warnings</h3><ul>\n{string.Concat(items.Take(inSight))}</ul>{rest}</div>\n";
    }

    private static string Box(ConditionFinding finding) => $"<div class=\"finding{(finding.Models.Length > 0 ? " wide" : "")}\">"
        + (finding.Heading is null ? "" : $"<h3>{Html.Text(finding.Heading)}</h3>")
        + (finding.Models.Length == 0
            ? Html.Paragraph(finding.SingleTraces[0], "lead") + Paragraphs(finding.SingleTraces.Skip(1))
            : string.Concat(finding.Models.Select((model, i) => Model(model, i == finding.Models.Length - 1 ? SingleTraces(finding) : ""))))
        + "</div>\n";

    private static string Model(ModelFinding model, string below) => Html.Paragraph(model.Finding.Headline, "lead")
        + $"<div class=\"beside\"><div>{Paragraphs([.. model.Finding.Sentences.Skip(1), model.Basis()])}{Checks(model)}</div>"
        + Html.Table(model.RatesHeading, model.RateHeader(), model.RateRows())
        + $"<div>{below}</div></div>\n";

    private static string Checks(ModelFinding model) => Html.Paragraph(model.ChecksOutcome, model.Failed.Length > 0 ? "strong failed" : "strong")
        + (model.Failed.Length == 0 ? "" : $"<ul>{string.Concat(model.Advice().Select(advice => $"<li>{Html.Text(advice)}</li>"))}</ul>\n");

    private static string SingleTraces(ConditionFinding finding) => finding.SingleTraces.Length == 0 ? ""
        : $"<h4>{ConditionFinding.PaperHeading}</h4>{Paragraphs(finding.SingleTraces)}"
            + (finding.Agreement is { } agreement ? Html.Paragraph(agreement.Text, "strong") : "");

    private static string Paragraphs(IEnumerable<string> sentences) => string.Concat(sentences.Select(sentence => Html.Paragraph(sentence)));
}
