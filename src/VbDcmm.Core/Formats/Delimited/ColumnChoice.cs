using System.Globalization;

namespace VbDcmm.Formats.Delimited;

/// <summary>Finds the columns that the user chose, by name or number.</summary>
internal static class ColumnChoice
{
    public static bool Names(string? choice, Column column) => choice is not null && Rank(choice, column.Name, column.Number) > 0;

    /// <summary>Puts the user's columns in place of those that a format found.</summary>
    public static TableLayout Overrule(TableLayout layout, TraceContent content)
    {
        ImportOptions options = content.Options;
        Column? Find(string? choice, string parameter) => choice is null ? null : Choose(content, choice, parameter);
        Column? donor = Find(options.DonorColumn, "-DonorColumn"), acceptor = Find(options.AcceptorColumn, "-AcceptorColumn");
        Column? direct = Find(options.DirectAcceptorColumn, "-DirectAcceptorColumn"), idealized = Find(options.IdealizedColumn, "-IdealizedColumn");
        Column[] signals = [.. options.SignalColumns.Select(choice => Choose(content, choice, "-SignalColumn"))];
        IReadOnlyList<Channels> sets = layout.Sets;
        if (signals.Length > 1)
        {
            sets = [.. signals.Select(Channels.OfSignal)];
        }
        else if (options.ChoosesSignal)
        {
            // A stored FRET is not that of other intensities, nor is an idealisation that of another signal.
            Channels found = sets is [var only] ? only : new();
            Column? signal = signals.FirstOrDefault();
            sets = [new(signal, donor ?? found.Donor, acceptor ?? found.Acceptor, found.DirectAcceptor, signal == found.Signal ? found.Idealized : null)];
        }

        if (sets.Any(set => set.Signal is null && (set.Donor is null || set.Acceptor is null)))
        {
            throw content.Fault("MissingColumn", "It has only one of donor and acceptor.", "Give both -DonorColumn and -AcceptorColumn, or -SignalColumn.");
        }

        Column? time = options.TimeColumn == "0" ? null : Find(options.TimeColumn, "-TimeColumn");
        return layout with
        {
            Time = options.TimeColumn is null ? layout.Time : time,
            Keys = options.TraceColumn == "0" ? [] : Find(options.TraceColumn, "-TraceColumn") is { } key ? [key] : layout.Keys,
            Sets = [.. sets.Select(set => set with
            {
                Time = options.TimeColumn is null ? set.Time : null,
                DirectAcceptor = direct ?? set.DirectAcceptor,
                Idealized = idealized ?? set.Idealized,
            })],
        };
    }

    /// <summary>The index of the chosen one among names that are numbered from 1, unless their <paramref name="numbers"/> are given.</summary>
    public static int Find(TraceContent content, string[] names, string choice, string parameter, int[]? numbers = null)
    {
        numbers ??= [.. Enumerable.Range(1, names.Length)];
        int[] ranks = [.. names.Zip(numbers, (name, number) => Rank(choice, name, number))];
        int best = ranks.DefaultIfEmpty().Max();
        IEnumerable<string> listed = names.Take(12).Zip(numbers, (name, number) => FormattableString.Invariant($"{number} {name}").Trim());
        return best > 0 && ranks.Count(rank => rank == best) == 1 ? Array.IndexOf(ranks, best) : throw content.Fault(
            best == 0 ? "MissingColumn" : "AmbiguousColumn",
            best == 0 ? $"It has no column '{choice}'." : $"Several of its columns are called '{choice}'.",
            $"Give {parameter} the name or number of one of: {string.Join(", ", listed)}.");
    }

    private static Column Choose(TraceContent content, string choice, string parameter)
    {
        IReadOnlyList<Column> columns = content.Table.Columns;
        return columns[Find(content, [.. columns.Select(column => column.Name)], choice, parameter, [.. columns.Select(column => column.Number)])];
    }

    /// <summary>A whole name beats a number, which beats a name without its unit.</summary>
    private static int Rank(string choice, string name, int number) =>
        name.Equals(choice.Trim(), StringComparison.OrdinalIgnoreCase) ? 3
        : choice == number.ToString(CultureInfo.InvariantCulture) ? 2
        : name.Split('(', '[')[0].Trim().Equals(choice.Trim(), StringComparison.OrdinalIgnoreCase) ? 1 : 0;
}
