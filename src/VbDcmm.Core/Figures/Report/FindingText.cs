using System.Text;
using VbDcmm.Search.Conditions;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Report;

/// <summary>The findings as plain lines for the prompt.</summary>
internal static class FindingText
{
    private const int Width = 79;

    /// <summary>Each paragraph ends in an empty line.</summary>
    public static string Of(ConditionComparison? comparison, IEnumerable<ConditionFinding> findings)
    {
        IEnumerable<IEnumerable<string>> paragraphs = findings.SelectMany(Paragraphs);
        paragraphs = comparison is null ? paragraphs : paragraphs.Prepend(ComparisonReport.Sentences(comparison).SelectMany(Wrap));
        return string.Concat(paragraphs.Select(lines => string.Concat(lines.Append("").Select(line => line + Environment.NewLine))));
    }

    private static IEnumerable<IEnumerable<string>> Paragraphs(ConditionFinding finding)
    {
        if (finding.Heading is not null)
        {
            yield return Wrap($"[{finding.Heading}]");
        }

        foreach (ModelFinding model in finding.Models)
        {
            Finding found = model.Finding;
            yield return [.. Wrap(found.Headline), .. Wrap($"{found.Overall} {found.Molecules}"), .. found.States.SelectMany(Wrap)];

            // The report has room for the advice on each failed check.
            string failed = model.Failed.Length > 0 ? $"Failed: {Words.List(model.Failed.Select(check => check.Check).Distinct())}." : "";
            yield return Wrap($"{string.Join(' ', found.Notes)} {model.Basis()} {model.ChecksOutcome} {failed}");
        }

        if (finding.SingleTraces.Length > 0)
        {
            yield return finding.Agreement is { } agreement
                ? Wrap($"{ConditionFinding.PaperHeading}: {finding.SingleTraces[0]} {agreement.Outcome}")
                : Wrap(string.Join(' ', finding.SingleTraces));
        }
    }

    private static IEnumerable<string> Wrap(string text)
    {
        var line = new StringBuilder();
        foreach (string word in Drawing.Lettering.Clean(text).Replace('−', '-').Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length > 0 && line.Length + 1 + word.Length > Width)
            {
                yield return line.ToString();
                line.Clear();
            }

            line.Append(line.Length > 0 ? " " : "").Append(word);
        }

        if (line.Length > 0)
        {
            yield return line.ToString();
        }
    }
}
