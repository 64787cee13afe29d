using System.Collections;
using System.Globalization;
using System.Management.Automation;
using System.Text.RegularExpressions;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>
/// For every parameter that takes a number or a list of them. Left alone, PowerShell takes '0,05' as 5, and in a
/// German session '0.05' too. Here a point is always the decimal mark, and a comma is one only where the session's culture says so.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed partial class NumberAttribute : ArgumentTransformationAttribute
{
    public const string CommaRemedy = "Write decimals with a point, as in 0.05, thousands with no mark, and a list with no quotes.";

    public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData) => Read(inputData);

    public static string CommaCause(string text) => $"The comma in '{text}' is unclear.";

    public static ArgumentTransformationMetadataException CommaRefusal(string text) => new($"{CommaCause(text)} {CommaRemedy}");

    /// <summary>Digits such as 05, which nobody writes but after a decimal mark.</summary>
    public static bool IsFraction(string text) => text is ['0', >= '0' and <= '9', ..];

    /// <summary>For a text that was split at its commas.</summary>
    public static void RefuseSplitDecimal(object?[] items)
    {
        for (int i = 1; i < items.Length; i++)
        {
            if (items[i] is string or PSObject { BaseObject: string } && IsFraction($"{items[i]}"))
            {
                throw CommaRefusal($"{items[i - 1]},{items[i]}");
            }
        }
    }

    private static object? Read(object? value)
    {
        switch (value is PSObject wrapped ? wrapped.BaseObject : value)
        {
            case string text:
                return Parse(text) ?? value;
            case IEnumerable list:
                object?[] items = [.. list];
                RefuseSplitDecimal(items);
                return Array.ConvertAll(items, Read);
            default:
                return value;
        }
    }

    /// <summary>Null for text that PowerShell reads alike in all cultures, such as 5 or 2kb, or refuses.</summary>
    private static double? Parse(string text)
    {
        if (text.Contains(',', StringComparison.Ordinal))
        {
            bool isDecimal = CultureInfo.CurrentCulture.NumberFormat.NumberDecimalSeparator == "," && DecimalWithComma().IsMatch(text);
            return isDecimal ? double.Parse(text.Replace(',', '.'), CultureInfo.InvariantCulture) : throw CommaRefusal(text);
        }

        return !text.Contains('.', StringComparison.Ordinal) ? null
            : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number
            : throw new ArgumentTransformationMetadataException($"'{text}' is not a number. Give one such as 0.05.");
    }

    [GeneratedRegex(@"^ *[-+]?[0-9]*,[0-9]+(?:[eE][-+]?[0-9]+)? *$")]
    private static partial Regex DecimalWithComma();
}
