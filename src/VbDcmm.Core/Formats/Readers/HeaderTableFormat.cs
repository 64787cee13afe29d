using VbDcmm.Formats.Delimited;
using VbDcmm.Formats.Plausibility;
using VbDcmm.Formats.Writers;

namespace VbDcmm.Formats.Readers;

/// <summary>A table whose columns are named, by its header or by the user. kinSoft's files are such tables.</summary>
internal sealed class HeaderTableFormat(TraceFormat format) : TableFormat(format)
{
    protected override bool Fits(NumberTable table, ImportOptions options) =>
        options.ChoosesSignal || Molecules(table).Count > 0 || LoneSignal(table, options) is not null;

    protected override TableLayout Lay(NumberTable table, TraceContent content)
    {
        ImportOptions options = content.Options;
        List<Channels> sets = Molecules(table);
        if (sets.Count == 0 && !options.ChoosesSignal)
        {
            sets.Add(new(LoneSignal(table, options) ?? throw content.Unknown("No column is named as a signal, nor as donor and acceptor.")));
        }

        if (!options.ChoosesSignal)
        {
            CheckOneMeaningEach(table, content, sets);
            RefuseHistogram(table, content, sets[0].Signal);
        }

        Column[] times = [.. Of(table, ColumnRole.Time).Concat(Of(table, ColumnRole.Frame)).Where(column => !column.IsBlank)];
        Column[] own = [.. times.Where(column => column.Meaning.Role == times[0].Meaning.Role)];
        if (own.Length == sets.Count && sets.Count > 1)
        {
            sets = [.. sets.Zip(own, (set, time) => set with { Time = time })];
        }

        // Without a header, time is where HaMMy has it unless the user chose that column for something else.
        bool chosen = options.SignalColumns.Concat([options.DonorColumn, options.AcceptorColumn, options.TraceColumn])
            .Any(choice => ColumnChoice.Names(choice, table[0]));
        Column? unnamed = table[0].Name.Length == 0 && !chosen && table[0].IsClock() && !table.HasHeader ? table[0] : null;
        bool isOurs = CsvTraceWriter.IsHeader([.. table.Columns.Select(column => column.Name)]);
        Column? Own(string heading) => table.Columns.FirstOrDefault(column => isOurs && column.Name == heading);
        return new(sets, times.FirstOrDefault() ?? unnamed)
        {
            Keys = [.. Of(table, ColumnRole.Condition), .. Keys(table, sets)],
            FrameNumbers = isOurs ? table[0] : null,
            Units = Own(CsvTraceWriter.UnitHeading),
            Replicates = Own(CsvTraceWriter.ReplicateHeading),
            Variables = Own(CsvTraceWriter.VariablesHeading),
        };
    }

    private static IEnumerable<Column> Of(NumberTable table, ColumnRole role) => table.Columns.Where(column => column.Meaning.Role == role);

    /// <summary>"Id" beside "Ia" is the donor's intensity.</summary>
    private static bool IsDonorIntensity(NumberTable table, Column column) =>
        column.Meaning.Role == ColumnRole.Trace && column.Name.StartsWith("id", StringComparison.OrdinalIgnoreCase) && !Of(table, ColumnRole.Donor).Any()
        && Of(table, ColumnRole.Acceptor).Any(acceptor => acceptor.Name.StartsWith("ia", StringComparison.OrdinalIgnoreCase));

    private static IEnumerable<Column> Keys(NumberTable table, List<Channels> sets) =>
        Of(table, ColumnRole.Trace).Where(column => sets.All(set => set.Donor != column));

    /// <summary>Columns with one label, as in "donor 2" and "acceptor 2", are a molecule; so is each repeat of a name.</summary>
    private static List<Channels> Molecules(NumberTable table)
    {
        // Beside B and C, the letters A, D and E mean nothing.
        if (table.Columns.Count(column => column.Name is "B" or "C" or "b" or "c") > 1)
        {
            return [];
        }

        // A file's name over each pair of intensities may hold the word FRET.
        if (ColumnPairsFormat.HasPairedNames(table.Columns) && table[0].Meaning.Label.Length > 0 && !table.Columns.Any(column => column.IsFretLike()))
        {
            return [];
        }

        SettleCrossChannels(table);
        ColumnRole RoleOf(Column column) => IsDonorIntensity(table, column) ? ColumnRole.Donor : column.Meaning.Role;
        var molecules = table.Columns
            .Where(column => RoleOf(column) is >= ColumnRole.Signal and < ColumnRole.Aside)
            .GroupBy(column => column.Name, StringComparer.OrdinalIgnoreCase)
            .SelectMany(repeats => repeats.Select((column, repeat) => (column, repeat)))
            .OrderBy(entry => entry.column.Number)
            .GroupBy(entry => (entry.column.Meaning.Label, entry.repeat), entry => entry.column);
        List<Channels> sets = [];
        foreach (var molecule in molecules)
        {
            Column? Find(ColumnRole role) => molecule.FirstOrDefault(column => RoleOf(column) == role && !column.IsBlank);
            Channels set = new(
                Find(ColumnRole.Signal), Find(ColumnRole.Donor), Find(ColumnRole.Acceptor), Find(ColumnRole.DirectAcceptor), Find(ColumnRole.Idealized));
            if (set.Signal is not null || (set.Donor is not null && set.Acceptor is not null))
            {
                sets.Add(set with { Label = molecule.Key.Label is { Length: > 0 } label ? label : null });
            }
        }

        return sets;
    }

