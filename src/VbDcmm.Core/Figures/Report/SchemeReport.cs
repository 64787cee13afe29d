using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Dwells;
using VbDcmm.Numerics;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;
using static VbDcmm.Traces.Words;

namespace VbDcmm.Figures.Report;

/// <summary>The report on fitted schemes: a section beside other results, or else the whole page.</summary>
internal static class SchemeReport
{
    public static string Page(ReportBuilder report, Workers workers) => $"""
        {Assets.Head(report.Title, "report.css")}
        <header>
        <h1>{Html.Text(report.Title)}</h1>
        {Html.Paragraph($"{Count(report.Schemes.Count, "scheme")} · VbDcmm {ReportMethods.Version}", "quiet")}
        </header>
        <main>
        {Section(report, workers)}{ReportTables.Errors(report)}</main>
        <script>
        {Assets.Text("page.js")}</script>
        </body>
        </html>

        """;

    public static string Section(ReportBuilder report, Workers workers)
    {
        List<SchemeFit> fits = report.Schemes;
        if (fits.Count == 0)
        {
            return "";
        }

        // Fits from several commands have a best one each.
        SchemeFit[] leaders = [.. fits.Where(fit => fit.Rank == fits.Min(other => other.Rank))];
        var commands = new FigureCommands(report);
        ReportFigure[] listed =
        [
            new(FigureKind.Scheme, "The schemes", "", commands.Schemes, () => SchemeFigure.Draw(fits, Look.Plain)),
            .. leaders.SelectMany(fit => Figures(fit, commands.Scheme(fits.IndexOf(fit)), workers)),
        ];
        string figures = string.Concat(ReportFigure.Render(listed.Select(figure => figure with { ColumnWidth = null }), "scheme", commands, workers));
        return $"""
            <section class="findings">{string.Concat(leaders.Select(Finding))}</section>
            {Warnings(fits)}<h2 id="schemes">Kinetic schemes</h2>
            <div class="tables">{Ranking(fits)}</div>
            {Html.Paragraph(commands.Note, "quiet")}
            <div class="figures">{figures}</div>
            <div class="tables">{string.Concat(fits.Select(Parameters))}
            {string.Concat(leaders.Select(fit => Rates(fit) + ReportTables.Checks($"Checks of {fit.Name}", fit.Checks)))}</div>
            <h2>How the schemes were fitted</h2>
            {string.Concat(leaders.Select(fit => $"<blockquote>{Html.Text(string.Join(' ', Methods(fit)))}</blockquote>\n"))}
            """;
    }

    private static string Finding(SchemeFit fit)
    {
        string adequacy = fit.Adequate switch
        {
            true => "Simulations of it look like the data in every check.",
            false => "It does not reproduce the data in every check, so its rates may mislead. The best of several wrong schemes is still wrong.",
            null => "It was not checked against the data.",
        };
        return $"<div class=\"finding\">{Html.Paragraph(fit.Summary, "lead")}{Html.Paragraph(adequacy)}</div>\n";
    }

    private static string Warnings(IReadOnlyList<SchemeFit> fits)
    {
        string items = string.Concat(
            fits.SelectMany(fit => fit.Warnings, (fit, warning) => $"<li>{Html.Text($"{fit.Name}: {warning}")}</li>\n"));
        return items.Length == 0 ? "" : $"<div class=\"warnings\"><h3>What is in doubt</h3><ul>\n{items}</ul></div>\n";
    }

    private static ReportFigure[] Figures(SchemeFit fit, string source, Workers workers) =>
    [
        new(FigureKind.RateDependence, $"Rates of {fit.Name} against the conditions", "", source, () => DependenceFigure.Draw(fit, Look.Plain)),
        new(FigureKind.DwellTime, $"Dwell times, with the curves of {fit.Name}", "", source, () => SchemeDwellFigure.Draw(fit, Look.Plain, workers)),
    ];

