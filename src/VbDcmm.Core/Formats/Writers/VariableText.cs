using System.Globalization;
using System.Text.RegularExpressions;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Writers;

/// <summary>Reads back a trace's variables from one cell of our table, such as "c = 1E-05; T = 295".</summary>
internal static partial class VariableText
{
    public static VariableSet? Parse(TraceContent content, string? text, long line)
    {
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        MatchCollection pairs = Pair().Matches(text);
        return pairs.Sum(pair => pair.Length) == text.Length
            ? new(pairs.Select(pair => KeyValuePair.Create(pair.Groups[1].Value, double.Parse(pair.Groups[2].Value, CultureInfo.InvariantCulture))))
            : throw content.Fault("InvalidVariable", $"'{text}' is no list of variables.", "Write it as c = 1e-5; T = 295, or empty the cell.", line);
    }

    [GeneratedRegex(@"(\S.*?) *= *(-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)(?:; *|$)", RegexOptions.NonBacktracking)]
    private static partial Regex Pair();
}
