using VbDcmm.Figures.Drawing;

namespace VbDcmm.Figures.Report;

/// <summary>The page around the traces' data: all that comes before it, and all that comes after.</summary>
internal static class ReportPage
{
    /// <summary>The policy lets the page fetch nothing.</summary>
    public static string Opening(ReportBuilder report, string[] figures) => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <link rel="icon" href="data:,">
        <title>{Html.Text(report.Title)}</title>
        <style>
        {Asset("report.css")}</style>
        </head>
        <body>
        <header>
        <h1>{Html.Text(report.Title)}</h1>
        {Html.Paragraph($"{Words.Count(report.Rows.Count, "trace")} · VbDcmm {ReportMethods.Version}{(ReportMethods.Seeds(report) is [_, ..] seeds ? $" · seed {seeds}" : "")}", "quiet")}
        {(report.Rows.Count == 0 ? "" : """<nav><a href="#figures">Figures</a> <a href="#numbers">Numbers</a> <a href="#traces">Traces</a> <a href="#methods">Methods</a></nav>""")}
        </header>
        <main>
        <section class="findings">{ReportFindings.Findings(report)}</section>
        {ReportFindings.Warnings(report)}
        <div{(report.Rows.Count == 0 ? " hidden" : "")}>
        <h2 id="figures">Figures</h2>
        <p class="quiet">A <b>level</b> is a value that the signal jumps between, and a <b>transition</b> is such a jump. A hidden <b>state</b> sets how fast the signal jumps,
        and a <b>switch</b> changes the state. To save a figure for a paper, give its tag to <code>Export-VbDcmmFigure -Kind</code>.</p>
        <div class="figures">
        {string.Concat(figures)}</div>
        <h2 id="numbers">Numbers</h2>
        <div class="tables">{ReportTables.Numbers(report)}</div>
        <h2 id="traces">Traces</h2>
        {Html.Paragraph($"Click a heading to sort, and a row to see the trace. {Previews(report)}", "quiet")}
        {Asset("traces.html")}</div>
        {ReportTables.Errors(report)}{ReportMethods.Section(report)}</main>
        <script type="application/json" id="data">
        """;

    public static string Closing() => $"</script>\n<script>\n{Asset("table.js")}{Asset("viewer.js")}</script>\n</body>\n</html>\n";

    private static string Previews(ReportBuilder report)
    {
        int thinned = report.Details.All.Count(detail => detail?.Preview.IsThinned == true), dropped = report.Details.All.Count(detail => detail is null);
        return (thinned > 0 ? $"To keep this file small, {Words.Count(thinned, "preview is", "previews are")} thinned: intensities may be left out, and each stretch of frames keeps only its highest and lowest value. " : "")
            + (dropped > 0 ? $"There was no room for the previews of {Words.Count(dropped, "trace")}; those with several states were kept first. " : "")
            + (thinned + dropped > 0 ? "Export-VbDcmmFigure draws any trace in full." : "");
    }

    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream($"{typeof(ReportPage).Namespace}.Assets.{name}")!);
        return reader.ReadToEnd();
    }
}
