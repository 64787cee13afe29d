using System.Collections;
using System.Reflection;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Tables;

/// <summary>A result's public properties as the columns of a table. No cell holds a list: lists make a second table, with a row for each entry.</summary>
internal static class Columns<T> where T : class
{
    private static readonly PropertyInfo[] All = [.. typeof(T).GetProperties().OrderBy(property => property.MetadataToken)];

    private static readonly PropertyInfo[] Lists = Array.FindAll(All, property =>
        property.PropertyType == typeof(ValueList<double>) || property.PropertyType == typeof(ValueList<string>)
        || property.PropertyType == typeof(ValueList<bool>));

    public static PropertyInfo[] Singles { get; } = [.. All.Except(Lists)];

    public static IEnumerable<string> Header => Singles.Select(property => property.Name);

    public static IEnumerable<string> ListHeader => Lists.Select(property => property.Name);

    /// <summary>Numbers stay as they are. All else may hold a user's words, so it becomes a string, which the table guards.</summary>
    public static IEnumerable<object?> Of(T row) =>
        Singles.Select(property => property.GetValue(row)).Select(value => value is ValueType ? value : value?.ToString());

    /// <summary>The first entry of each list, then the second, and so on.</summary>
    public static IEnumerable<IEnumerable<object?>> Entries(T row)
    {
        object?[][] lists = Array.ConvertAll(Lists, property => ((IEnumerable)property.GetValue(row)!).Cast<object?>().ToArray());
        return Enumerable.Range(0, lists.Max(list => list.Length)).Select(i => lists.Select(list => list.ElementAtOrDefault(i)));
    }
}
