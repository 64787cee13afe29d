using System.Collections;
using System.Globalization;
using System.Management.Automation;
using System.Text;
using VbDcmm.Formats;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>Makes traces of piped values. All but plain numbers go through the text reader, so that they mean what they would in a file.</summary>
internal static class PipedRows
{
    /// <summary>The entries of an array or list; null for anything else.</summary>
    public static object?[]? AsList(object? value) => Unwrap(value) is IEnumerable items and not (string or IDictionary) ? [.. items.Cast<object?>()] : null;

    public static FileTraces Read(object?[] items, string name, ImportOptions options, CancellationToken cancellation)
    {
        if (options.SignalColumns.Count == 0 && items.All(item => item is null || IsNumber(Unwrap(item))))
        {
            IEnumerable<double> signal = items.Select(item => Convert.ToDouble(Unwrap(item) ?? double.NaN, CultureInfo.InvariantCulture));
            return new(
                [new TimeTrace(name, signal, options.FrameTime, options.Condition) { Replicate = options.Replicate, Variables = options.Variables }], []);
        }

        var text = new StringBuilder();
        object? first = items.FirstOrDefault(item => item is not null);
        if (Deserialized.Fault(first) is { } copy && Names(first!).Contains(nameof(TimeTrace.Warnings)))
        {
            // Rows of frames survive a job; whole traces and fits, which have warnings, do not.
            throw copy;
        }

        string[]? names = Unwrap(first) is null or IConvertible ? null : Names(first!);
        if (names is not null)
        {
            text.AppendJoin('\t', names.Select(Quote)).Append('\n');
            options = options with { Delimiter = '\t' };
        }

        foreach (object? item in items)
        {
            cancellation.ThrowIfCancellationRequested();
            text.AppendJoin('\t', names is null ? [Cell(item)] : names.Select(property => Quote(Cell(ValueOf(item, property))))).Append('\n');
        }

        FileTraces read = TraceReader.ReadText(text.ToString(), name, options with { EmptyRows = EmptyRows.Missing }, cancellation);
        return read with { Traces = [.. read.Traces.Select(trace => trace with { Source = null })] };
    }

    private static object? Unwrap(object? value) => value is PSObject wrapped ? wrapped.BaseObject : value;

    private static bool IsNumber(object? value) => value is IConvertible number && number.GetTypeCode() is >= TypeCode.SByte and <= TypeCode.Decimal;

    public static string[] Names(object row) => Unwrap(row) is IDictionary table
        ? [.. table.Keys.Cast<object>().Select(Cell)]
        : [.. PSObject.AsPSObject(row).Properties.Select(property => property.Name)];

    public static object? ValueOf(object? row, string name) =>
        row is null ? null : Unwrap(row) is IDictionary table ? table[name] : PSObject.AsPSObject(row).Properties[name]?.Value;

    public static string Cell(object? value) => Unwrap(value) switch
    {
        // The usual text of a time drops the parts of a second.
        IFormattable time and (DateTime or DateTimeOffset) => time.ToString("O", CultureInfo.InvariantCulture),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };

    private static string Quote(string cell) => $"\"{cell.ReplaceLineEndings(" ").Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
}
