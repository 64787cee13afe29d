using System.Globalization;
using System.Text.RegularExpressions;
using VbDcmm.Formats.Delimited;
using static System.FormattableString;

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

        // Where molecules stand side by side, each has the same headings again.
        Heading[][] molecules =
        [
            .. headings.Where(heading => heading.Kind is "i" or "fret")
                .GroupBy(heading => (heading.Idealized, heading.Kind, heading.Channel, heading.To, heading.Laser))
                .SelectMany(repeats => repeats.Select((heading, molecule) => (heading, molecule)))
                .GroupBy(entry => entry.molecule, (_, own) => own.Select(entry => entry.heading).OrderBy(heading => heading.Column.Number).ToArray()),
        ];
        Heading? chosen = Pairs(headings).FirstOrDefault(pair => content.Options.SignalColumns.Any(choice => ColumnChoice.Names(choice, pair.Column)));
        Heading? fret = chosen ?? Pairs(headings).FirstOrDefault();
        (int from, int to, int laser) = (fret?.Channel ?? 1, fret?.To ?? 2, DonorLaser(headings, fret));
        if (IsGuess(content) && (Pairs(molecules[0]).Count() > 1 || Intensities(headings).Any(heading => heading.Channel > 2)))
        {
            content.Warnings.Add(Invariant($"It has more than two colours, and FRET from {from} to {to} was read. For another pair, give -SignalColumn."));
        }

        Column? time = Clock(headings, laser);
        return new([.. molecules.Select(own => ChannelsOf(own, from, to, laser))], time);
    }

    private static IEnumerable<Heading> Pairs(Heading[] headings) => headings.Where(heading => heading is { Kind: "fret", Idealized: false });

    private static IEnumerable<Heading> Intensities(Heading[] headings) => headings.Where(heading => heading is { Kind: "i", Idealized: false });

    /// <summary>The time columns just before FRET name the donor's laser. Without them, it is the bluest.</summary>
    private static int DonorLaser(Heading[] headings, Heading? fret)
    {
        Heading? before = headings.FirstOrDefault(heading => heading.Column.Number == fret?.Column.Number - 1);
        bool isRepeatedClock = before is { Kind: "time" or "frame" } && headings.Count(one => one.Kind == before.Kind && one.Laser == before.Laser) > 1;
        return isRepeatedClock ? before!.Laser : Intensities(headings).Select(heading => heading.Laser).DefaultIfEmpty().Min();
    }

    private static Channels ChannelsOf(Heading[] molecule, int from, int to, int laser)
    {
        Column? Fret(bool idealized) =>
            molecule.FirstOrDefault(one => one.Kind == "fret" && one.Idealized == idealized && one.Channel == from && one.To == to)?.Column;
        Column? Intensity(int channel) => Intensities(molecule).FirstOrDefault(one => one.Channel == channel && one.Laser == laser)?.Column;
        Column? direct = Intensities(molecule).Where(one => one.Channel == to && one.Laser > laser).MaxBy(one => one.Laser)?.Column;
        Column? signal = Fret(idealized: false) ?? (Intensities(molecule).Any() ? null : Fret(idealized: true));
        return new(signal, Intensity(from), Intensity(to), direct, Fret(idealized: true));
    }

    private static Column? Clock(Heading[] headings, int laser)
    {
        Column? Of(string kind) => headings.Where(heading => heading.Kind == kind).MinBy(heading => heading.Laser != laser)?.Column;
        Column? clock = Of("time") ?? Of("frame");
        if (clock is not null)
        {
            bool statesUnit = clock.Name.AsSpan().ContainsAny("([\uff08");
            clock.Meaning = clock == Of("time") ? new(ColumnRole.Time, Unit: statesUnit ? clock.Meaning.Unit : "s") : new(ColumnRole.Frame);
        }

        return clock;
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
