using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Report;

/// <summary>The page around the traces' data: the answer, its evidence, the paper's analysis, the traces and the methods.</summary>
internal sealed class ReportPage
{
    private const string Terms = """
        <p class="quiet">A <b>level</b> is a value that the signal jumps between, and a <b>transition</b> is such a jump.
        A hidden <b>state</b> sets how fast the signal jumps, and a <b>switch</b> changes the state.</p>
        """;

    private readonly ReportBuilder report;
    private readonly Workers workers;
    private readonly FigureCommands commands;
    private readonly ReportFigures figures;

    public ReportPage(ReportBuilder report, Workers workers)
    {
        (this.report, this.workers, commands) = (report, workers, new(report));
        figures = new(report, commands);
    }

    public static string Closing() => $"</script>\n{Assets.Foot("table.js", "dialog.js", "page.js")}";

    /// <summary>What came in, as a count of traces, of bursts, or of both.</summary>
    public static string Input(ReportBuilder report)
    {
        (int Count, string Noun)[] kinds =
        [
            (report.Rows.Count, "trace"),
            (report.Ensembles.Sum(ensemble => ensemble.Bursts.Count), "burst"),
            (report.Ensembles.Sum(ensemble => ensemble.Molecules.Count), "recording"),
        ];
        return Words.List(kinds.Where(kind => kind.Count > 0).DefaultIfEmpty(kinds[0]).Select(kind => Words.Count(kind.Count, kind.Noun)));
    }

    public string Opening()
    {
        ConditionFinding[] findings = ConditionFinding.Of(report);
        string[] molecules =
            ReportFigure.Render(findings.SelectMany(finding => finding.Models).Select(model => figures.Molecule(model.Fit)), "example", commands, workers);
        string seeds = ReportMethods.Seeds(report) is [_, ..] seed ? $" · seed {seed}" : "";
        return $"""
            {Assets.Head(report.Title, "report.css")}
            <header>
            <h1>{Html.Text(report.Title)}</h1>
            {Html.Paragraph($"{Input(report)} · VbDcmm {ReportMethods.Version}{seeds}", "quiet")}
            <nav>{Links()}</nav>
            </header>
            <main>
            <section id="answer">{ComparisonReport.Box(report.Comparison, commands, workers)}{ReportFindings.Answer(report, findings, new(molecules))}</section>
            {Evidence(findings)}{Paper(findings)}<div{(report.Rows.Count == 0 ? " hidden" : "")}>
            <h2 id="traces">Traces</h2>
            {Html.Paragraph($"{Whose()}Click a heading to sort, and a row to see the trace. {Previews()}", "quiet")}
            {Assets.Text("traces.html")}</div>
            {SchemeReport.Section(report, workers)}{ReportTables.Errors(report)}{ReportMethods.Section(report)}</main>
            <script type="application/json" id="data">
            """;
    }

    private string Links()
    {
        (string Id, string Text, bool Exists)[] parts =
        [
            ("evidence", "Evidence", report.Ensembles.Count > 0), ("paper", "Trace by trace", report.HasPaper),
            ("traces", "Traces", report.Rows.Count > 0), ("methods", "Methods", report.HasResults),
        ];
        return string.Join(' ', parts.Where(part => part.Exists).Select(part => $"<a href=\"#{part.Id}\">{part.Text}</a>"));
    }

    private string Evidence(ConditionFinding[] findings) => report.Ensembles.Count == 0 ? "" : $"""
        <section id="evidence"><h2>The evidence</h2>
        {string.Concat(findings.SelectMany(finding => finding.Models).Select(model => Html.Paragraph(ReportFindings.Of(model.Fit.Condition, model.Basis()))))}
        {Terms}
        {Html.Paragraph(commands.Note, "quiet")}
        <div class="figures">{string.Concat(ReportFigure.Render(figures.OfModels(), "model", commands, workers))}</div>
        <div class="tables">{ReportTables.OfModels(report, figures.Landscapes(ofArrows: false))}</div></section>

        """;

    private string Paper(ConditionFinding[] findings) => !report.HasPaper ? "" : $"""
        <section id="paper"><h2>{ConditionFinding.PaperHeading}</h2>
        {(report.Ensembles.Count > 0 ? ReportFindings.SingleTraces(report, findings) : Terms + Html.Paragraph(commands.Note, "quiet"))}
        <div class="figures">{string.Concat(ReportFigure.Render(figures.OfSingleTraces(), "traces", commands, workers))}</div>
        <div class="tables">{ReportTables.OfSingleTraces(report, figures.Landscapes(ofArrows: true))}</div></section>

        """;

    private string Whose() => report.Ensembles.Count == 0 ? ""
        : report.HasPaper ? "These are the fits of single traces, so their states are not the model's. " : "The levels and states are the model's. ";

    private string Previews()
    {
        int thinned = report.Details.All.Count(detail => detail?.Preview.IsThinned == true), dropped = report.Details.All.Count(detail => detail is null);
        return (thinned > 0 ? $"To keep this file small, {Words.Count(thinned, "preview is", "previews are")} thinned: "
                + "each stretch of frames keeps its highest and lowest signal, and its mean intensities. " : "")
            + (dropped > 0 ? $"There was no room for the previews of {Words.Count(dropped, "trace")}; those with several states were kept first. " : "")
            + (thinned + dropped > 0 ? "Show-TimeTrace shows every trace in full." : "");
    }
}
