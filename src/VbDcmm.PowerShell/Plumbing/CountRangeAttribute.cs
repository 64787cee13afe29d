using System.Collections;
using System.Globalization;
using System.Management.Automation;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>Binds an int[] parameter from 3, 1..5 or 2,4,6. Unbracketed, a range arrives as a string.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class CountRangeAttribute : ArgumentTransformationAttribute
{
    private const int LongestRange = 1000;

    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData) => Expand(inputData).Distinct().Order().ToArray();

    private static IEnumerable<int> Expand(object? value) => value switch
    {
        PSObject wrapped => Expand(wrapped.BaseObject),
        IEnumerable items and not string => Whole<object?>([.. items]).SelectMany(Expand),
        _ => Whole((Convert.ToString(value, CultureInfo.InvariantCulture) ?? "").Split(',')).SelectMany(Parse),
    };

    private static T[] Whole<T>(T[] items) where T : class?
    {
        NumberAttribute.RefuseSplitDecimal(items);
        return items;
    }

    private static IEnumerable<int> Parse(string text)
    {
        string[] ends = text.Split("..");
        return ends.Length <= 2 && int.TryParse(ends[0], out int first) && int.TryParse(ends[^1], out int last) && Math.Abs((long)last - first) < LongestRange
            ? Enumerable.Range(Math.Min(first, last), Math.Abs(last - first) + 1)
            : throw new ArgumentTransformationMetadataException($"'{text}' is not a count. Give a whole number, or a range such as 1..5.");
    }
}
