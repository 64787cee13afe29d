using VbDcmm.Formats.Delimited;
using static System.FormattableString;

namespace VbDcmm.Formats;

/// <summary>Makes a trace of one molecule's named series. The names, and the user's choice among them, count as a table's headings do.</summary>
internal sealed class NamedSeries(TraceContent content)
{
    private readonly Dictionary<string, ColumnName> meanings = [];

    /// <summary>A molecule that cannot be read is a fault of its own, and the others go on.</summary>
    public IEnumerable<RawTrace> Each<T>(IEnumerable<T> molecules, Func<T, RawTrace> read)
    {
        int number = 0;
        foreach (T molecule in molecules)
        {
            string label = Invariant($"{++number}");
            RawTrace trace;
            try
            {
                trace = read(molecule);
            }
            catch (Traces.VbDcmmException fault) when (fault.ErrorId is "DamagedFile" or "FormatMismatch")
            {
                trace = new() { Fault = new(fault.ErrorId, $"{content.Source} ({label})", fault.Cause, fault.Remedy) };
            }

            yield return trace with { Label = trace.Label ?? label };
        }
    }

    public RawTrace Pair(double[] donor, double[] acceptor) => Trace([("donor", donor), ("acceptor", acceptor)]);

    /// <param name="series">Null values stand for what is not a list of numbers: a fault only if it is used.</param>
    /// <param name="time">The file's own time axis, if it has one beside the series.</param>
    public RawTrace Trace(IReadOnlyList<(string Name, double[]? Values)> series, double[]? time = null)
    {
        ImportOptions options = content.Options;
        if (options.SignalColumns.Count > 1 || options.TraceColumn is not (null or "0"))
        {
            throw content.Fault(
                "MissingColumn", "It is not a table, and keeps its molecules apart itself.", "Leave out -TraceColumn, and give at most one -SignalColumn.");
        }

        string[] names = [.. series.Select(entry => entry.Name)];
        int? donor = Find(names, ColumnRole.Donor, options.DonorColumn);
        int? acceptor = Find(names, ColumnRole.Acceptor, options.AcceptorColumn);
        int? signal = FindSignal(names, donor, acceptor);
        int? direct = Find(names, ColumnRole.DirectAcceptor, options.DirectAcceptorColumn);
        int? idealized = options.ChoosesSignal && options.IdealizedColumn is null ? null : Find(names, ColumnRole.Idealized, options.IdealizedColumn);
        int? clock = options.TimeColumn == "0" ? null : Find(names, ColumnRole.Time, options.TimeColumn);

        int frames = series[signal ?? donor!.Value].Values?.Length ?? 0;
        double[]? Take(int? index) => index is { } i ? Checked(names[i], series[i].Values, frames) : null;
        return new()
        {
            Signal = Take(signal),
            SignalUnit = signal is { } named ? Quantities.UnitIn(names[named]) : null,
            Donor = Take(donor),
            Acceptor = Take(acceptor),
            DirectAcceptor = Take(direct),
            Idealized = Take(idealized),
            Time = Take(clock) ?? (time is { Length: > 0 } && options.TimeColumn != "0" ? Checked("time", time, frames) : null),
            TimeUnit = clock is { } own ? FrameTimes.ParseUnit(Meaning(names[own]).Unit) : TimeUnit.Auto,
            Warnings = options.ChoosesSignal ? [] : Unread(names, used: [signal, donor, acceptor, direct, idealized, clock]),
        };
    }

    private ColumnName Meaning(string name) => meanings.TryGetValue(name, out ColumnName known) ? known : meanings[name] = ColumnName.Parse(name);

    private int[] Having(string[] names, ColumnRole role) => [.. Enumerable.Range(0, names.Length).Where(i => Meaning(names[i]).Role == role)];

    /// <summary>The user's choice, or else the series whose name fits. "FRET" goes before "FRET smoothed".</summary>
    private int? Find(string[] names, ColumnRole role, string? choice)
    {
        if (choice is not null)
        {
            return ColumnChoice.Find(content, names, choice, $"-{role}Column");
        }

        int[] fitting = Having(names, role);
        int[] plain = [.. fitting.Where(i => Meaning(names[i]).Label.Length == 0)];
        return (plain.Length > 0 ? plain : fitting) switch
        {
            [] => null,
            [var only] => only,
            [var one, var other, ..] => throw content.Fault(
                "AmbiguousColumn", $"Both '{names[one]}' and '{names[other]}' may be meant.", $"Choose with -{role}Column, by name or number."),
        };
    }

    /// <summary>Null where it is to be worked out from donor and acceptor. A lone series of any name is the signal.</summary>
    private int? FindSignal(string[] names, int? donor, int? acceptor)
    {
        string? choice = content.Options.SignalColumns is [var chosen] ? chosen : null;
        int? signal = choice is null && content.Options.ChoosesSignal ? null : Find(names, ColumnRole.Signal, choice);
        if (signal is not null || (donor is not null && acceptor is not null))
        {
            return signal;
        }

        return Having(names, ColumnRole.Unknown) is [var lone] && (donor ?? acceptor) is null ? lone : throw content.Fault(
            "MissingColumn",
            $"Its series ({string.Join(", ", names.Take(8))}) name no signal, nor donor and acceptor.",
            "Give -SignalColumn, or -DonorColumn and -AcceptorColumn.");
    }

    private string[] Unread(string[] names, int?[] used)
    {
        bool MayMatter(string name) => Meaning(name).Role is ColumnRole.Unknown or (>= ColumnRole.Signal and <= ColumnRole.Acceptor);
        string[] unread = [.. names.Where((name, i) => !used.Contains(i) && MayMatter(name))];
        return unread.Length == 0 ? [] : [$"Its other series ({string.Join(", ", unread.Take(8))}) were not read. To analyse one, give -SignalColumn."];
    }

    private double[] Checked(string name, double[]? values, int frames) =>
        values is null ? throw content.Damaged($"Its '{name}' is not a list of numbers.")
        : values.Length != frames ? throw content.Damaged(Invariant($"Its '{name}' has {values.Length} frames, but its other data have {frames}."))
        : Finite(values);

    private static double[] Finite(double[] values)
    {
        values.AsSpan().Replace(double.PositiveInfinity, double.NaN);
        values.AsSpan().Replace(double.NegativeInfinity, double.NaN);
        return values;
    }
}
