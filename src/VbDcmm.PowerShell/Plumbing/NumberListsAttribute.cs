using System.Collections;
using System.Globalization;
using System.Management.Automation;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>Binds a double[][] parameter from (1,2),(3,4) or from a flat 1,2, which PowerShell would make two lists of one.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class NumberListsAttribute : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData) =>
        Items(inputData) is { } items && items.Any(item => Items(item) is not null)
            ? items.Select(item => Flatten(item).ToArray()).ToArray()
            : new[] { Flatten(inputData).ToArray() };

    private static object?[]? Items(object? value) => LanguagePrimitives.GetEnumerable(value) is IEnumerable items ? [.. items] : null;

    private static IEnumerable<double> Flatten(object? value)
    {
        if (Items(value) is { } items)
        {
            NumberAttribute.RefuseSplitDecimal(items);
            return items.SelectMany(Flatten);
        }

        // Only a decimal point shows that the commas in a text part a list: '0,5' may be one half.
        string text = Convert.ToString(value is PSObject wrapped ? wrapped.BaseObject : value, CultureInfo.InvariantCulture) ?? "";
        return text.Contains(',', StringComparison.Ordinal) && !text.Contains('.', StringComparison.Ordinal)
            ? throw NumberAttribute.CommaRefusal(text)
            : text.Split(',').Select(Parse);
    }

    private static double Parse(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        ? number
        : throw new ArgumentTransformationMetadataException($"'{text}' is not a number. Give lists such as (0.5,0.5),(0.06,0.25).");
}
