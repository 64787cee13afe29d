using VbDcmm.Figures.Drawing;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Report;

/// <summary>The page around the traces' data: all that comes before it, and all that comes after.</summary>
internal static class ReportPage
{
    public static string Opening(ReportBuilder report, string[] figures, string schemes) => $"""
        {Assets.Head(report.Title, "report.css")}
        <header>
        <h1>{Html.Text(report.Title)}</h1>
        {Html.Paragraph($"{Input(report)} · VbDcmm {ReportMethods.Version}{(ReportMethods.Seeds(report) is [_, ..] seeds ? $" · seed {seeds}" : "")}", "quiet")}
        {(report.Rows.Count == 0 ? "" : """<nav><a href="#figures">Figures</a> <a href="#numbers">Numbers</a> <a href="#traces">Traces</a> <a href="#methods">Methods</a></nav>""")}
        </header>
        <main>
        <section class="findings">{ReportFindings.Findings(report)}</section>
        {ReportFindings.Warnings(report)}
        <div{(report.HasResults ? "" : " hidden")}>
        <h2 id="figures">Figures</h2>
        <p class="quiet">A <b>level</b> is a value that the signal jumps between, and a <b>transition</b> is such a jump. A hidden <b>state</b> sets how fast the signal jumps,
        and a <b>switch</b> changes the state. To save a figure for a paper, give its tag to <code>Export-VbDcmmFigure -Kind</code>.</p>
        <div class="figures">
        {string.Concat(figures)}</div>
        <h2 id="numbers">Numbers</h2>
        <div class="tables">{ReportTables.Numbers(report)}</div>
        </div>
        <div{(report.Rows.Count == 0 ? " hidden" : "")}>
        <h2 id="traces">Traces</h2>
        {Html.Paragraph($"Click a heading to sort, and a row to see the trace. {Previews(report)}", "quiet")}
        {Assets.Text("traces.html")}</div>
        {schemes}{ReportTables.Errors(report)}{ReportMethods.Section(report)}</main>
        <script type="application/json" id="data">
        """;

    public static string Closing() => $"</script>\n{Assets.Foot("table.js", "dialog.js")}";

    /// <summary>What came in, as a count of traces, of bursts, or of both.</summary>
    public static string Input(ReportBuilder report) => report.BurstCount == 0 ? Words.Count(report.Rows.Count, "trace")
        : report.Rows.Count == 0 ? Words.Count(report.BurstCount, "burst")
        : $"{Words.Count(report.Rows.Count, "trace")} and {Words.Count(report.BurstCount, "burst")}";

    private static string Previews(ReportBuilder report)
    {
        int thinned = report.Details.All.Count(detail => detail?.Preview.IsThinned == true), dropped = report.Details.All.Count(detail => detail is null);
        return (thinned > 0 ? $"To keep this file small, {Words.Count(thinned, "preview is", "previews are")} thinned: "
                + "each stretch of frames keeps its highest and lowest signal, and its mean intensities. " : "")
            + (dropped > 0 ? $"There was no room for the previews of {Words.Count(dropped, "trace")}; those with several states were kept first. " : "")
            + (thinned + dropped > 0 ? "Show-TimeTrace shows every trace in full." : "");
    }
}
