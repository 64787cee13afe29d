using System.Globalization;
using System.Text.RegularExpressions;
using VbDcmm.Formats.Delimited;

namespace VbDcmm.Formats.Readers;

/// <summary>MASH-FRET's traces: for each laser its time and intensities ("I_1 at 532nm"), then time again and "FRET_1>2". "discr." is idealised.</summary>
internal sealed partial class MashFormat() : TableFormat(TraceFormat.MashFret)
{
    // The export of its video processing names no laser in the headings, and names the program above them.
    protected override bool Fits(NumberTable table, ImportOptions options) => table.HasHeader
        && table.Preamble.Any(line => line.Contains("MASH-FRET", StringComparison.OrdinalIgnoreCase))
        ? table.Columns.Any(column => Parse(column) is { Kind: "i" or "fret", Channel: > 0 })
        : table.Columns.Any(column => (column.Name.Contains("nm", StringComparison.OrdinalIgnoreCase) || column.Name.Contains('>'))
            && Parse(column) is { Kind: "i", Laser: > 0 } or { Kind: "fret", To: > 0 });

    protected override TableLayout Lay(NumberTable table, TraceContent content)
    {
        Require(Fits(table, content.Options), content, "columns named like 'I_1 at 532nm' or 'FRET_1>2'");
        Heading[] headings = [.. table.Columns.Select(Parse).OfType<Heading>()];
        Heading[] pairs = [.. headings.Where(heading => heading is { Kind: "fret", Idealized: false })], intensities = [.. headings.Where(heading => heading is { Kind: "i", Idealized: false })];
        Heading? fret = pairs.FirstOrDefault(pair => content.Options.SignalColumns.Any(choice => ColumnChoice.Names(choice, pair.Column))) ?? pairs.FirstOrDefault();

        // The time columns just before FRET name the donor's laser. Without them, it is the bluest.
        int laser = headings.FirstOrDefault(heading => heading.Column.Number == fret?.Column.Number - 1) is { Kind: "time" or "frame" } before
            && headings.Count(heading => heading.Kind == before.Kind && heading.Laser == before.Laser) > 1
            ? before.Laser
            : intensities.Select(heading => heading.Laser).DefaultIfEmpty().Min();
        (int from, int to) = (fret?.Channel ?? 1, fret?.To ?? 2);
        Heading? Intensity(int channel) => intensities.FirstOrDefault(heading => heading.Channel == channel && heading.Laser == laser);
        Heading? direct = intensities.Where(heading => heading.Channel == to && heading.Laser > laser).MaxBy(heading => heading.Laser);
        Heading? ideal = headings.FirstOrDefault(heading => heading is { Kind: "fret", Idealized: true } && heading.Channel == from && heading.To == to);
        if (IsGuess(content) && (pairs.Length > 1 || intensities.Any(heading => heading.Channel > 2)))
        {
            content.Warnings.Add(FormattableString.Invariant($"It has more than two colours, and FRET from {from} to {to} was read. For another pair, give -SignalColumn."));
        }

        Heading? Clock(string kind) => headings.Where(heading => heading.Kind == kind).MinBy(heading => heading.Laser != laser);
        Heading? time = Clock("time"), frame = Clock("frame");
        if (time is not null)
        {
            time.Column.Meaning = new(ColumnRole.Time, Unit: time.Column.Name.AsSpan().ContainsAny("([\uff08") ? time.Column.Meaning.Unit : "s");
        }
        else if (frame is not null)
        {
            frame.Column.Meaning = new(ColumnRole.Frame);
        }

        return new([new((fret ?? (intensities.Length == 0 ? ideal : null))?.Column, Intensity(from)?.Column, Intensity(to)?.Column, direct?.Column, ideal?.Column)], (time ?? frame)?.Column);
    }

    private static Heading? Parse(Column column)
    {
        Match match = Name().Match(string.Concat(column.Name.Where(c => !char.IsWhiteSpace(c) && c is not ('_' or '.'))).ToLowerInvariant());
        int Number(int group) => match.Groups[group].Success ? int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : 0;
        return match.Success ? new(column, match.Groups[1].Success, match.Groups[2].Value, Number(3), Number(4), Number(5)) : null;
    }

    [GeneratedRegex(@"^(discr)?(time|frame|i|fret)s?([0-9]{1,2})?(?:>([0-9]{1,2}))?(?:at([0-9]{1,5})nm)?(?:[(\[\uff08].*)?$")]
    private static partial Regex Name();

    private sealed record Heading(Column Column, bool Idealized, string Kind, int Channel, int To, int Laser);
}