    /// <summary>
    /// Beside DD, some programs call the acceptor under the donor's laser DA and others AD. Where a table has both, it is the brighter:
    /// the other is the donor under the acceptor's laser, which is only background.
    /// </summary>
    private static void SettleCrossChannels(NumberTable table)
    {
        static string Letters(Column column) => string.Concat(column.Name.Split('(', '[')[0].Where(char.IsLetter)).ToLowerInvariant().TrimStart('i', 'f');
        static string Molecule(Column column) => string.Concat(column.Name.Where(char.IsDigit));
        static double Brightness(Column column) => column.Values.ToArray().Where(double.IsFinite).Sum();
        foreach (IGrouping<string, Column> named in table.Columns.Where(column => Letters(column) is "dd" or "ad" or "da" or "aa").GroupBy(Molecule))
        {
            Column? acceptor = named.Where(column => Letters(column) is "ad" or "da").MaxBy(Brightness);
            if (acceptor is null || !named.Any(column => Letters(column) == "dd") || !named.Any(column => Letters(column) == "ad"))
            {
                continue;
            }

            foreach (Column column in named)
            {
                ColumnRole role = Letters(column) switch
                {
                    "dd" => ColumnRole.Donor,
                    "aa" => ColumnRole.DirectAcceptor,
                    var cross => cross == Letters(acceptor) ? ColumnRole.Acceptor : ColumnRole.Aside,
                };
                column.Meaning = new(role, Label: named.Key);
            }
        }
    }

    /// <summary>The one column left beside time and trace, such as a force or a current.</summary>
    private static Column? LoneSignal(NumberTable table, ImportOptions options)
    {
        Column[] rest = [.. table.Columns.Where(column => column.Meaning.Role is not (>= ColumnRole.Time and <= ColumnRole.Condition)
            && !column.IsWords && !column.IsBlank && !ColumnChoice.Names(options.TimeColumn, column) && !ColumnChoice.Names(options.TraceColumn, column))];
        return table.Width > 1 && rest is [{ Meaning.Role: ColumnRole.Unknown } only] ? only : null;
    }

    /// <summary>In a histogram, FRET is the axis and only rises.</summary>
    private static void RefuseHistogram(NumberTable table, TraceContent content, Column? signal)
    {
        if (signal == table[0] && table.Width > 1 && table.RowCount >= SeriesTraits.FewestFrames
            && signal.Trend() > 0 && SeriesTraits.NeverFalls(signal.Values))
        {
            throw content.Fault(TraceReader.UnknownFormat, $"Its '{signal.Name}' only rises, as in a histogram.", "If it is a trace, give -SignalColumn 1.");
        }
    }

    private static void CheckOneMeaningEach(NumberTable table, TraceContent content, List<Channels> sets)
    {
        HashSet<Column?> used = [.. sets.SelectMany(set => new[] { set.Signal, set.Donor, set.Acceptor })];
        var meanings = used.OfType<Column>().ToLookup(column => (column.Meaning.Role, column.Meaning.Label));
        Column[] spare = [.. table.Columns.Where(column => !used.Contains(column) && !column.IsBlank
            && column.Meaning.Role is >= ColumnRole.Signal and <= ColumnRole.Acceptor)];
        foreach (Column column in spare)
        {
            if (meanings[(column.Meaning.Role, column.Meaning.Label)].FirstOrDefault() is { } rival)
            {
                throw content.Fault("AmbiguousColumn", $"Both '{rival.Name}' and '{column.Name}' may be meant.", $"Choose with -{column.Meaning.Role}Column.");
            }
        }

        // "FRET" beside "FRET smoothed" is one molecule, not two.
        if (sets.Any(set => set.Label is null) && sets.FirstOrDefault(set => set.Label?.Any(char.IsDigit) == false) is { } variant)
        {
            throw content.Fault(
                "AmbiguousColumn",
                $"'{(variant.Signal ?? variant.Donor)!.Name}' may be another molecule, or another form of the same one.",
                "Choose with -SignalColumn.");
        }
    }
}
