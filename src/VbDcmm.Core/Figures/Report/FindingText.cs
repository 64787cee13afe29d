using System.Text;

namespace VbDcmm.Figures.Report;

/// <summary>The findings as plain lines for the prompt.</summary>
internal static class FindingText
{
    private const int Width = 79;

    // The rest are in the table, and would push the verdict off the screen.
    private const int MostRates = 16;

    /// <summary>Each paragraph ends in an empty line.</summary>
    public static string Of(IEnumerable<ConditionFinding> findings) =>
        string.Concat(findings.SelectMany(Paragraphs).Select(lines => string.Concat(lines.Append("").Select(line => line + Environment.NewLine))));

    private static IEnumerable<IEnumerable<string>> Paragraphs(ConditionFinding finding)
    {
        if (finding.Heading is not null)
        {
            yield return Wrap($"[{finding.Heading}]");
        }

        foreach (ModelFinding model in finding.Models)
        {
            yield return [.. Wrap(model.Headline), .. Wrap(string.Join(' ', model.Description()))];
            yield return [.. Wrap(model.ChecksOutcome), .. model.Advice().SelectMany(advice => Wrap($"- {advice}"))];
            if (model.Rates.Count > 0)
            {
                yield return [.. Wrap($"{model.RatesHeading} (model.csv):"), .. Rates(model)];
            }
        }

        if (finding.SingleTraces.Length > 0)
        {
            // The report has room to explain; here the headline and the comparison must do.
            yield return finding.Agreement is { } agreement
                ? Wrap($"{ConditionFinding.PaperHeading}: {finding.SingleTraces[0]} {agreement.Text}")
                : Wrap(string.Join(' ', finding.SingleTraces));
        }
    }

    private static IEnumerable<string> Rates(ModelFinding model)
    {
        // Not every console has these signs.
        static string Plain(string cell) => cell.Replace('→', '>').Replace('−', '-').Replace("∞", "infinity", StringComparison.Ordinal);
        string[][] rows = [model.RateHeader(), .. model.RateRows().Take(MostRates).Select(row => Array.ConvertAll(row, Plain))];
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        foreach (string[] row in rows)
        {
            yield return string.Concat(row.Select((cell, column) => "  " + (column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]))));
        }

        if (model.Rates.Count > MostRates)
        {
            yield return $"  and {model.Rates.Count - MostRates} more";
        }
    }

    private static IEnumerable<string> Wrap(string text)
    {
        var line = new StringBuilder();
        foreach (string word in Drawing.Lettering.Clean(text).Replace('−', '-').Split(' '))
        {
            if (line.Length > 0 && line.Length + 1 + word.Length > Width)
            {
                yield return line.ToString();
                line.Clear();
            }

            line.Append(line.Length > 0 ? " " : "").Append(word);
        }

        yield return line.ToString();
    }
}
