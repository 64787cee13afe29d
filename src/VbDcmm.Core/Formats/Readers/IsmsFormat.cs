using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using VbDcmm.Formats.Delimited;

namespace VbDcmm.Formats.Readers;

/// <summary>
/// The exports of iSMS, and of DeepFRET, which follows it: columns named by emission and excitation. An intensity is
/// "Dem-Dexc", or else "D-Dexc-rw" less "D-Dexc-bg". iSMS may add its fit below the table, and DeepFRET the frame of bleaching above.
/// </summary>
internal sealed partial class IsmsFormat(TraceFormat format) : TableFormat(format)
{
    private bool IsDeepFret => Format == TraceFormat.DeepFret;

    public override bool Recognizes(TraceContent content) =>
        content.HeadText.Contains(IsDeepFret ? "Exported by DeepFRET" : "Exported by iSMS", StringComparison.OrdinalIgnoreCase)
        || (!IsDeepFret && content.HeadText.Contains("-Dexc", StringComparison.OrdinalIgnoreCase) && base.Recognizes(content));

    public override IEnumerable<RawTrace> Read(TraceContent content)
    {
        string text = content.Encoding?.GetString(content.ReadAll().Span) ?? "";
        Match bleach = Bleach().Match(content.HeadText), fit = FitHeading().Match(text);
        TraceContent table = fit.Success ? content.With(Encoding.UTF8.GetBytes(text[..fit.Index])) : content;
        RawTrace[] traces = [.. base.Read(table)];
        double[]? ideal = fit.Success && text[(fit.Index + fit.Length)..] is var below
            ? content.With(Encoding.UTF8.GetBytes(below)).Table[0].Values.ToArray()
            : null;
        content.Warnings.AddRange(fit.Success ? table.Warnings : []);
        return traces.Select(trace => trace with
        {
            Selection = bleach.Success ? (0, double.Parse(bleach.Groups[1].ValueSpan, CultureInfo.InvariantCulture)) : null,
            Idealized = trace.Idealized ?? (ideal?.Length == trace.RowCount ? ideal : null),
            Warnings = ideal is null || ideal.Length == trace.RowCount ? [] : ["The fit below its table is of another length, and was not read."],
        });
    }

    protected override bool Fits(NumberTable table, ImportOptions options) => Named(table.Columns.Select(column => column.Name), table) is not null;

    protected override TableLayout Lay(NumberTable table, TraceContent content)
    {
        string[] usual = table.Columns[^1].Number switch
        {
            3 => ["Dem-Dexc", "Aem-Dexc", "E"],
            5 => ["Dem-Dexc", "Aem-Dexc", "Aem-Aexc", "S", "E"],
            8 => ["D-Dexc-bg", "A-Dexc-bg", "A-Aexc-bg", "D-Dexc-rw", "A-Dexc-rw", "A-Aexc-rw", "S", "E"],
            _ => [],
        };
        Channels? set = Named(table.Columns.Select(column => column.Name), table);
        if (set is null && !table.Columns.Any(column => column.Name.Contains("exc", StringComparison.OrdinalIgnoreCase)))
        {
            set = Named(table.Columns.Select(column => usual.ElementAtOrDefault(column.Number - 1) ?? ""), table);
        }

        Require(set is not null || content.Options.ChoosesSignal, content, "E, or donor and acceptor");
        return new([set ?? new()], table.Columns.FirstOrDefault(column => column.Meaning.Role is ColumnRole.Time or ColumnRole.Frame));
    }

    private static Channels? Named(IEnumerable<string> names, NumberTable table)
    {
        ILookup<string, Column> columns = names.Zip(table.Columns)
            .ToLookup(entry => string.Concat(entry.First.Split('(', '[')[0].Where(char.IsLetter)), entry => entry.Second, StringComparer.OrdinalIgnoreCase);
        Column? Find(string name) => columns[name].FirstOrDefault(column => !column.IsBlank);
        Column? Intensity(char emission, char laser) =>
            Find($"{emission}em{laser}exc") ?? Find($"{emission}{laser}excrw")?.Less(Find($"{emission}{laser}excbg"));
        Channels set = new(Find("E"), Intensity('D', 'D'), Intensity('A', 'D'), Intensity('A', 'A'));
        return set.Signal is not null || (set.Donor is not null && set.Acceptor is not null) ? set : null;
    }

    [GeneratedRegex(@"Bleaches at ([0-9]+)")]
    private static partial Regex Bleach();

    [GeneratedRegex(@"(?<=[0-9N]\s{1,12})Fit(?=\s)")]
    private static partial Regex FitHeading();
}
