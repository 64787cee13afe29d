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
        ColumnName[] names = [.. series.Select(entry => meanings.TryGetValue(entry.Name, out ColumnName known) ? known : meanings[entry.Name] = ColumnName.Parse(entry.Name))];
        int[] Of(ColumnRole role) => [.. Enumerable.Range(0, names.Length).Where(i => names[i].Role == role)];
        int? Find(ColumnRole role, string? choice) => choice is null ? Best(Of(role), role) : ColumnChoice.Find(content, [.. series.Select(entry => entry.Name)], choice, $"-{role}Column");
        int? Best(int[] fitting, ColumnRole role) => (fitting.Length > 1 && fitting.Any(i => names[i].Label.Length == 0) ? [.. fitting.Where(i => names[i].Label.Length == 0)] : fitting) switch
        {
            [var one, var other, ..] => throw content.Fault("AmbiguousColumn", $"Both '{series[one].Name}' and '{series[other].Name}' may be meant.", $"Choose with -{role}Column, by name or number."),
            var found => found.Cast<int?>().FirstOrDefault(),
        };

        if (options.SignalColumns.Count > 1 || options.TraceColumn is not (null or "0"))
        {
            throw content.Fault("MissingColumn", "It is not a table, and keeps its molecules apart itself.", "Leave out -TraceColumn, and give at most one -SignalColumn.");
        }

        int? donor = Find(ColumnRole.Donor, options.DonorColumn), acceptor = Find(ColumnRole.Acceptor, options.AcceptorColumn);
        int? signal = options.SignalColumns is [var chosen] ? Find(ColumnRole.Signal, chosen) : options.ChoosesSignal ? null : Find(ColumnRole.Signal, null);
        if (signal is null && (donor is null || acceptor is null))
        {
            signal = Of(ColumnRole.Unknown) is [var lone] && (donor ?? acceptor) is null ? lone : throw content.Fault(
                "MissingColumn", $"Its series ({string.Join(", ", series.Take(8).Select(entry => entry.Name))}) name no signal, nor donor and acceptor.", "Give -SignalColumn, or -DonorColumn and -AcceptorColumn.");
        }

        int? direct = Find(ColumnRole.DirectAcceptor, options.DirectAcceptorColumn);
        int? idealized = options.ChoosesSignal && options.IdealizedColumn is null ? null : Find(ColumnRole.Idealized, options.IdealizedColumn);
        int? clock = options.TimeColumn == "0" ? null : Find(ColumnRole.Time, options.TimeColumn);
        int frames = series[signal ?? donor!.Value].Values?.Length ?? 0;
        double[] Checked(string name, double[]? values) => values?.Length == frames ? Finite(values) : throw content.Damaged(
            values is null ? $"Its '{name}' is not a list of numbers." : Invariant($"Its '{name}' has {values.Length} frames, but its other data have {frames}."));
        double[]? Take(int? index) => index is { } i ? Checked(series[i].Name, series[i].Values) : null;
        int?[] used = [signal, donor, acceptor, direct, idealized, clock];
        string[] unread = [.. series.Where((_, i) => !used.Contains(i) && names[i].Role is ColumnRole.Unknown or (>= ColumnRole.Signal and <= ColumnRole.Acceptor)).Select(entry => entry.Name)];
        return new()
        {
            Signal = Take(signal),
            SignalUnit = signal is { } named ? Quantities.UnitIn(series[named].Name) : null,
            Donor = Take(donor),
            Acceptor = Take(acceptor),
            DirectAcceptor = Take(direct),
            Idealized = Take(idealized),
            Time = Take(clock) ?? (time is { Length: > 0 } && options.TimeColumn != "0" ? Checked("time", time) : null),
            TimeUnit = clock is { } own ? FrameTimes.ParseUnit(names[own].Unit) : TimeUnit.Auto,
            Warnings = unread.Length > 0 && !options.ChoosesSignal ? [$"Its other series ({string.Join(", ", unread.Take(8))}) were not read. To analyse one, give -SignalColumn."] : [],
        };
    }

    private static double[] Finite(double[] values)
    {
        values.AsSpan().Replace(double.PositiveInfinity, double.NaN);
        values.AsSpan().Replace(double.NegativeInfinity, double.NaN);
        return values;
    }
}
