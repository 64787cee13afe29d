using System.Collections;
using System.Globalization;

namespace VbDcmm.Formats;

/// <summary>Values as PowerShell reads them back. A user's text never becomes code.</summary>
internal static class PowerShellText
{
    public static string Of(object? value) => value switch
    {
        null => "$null",
        bool flag => flag ? "$true" : "$false",
        int or long => Plain(value),
        double number when double.IsFinite(number) => Plain(number),
        IDictionary table => $"[ordered]@{{ {string.Join("; ", table.Keys.Cast<object>().Select(key => $"{Of(key)} = {Of(table[key])}"))} }}",
        Array items => $"@({string.Join(", ", items.Cast<object?>().Select(Of))})",

        // PowerShell takes curly quotes for straight ones.
        _ => $"'{string.Concat(Plain(value).Select(letter => new string(letter, "'‘’‚‛".Contains(letter, StringComparison.Ordinal) ? 2 : 1)))}'",
    };

    private static string Plain(object value) => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
}
