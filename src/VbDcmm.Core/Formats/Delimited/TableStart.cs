using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace VbDcmm.Formats.Delimited;

/// <summary>What the first lines of a text say: its dialect, where titles end and data begin, and the columns' names.</summary>
internal sealed partial record TableStart(Dialect Dialect, long FirstLine, int Width, IReadOnlyList<string> Preamble, string[]? Header)
{
    private const int SampleLines = 200, SampleCharacters = 200_000, MostLines = 5000;

    public static TableStart Find(TraceContent content)
    {
        List<(long Number, string Text)> sample = Sample(content);
        (long Number, string Text)[] lines = [.. sample.Where(line => !Dialect.IsComment(line.Text))];
        Dialect dialect = DialectDetector.Detect(content, [.. lines.Select(line => line.Text)]);
        CellKind[][] rows = [.. lines.Select(line => dialect.Split(line.Text).Select(dialect.KindOf).ToArray())];

        // Text may stand in a column of names. Anywhere else it marks a title.
        CellKind[][] body = [.. rows.Skip(rows.Length / 2).Where(row => row.Contains(CellKind.Number))];
        var textLead = new int[rows.Select(row => row.Length).DefaultIfEmpty().Max()];
        foreach (CellKind[] row in body)
        {
            for (int c = 0; c < row.Length; c++)
            {
                textLead[c] += row[c] == CellKind.Text ? 1 : row[c] == CellKind.Number ? -1 : 0;
            }
        }

        bool IsData(CellKind[] row) => row.Any(kind => kind is CellKind.Number or CellKind.Missing) && !row.Where((kind, c) => kind == CellKind.Text && textLead[c] <= 0).Any();
        int first = Array.FindIndex(rows, IsData);

        // A lone number above a wider table, or above its header, is a title too.
        while (first >= 0 && first + 1 < rows.Length && rows[first].Count(kind => kind != CellKind.Blank) == 1 && body.Length > 0 && body.All(row => row.Length > 1)
            && (rows[first].Length == 1 || !IsData(rows[first + 1])))
        {
            first = Array.FindIndex(rows, first + 1, IsData);
        }

        if (first < 0)
        {
            throw lines is [var only] && dialect.Split(only.Text.Replace(',', ' ').Replace(';', ' ')).All(name => ColumnName.Parse(name).Role != ColumnRole.Unknown)
                ? content.Fault("EmptyFile", "It has a header but no frames.", "Export it again, or leave it out.")
                : content.Unknown("It holds no table of numbers.");
        }

        string[] preamble = [.. sample.TakeWhile(line => line.Number < lines[first].Number).Select(line => line.Text)];
        int filled = rows.Skip(first).Take(5).Max(row => Array.FindLastIndex(row, kind => kind != CellKind.Blank) + 1);
        string[]? header = FindHeader(content, dialect, preamble, filled);
        bool named = header is not null && KnownNames(header) > 0;
        if (!named && (rows.Count(IsData) < Math.Min(10, rows.Length - rows.Count(IsData)) || (header is null && !content.Options.ChoosesSignal && textLead.Count(lead => lead > 0) > 1)))
        {
            throw content.Unknown("It holds more words than numbers.");
        }

        if (!named && first > 0 && rows[first - 1].Length == rows[first].Length && LooksNumeric().IsMatch(lines[first - 1].Text))
        {
            content.Warnings.Add(FormattableString.Invariant($"Line {lines[first - 1].Number} is not all numbers and was taken as a heading, not a frame."));
        }

        return new(dialect, lines[first].Number, Math.Max(rows[first].Length, header?.Length ?? 0), preamble, header);
    }

