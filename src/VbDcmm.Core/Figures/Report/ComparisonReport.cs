using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Search.Conditions;
using static VbDcmm.Traces.Words;

namespace VbDcmm.Figures.Report;

/// <summary>The comparison of the conditions, with which the report and the prompt begin.</summary>
internal static class ComparisonReport
{
    // The prompt has room for the rates of a few conditions.
    private const int MostLines = 12;

    public static string Box(ConditionComparison? comparison, FigureCommands commands, Workers workers)
    {
        if (comparison is not { Rows: [_, ..] })
        {
            return "";
        }

        var figure = new ReportFigure(
            FigureKind.Comparison, "Each quantity against the condition", "", $"{commands.Ensembles} | Compare-VbDcmmCondition",
            () => ComparisonFigure.Draw(comparison.Rows, Look.Plain));
        string[] doubts = [.. comparison.Warnings.Select(warning => Html.Paragraph(warning, "quiet"))];
        return $"""
            <div class="finding wide" id="comparison">{Html.Paragraph(Headline(comparison), "lead")}
            {Table(comparison.Rows)}{Html.Paragraph(Method(comparison))}{string.Concat(doubts)}
            <div class="figures">{ReportFigure.Render([figure], "conditions", commands, workers)[0]}</div></div>

            """;
    }

    /// <summary>The headline, and a line for each overall rate.</summary>
    public static IEnumerable<string> Sentences(ConditionComparison comparison)
    {
        string[] lines =
        [
            .. comparison.Rows.Where(row => row.Quantity == "OverallRate")
                .Select(row => $"{row.Condition ?? "No condition"}, overall rate {row.From}>{row.To}: {Ratio(row)} ({Interval(row)})."),
        ];
        return [Headline(comparison), .. lines.Take(MostLines), "Every ratio is in conditions.csv."];
    }

    private static string Method(ConditionComparison comparison) =>
        "The overall rates of conditions with the same levels come from one fit of them all"
        + (comparison.Reference.Overall.Reading.Resolution is double bin ? $", timed in bins of {Number(bin)} {comparison.Reference.TimeUnit}" : "")
        + ". So they may differ from those that each condition gives by itself. The p-values are not corrected for the number of rows."
        + (comparison.Rows.All(row => row.IsOverall) ? "" : " States are paired by their rates, and a pair need not be the same structure. ")
        + string.Join(' ', comparison.Renumberings);

    private static string Headline(ConditionComparison comparison) =>
        $"{Count(comparison.Conditions.Count, "condition")}, as ratios to {ComparisonDoubts.Label(comparison.Reference.Name)}, with 95% intervals.";

    private static string Table(ConditionRatio[] rows) => Html.Table(
        "",
        ["Condition", "Quantity", "Value", "Reference", "Ratio", "95% interval", "p"],
        rows.Select(row => new[]
        {
            row.Condition, NameOf(row), Value(row.Own, row.Unit), Value(row.OfReference, row.Unit), Ratio(row), Interval(row),
            double.IsNaN(row.PValue) ? "" : row.PValue < 1e-4 ? "< 0.0001" : Number(row.PValue, 2),
        }));

    private static string NameOf(ConditionRatio row) => row.Quantity switch
    {
        "OverallRate" => $"Overall rate {row.From}→{row.To}",
        "TimeOnLevel" => $"Time on level {row.From}",
        "Transition" => $"State {row.State}: rate {row.From}→{row.To}",
        "Switch" => $"Switch from state {row.From} to {row.To}",
        _ => $"State {row.State}: {row.Quantity.ToLowerInvariant()}",
    };

    private static string Value(Bounded value, string unit) =>
        (value.Lower == 0 ? $"< {Number(value.Upper, 2)}" : double.IsInfinity(value.Upper) ? $"> {Number(value.Lower, 2)}" : Number(value.Value)) + $" {unit}";

    private static string Ratio(ConditionRatio row) =>
        row.IsUpperLimit ? $"< {Number(row.Upper, 2)}" : row.IsLowerLimit ? $"> {Number(row.Lower, 2)}" : Number(row.Ratio) + (row.Determined ? "" : "?");

    private static string Interval(ConditionRatio row) => row.IsUpperLimit || row.IsLowerLimit ? "a limit" : $"{Number(row.Lower)} to {Number(row.Upper)}";
}
