using VbDcmm.Formats.Delimited;
using VbDcmm.Formats.Plausibility;

namespace VbDcmm.Formats.Readers;

/// <summary>A table whose names do not say what its columns are, but whose values do: one molecule, or several laid out alike.</summary>
internal sealed class InferredFormat() : TableFormat(TraceFormat.Table)
{
    // Time, donor, acceptor, FRET and its idealisation.
    private const int MostColumnsOfAMolecule = 5;

    public static bool Tells(NumberTable table, ImportOptions options) => Molecules(table, options) is not null;

    protected override bool Fits(NumberTable table, ImportOptions options) => Tells(table, options);

    protected override TableLayout Lay(NumberTable table, TraceContent content)
    {
        (UnnamedColumns[] molecules, Column? time) = Molecules(table, content.Options)!.Value;
        content.Warnings.AddRange(molecules[0].Notes(content.Options));
        Channels[] sets = [.. molecules.Select(molecule => molecule.Set with { Label = molecule.Set.Signal?.Name is { Length: > 0 } name ? name : null })];
        CheckPairs(content, sets);
        return new(sets, time) { Keys = [.. table.Columns.Where(column => column.Meaning.Role is ColumnRole.Condition or ColumnRole.Trace)] };
    }

    private static (UnnamedColumns[] Molecules, Column? Time)? Molecules(NumberTable table, ImportOptions options)
    {
        bool IsFree(Column column) => column.Meaning.Role is ColumnRole.Unknown or ColumnRole.Idealized or ColumnRole.Aside
            && !column.IsWords && !column.IsBlank && !ColumnChoice.Names(options.TimeColumn, column) && !ColumnChoice.Names(options.TraceColumn, column);
        Column[] free = [.. table.Columns.Where(IsFree)];
        if (table.RowCount < SeriesTraits.FewestFrames || free.Length < 2 || ColumnPairsFormat.HasPairedNames(free)
            || table.Columns.Any(column => column.Meaning.Role is >= ColumnRole.Signal and <= ColumnRole.DirectAcceptor))
        {
            return null;
        }

        Column? named = table.Columns.Where(column => column.Meaning.Role is ColumnRole.Time or ColumnRole.Frame).MinBy(column => column.Meaning.Role);
        UnnamedColumns? one = UnnamedColumns.Read(free);

        // A ratio that accounts for every column is surer than a pattern that repeats.
        return one is { Set: { Signal: not null, Donor: not null }, Unread: [] } ? ([one], named)
            : Repeats(free) is { } each ? (each, named)
            : named is null && free[0].IsClock() && Repeats(free[1..]) is { } after ? (after, free[0])
            : one is not null && (one.Set.Signal is not null || !table.HasHeader) ? ([one], named)
            : null;
    }

    private static UnnamedColumns[]? Repeats(Column[] columns)
    {
        foreach (int period in Enumerable.Range(2, MostColumnsOfAMolecule - 1).Where(period => period < columns.Length && columns.Length % period == 0))
        {
            UnnamedColumns[] molecules =
                [.. columns.Chunk(period).Select(UnnamedColumns.Read).TakeWhile(molecule => molecule is not null).OfType<UnnamedColumns>()];
            if (molecules.Length * period == columns.Length)
            {
                return molecules;
            }
        }

        return null;
    }
}