    /// <summary>The first lines that are not empty: enough that the later half is data, even below a long preamble.</summary>
    private static List<(long, string)> Sample(TraceContent content)
    {
        List<(long, string)> sample = [];
        using LineReader reader = content.OpenLines();
        int numeric = 0, characters = 0;
        while (sample.Count < MostLines && (numeric < 4 || 3 * numeric < 2 * sample.Count || sample.Count < SampleLines) && (characters < SampleCharacters || sample.Count < 16)
            && reader.TryRead(out ReadOnlySpan<char> line))
        {
            if (!Dialect.IsEmptyRow(line))
            {
                sample.Add((reader.Number, line.ToString()));
                numeric += line.TrimEnd(" \t,;|\"") is [.., >= '0' and <= '9'] && !Dialect.IsComment(line) ? 1 : 0;
                characters += line.Length;
            }
        }

        return sample;
    }

    private static int KnownNames(string[] names) => names.Count(name => ColumnName.Parse(name).Role != ColumnRole.Unknown);

    private static string[]? FindHeader(TraceContent content, Dialect dialect, string[] preamble, int width)
    {
        string[][] splits = [.. preamble.TakeLast(5).Select(line => SplitHeading(dialect, line, width))];
        bool Fits(string[] names) => names.Length == width || (names.Length > width && dialect.Delimiter != ' ');
        int best = Enumerable.Range(0, splits.Length).Where(i => Fits(splits[i])).OrderBy(i => KnownNames(splits[i])).LastOrDefault(-1);
        if (best >= 0 && KnownNames(splits[best]) > 0)
        {
            // Origin and its like put the units on a line of their own.
            bool unitsFollow = best + 1 < splits.Length && splits[best + 1].Any(unit => FrameTimes.ParseUnit(unit.Trim('(', ')', '[', ']')) > TimeUnit.Auto);
            return unitsFollow ? [.. splits[best].Select((name, c) => $"{name} ({splits[best + 1].ElementAtOrDefault(c)?.Trim('(', ')', '[', ']')})")] : splits[best];
        }

        if (splits is [.., var last] && !Fits(last) && KnownNames(last) > 1 && KnownNames(last) == last.Length && !content.Options.ChoosesSignal)
        {
            throw content.Fault(
                "HeaderMismatch",
                FormattableString.Invariant($"Its header names {last.Length} columns, but its rows have {width}."),
                "Mend the header, or give the columns by number, as in -SignalColumn 2.");
        }

        return best >= 0 && best == splits.Length - 1 && !Dialect.IsComment(preamble[^1]) ? splits[best] : null;
    }

    /// <summary>Headings hold blanks and are often spaced unlike their data, so the split that gives a name to each column wins.</summary>
    private static string[] SplitHeading(Dialect dialect, string line, int width)
    {
        line = Dialect.IsComment(line) && line.TrimStart()[1..] is not ['\t' or ',' or ';', ..] ? line.TrimStart().TrimStart('#', '%', '@', '$', '&', '/') : line;
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = dialect.Delimiter == ' ' ? "\t" : dialect.Delimiter.ToString(),
            BadDataFound = null,
            TrimOptions = TrimOptions.Trim,
        };
        using var parser = new CsvParser(new StringReader(line), configuration);
        string[] names = parser.Read() ? [.. parser.Record!.Select(name => name.Trim())] : [];
        if (names.Length >= width && (dialect.Delimiter != ' ' || names.Length == width))
        {
            return dialect.Delimiter != ' ' && width > 2 && names.Count(name => name.Length > 0) == 1 ? names[..1] : names;
        }

        string[] padded = WideGaps().Split(line.Trim()), spaced = [.. SpacedNames().Matches(line).Select(match => match.Value.Trim('"'))];
        bool allKnown = KnownNames(spaced) == spaced.Length;
        return padded.Length == width ? padded : allKnown || (spaced.Length == width && dialect.Delimiter == ' ' && KnownNames(spaced) != 1) ? spaced : names;
    }

    [GeneratedRegex(@"\s{2,}|\t|[,;]\s*")]
    private static partial Regex WideGaps();

    [GeneratedRegex(@"""[^""]*""|\S+(?: [(\[][^()\[\]]*[)\]])?")]
    private static partial Regex SpacedNames();

    [GeneratedRegex(@"^\W*[0-9]|[0-9][.,][0-9]")]
    private static partial Regex LooksNumeric();
}
