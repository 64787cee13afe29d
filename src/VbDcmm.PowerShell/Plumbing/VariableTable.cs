using System.Collections;
using System.Globalization;
using System.Management.Automation;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>Reads the hashtable of a -Variable parameter.</summary>
internal static class VariableTable
{
    public static VariableSet Read(IDictionary? table) => table is null
        ? VariableSet.Empty
        : new(table.Keys.Cast<object>().Select(key => KeyValuePair.Create($"{key}", Number($"{key}", table[key]))));

    // Text allows no thousands separator, so '0,05' is refused and never taken as 5.
    private static double Number(string name, object? value) => (value is PSObject wrapped ? wrapped.BaseObject : value) switch
    {
        string text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) => number,
        IConvertible number when number.GetTypeCode() is >= TypeCode.SByte and <= TypeCode.Decimal => number.ToDouble(CultureInfo.InvariantCulture),
        _ => throw VariableSet.Invalid($"The value of {name} is not one number with a decimal point."),
    };
}
