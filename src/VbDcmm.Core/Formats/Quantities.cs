using System.Text.RegularExpressions;

namespace VbDcmm.Formats;

/// <summary>Units and quantities in the names of signals.</summary>
internal static partial class Quantities
{
    /// <summary>The unit in a heading such as "force (pN)" or "current_pA"; null if it has none.</summary>
    public static string? UnitIn(string? heading) => heading is { Length: < 200 } && TrailingUnit().Match(heading) is { Success: true } match
        ? Unit(match.Groups["unit"].Value)
        : null;

    /// <summary>A unit as a file states it, in its usual symbol; null for none.</summary>
    public static string? Unit(string? text) => Delimited.CellText.OneLine(text ?? "") switch
    {
        "" or "1" or { Length: > 20 } => null,
        "Volts" or "volts" => "V",
        ['u' or '\u03bc', 'A' or 'V' or 'm' or 'N' or 'S'] micro => "\u00b5" + micro[1],
        var other => other,
    };

    /// <summary>Whether the name is that of something other than light.</summary>
    public static bool IsNamed(string name) => name.Length < 200 && (Name().IsMatch(name) || UnitIn(name) is not (null or "counts" or "Hz" or "kHz" or "V"));

    [GeneratedRegex(@"(?:[(\[] *(?<unit>[fpnu\u00b5\u03bcmk]?(?:A|V|N|m|S|Hz)|[Vv]olts|counts|deg|rad|bp|nt|\u00c5) *[)\]]"
        + @"|[_/ ](?<unit>[fpn]A|mV|[pn]N|[pn]S|(?<![0-9] )[nu\u00b5]m))$")]
    private static partial Regex TrailingUnit();

    [GeneratedRegex(
        @"(?<!\p{L})(?:force|extension|ext|current|voltage|distance|position|displacement|conductance|angle)s?(?!\p{L})",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Name();
}
