using System.Reflection;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Tables;

/// <summary>A result's public properties as the columns of a table: the same ones that Export-Csv gives.</summary>
internal static class Columns<T> where T : class
{
    private static readonly PropertyInfo[] Properties = [.. typeof(T).GetProperties().OrderBy(property => property.MetadataToken)];

    public static IEnumerable<string> Header => Properties.Select(property => property.Name);

    /// <summary>Numbers and lists of them stay as they are. All else may hold a user's words, so it becomes a string, which the table guards.</summary>
    public static IEnumerable<object?> Of(T row) => Properties.Select(property => property.GetValue(row) switch
    {
        { } value and not (ValueType or ValueList<double>) => value.ToString(),
        var value => value,
    });
}
