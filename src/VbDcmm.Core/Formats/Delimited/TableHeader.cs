using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace VbDcmm.Formats.Delimited;

/// <summary>Picks the columns' names out of the lines above the data.</summary>
internal static partial class TableHeader
{
    private const int LinesSearched = 5;

    public static int KnownNames(IEnumerable<string> names) => names.Count(name => ColumnName.Parse(name).Role != ColumnRole.Unknown);

    /// <summary>The names, if any, and how many lines stand between them and the data.</summary>
    public static (string[]? Names, int LinesBelow) Find(TraceContent content, Dialect dialect, string[] preamble, int width)
    {
        string[][] splits = [.. preamble.TakeLast(LinesSearched).Select(line => Split(dialect, line, width))];
        bool Fits(string[] names) => names.Length == width || (names.Length > width && dialect.Delimiter != ' ');
        int best = Enumerable.Range(0, splits.Length).Where(i => Fits(splits[i])).OrderBy(i => Rank(splits[i], content.Options)).LastOrDefault(-1);
        if (best >= 0 && Rank(splits[best], content.Options) != default)
        {
            // Origin and its like put the units on a line of their own.
            string[][] below = splits[(best + 1)..];
            string WithUnit(string name, int c) =>
                below.Select(line => line.ElementAtOrDefault(c)?.Trim('(', ')', '[', ']') ?? "").FirstOrDefault(IsUnit) is { } unit
                ? $"{name} ({unit})"
                : name;
            return ([.. splits[best].Select(WithUnit)], below.Length);
        }

        if (splits is [.., var last] && !Fits(last) && last.Length > 1 && KnownNames(last) == last.Length && !content.Options.ChoosesSignal)
        {
            throw content.Fault(
                "HeaderMismatch",
                FormattableString.Invariant($"Its header names {last.Length} columns, but its rows have {width}."),
                "Mend the header, or give the columns by number, as in -SignalColumn 2.");
        }

        return (best >= 0 && best == splits.Length - 1 && !Dialect.IsComment(preamble[^1]) ? splits[best] : null, 0);
    }

    private static bool IsUnit(string text) =>
        FrameTimes.ParseUnit(text) is > TimeUnit.Auto and not TimeUnit.Frames || Quantities.UnitIn($"({text})") is not null;

    /// <summary>Of several rows of names, the one that the user chose from wins. TrackMate's first row is the one that stays the same.</summary>
    private static (int Chosen, bool TrackMate, int Known) Rank(string[] names, ImportOptions options)
    {
        string?[] choices = [.. options.SignalColumns, options.DonorColumn, options.AcceptorColumn, options.TimeColumn, options.TraceColumn];
        string[] spellings = [.. names, .. names.Select(name => name.Split('(', '[')[0].Trim())];
        int chosen = choices.Count(choice => choice?.Any(char.IsLetter) == true && spellings.Contains(choice, StringComparer.OrdinalIgnoreCase));
        return (chosen, names.Contains(Readers.TrackMateFormat.Track), KnownNames(names));
    }

    /// <summary>Headings hold blanks and are often spaced unlike their data, so the split that gives a name to each column wins.</summary>
    private static string[] Split(Dialect dialect, string line, int width)
    {
        line = Dialect.IsComment(line) && line.TrimStart()[1..] is not ['\t' or ',' or ';', ..]
            ? line.TrimStart().TrimStart('#', '%', '@', '$', '&', '/')
            : line;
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
            // A spreadsheet pads a title with empty cells.
            return width > 1 && names.Skip(1).All(name => name.Length == 0) ? names[..1] : names;
        }

        string[] padded = WideGaps().Split(line.Trim()), spaced = [.. SpacedNames().Matches(line).Select(match => match.Value.Trim('"'))];
        int known = KnownNames(spaced);
        bool spacedFits = known == spaced.Length || (spaced.Length == width && (dialect.Delimiter == ' ' || 2 * known > width));
        return padded.Length == width ? padded : spacedFits ? spaced : names;
    }

    [GeneratedRegex(@"\s{2,}|\t|[,;]\s*")]
    private static partial Regex WideGaps();

    [GeneratedRegex(@"""[^""]*""|\S+(?: [(\[][^()\[\]]*[)\]])?")]
    private static partial Regex SpacedNames();
}