    private static string Ranking(IReadOnlyList<SchemeFit> fits) => Html.Table(
        "Schemes, by evidence",
        ["Scheme", "Free parameters", "ln L", "Nats behind the best", "Ties with", "Passes the checks"],
        fits.Select(fit => new[]
        {
            fit.Name,
            Whole(fit.FreeCount),
            FormattableString.Invariant($"{fit.LogLikelihood:F2}"),
            Number(fit.EvidenceGap),
            string.Join(", ", fit.TiesWith),
            fit.Adequate is bool passes ? (passes ? "Yes" : "No") : "Not checked",
        }));

    private static string Parameters(SchemeFit fit) => Html.Table(
        $"Parameters of {fit.Name}",
        ["Parameter", "Value", "95% interval"],
        fit.Parameters.Concat(fit.Constants).Select(parameter => parameter.Fixed ? [parameter.Name, Number(parameter.Value), "fixed"]
            : Cells([parameter.Name], parameter.Value, parameter.Lower, parameter.Upper)));

    private static string Rates(SchemeFit fit) => Html.Table(
        $"Rates of {fit.Name} ({fit.Unit})",
        [fit.Conditions.Length > 1 ? "Condition" : null, "Step", "Rate", "95% interval"],
        SchemeRates.Of(fit).Select(rate => Cells([rate.Condition, $"{rate.From}→{rate.To}"], rate.Rate, rate.Lower, rate.Upper)));

    private static string?[] Cells(string?[] names, double value, double lower, double upper) => double.IsNaN(upper)
        ? [.. names, Number(value), "not fitted"]
        : double.IsInfinity(upper) ? [.. names, "", "not determined"]
        : lower == 0 && upper > 0 ? [.. names, $"< {Number(upper, 2)}", "upper limit"]
        : [.. names, Number(value), $"{Number(lower)} to {Number(upper)}"];

    private static IEnumerable<string> Methods(SchemeFit fit)
    {
        DwellList[] lists = [.. fit.Recordings.OfType<DwellList>()];
        string recordings = Count(
            fit.RecordingCount, fit.Exposure is not null ? "trace" : lists.Length > 0 ? "dwell list" : "recording");
        yield return $"The scheme {fit.Name} ({fit.Scheme.Steps}) was {(double.IsNaN(fit.Evidence) ? "evaluated on" : "fitted to")} {recordings} "
            + $"under {Count(fit.Conditions.Length, "condition")} with VbDcmm {ReportMethods.Version}"
            + (fit.Scheme.Reversible ? ", with every cycle in detailed balance." : ".");
        if (fit is { Exposure: not null, NoiseModel: { } noise })
        {
            yield return $"The raw signal was fitted{(fit.Stride > 1 ? $" at one frame in {fit.Stride}" : "")}, "
                + $"with frames as {(fit.Exposure == Exposure.Averaged ? "averages over the exposure" : "instants")}, "
                + noise switch { NoiseModel.Counts => "shot noise", NoiseModel.Correlated => "correlated noise", _ => "white noise" }
                + (fit.Hum > 0 ? $", hum at {Number(fit.Hum.Value)} Hz" : "")
                + $" and a {(fit.Baseline == BaselineModel.Drifting ? "drifting" : "fixed")} baseline.";
        }
        else if (lists.Length > 0)
        {
            yield return ReportMethods.MissedEvents(lists.Select(list => list.DeadTime));
        }
        else if (fit.Recordings.All(recording => recording is PhotonStream))
        {
            yield return "The likelihood was that of the photons' colours, given their times (Gopich and Szabo 2009).";
        }

        if (fit.Checks.FirstOrDefault(check => check.Check == BlurCorrection.CheckName) is { } filter)
        {
            string timing = fit.Resolution is double deadTime ? $"The current was idealised at half amplitude. {ReportMethods.MissedEvents([deadTime])} " : "";
            yield return timing + (filter.Passed
                ? "The rates were corrected for the filter and the noise, by fitting simulated currents that were idealised in the same way."
                : "The rates could not be corrected for the filter and the noise.");
        }

        yield return fit.FirstNode == FirstNode.Free
            ? "The chances of the first node were fitted."
            : "Each recording started at equilibrium.";
        yield return "The evidence comes from the curvature of the posterior, with a wide normal prior on the logarithm of each rate. "
            + "Intervals also allow for the scatter of five or more recordings, and of the conditions about a law.";
        yield return $"The random seed was {fit.Seed}.";
    }
}
