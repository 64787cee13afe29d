using System.Collections;
using System.Reflection;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Formats.Results;

/// <summary>Compares two results field by field, private ones too, so a property that is not saved fails a test.</summary>
internal static class DeepEqual
{
    public static void Check(object? expected, object? actual) => Check(expected, actual, "result", new(ReferenceEqualityComparer.Instance));

    private static void Check(object? expected, object? actual, string where, HashSet<object> seen)
    {
        if (expected is null or string or ValueType || actual is null)
        {
            Assert.True(Equals(expected, actual), $"{where}: {expected} became {actual}");
        }
        else if (expected is IEnumerable items)
        {
            object?[] left = [.. items.Cast<object?>()], right = [.. ((IEnumerable)actual).Cast<object?>()];
            Assert.True(left.Length == right.Length, $"{where}: {left.Length} entries became {right.Length}");
            Assert.True(expected.GetType().Namespace != typeof(TimeTrace).Namespace || actual is Array || expected.ToString() == actual.ToString(), where);
            for (int i = 0; i < left.Length; i++)
            {
                Check(left[i], right[i], where, seen);
            }
        }
        else if (seen.Add(expected))
        {
            Assert.Equal(expected.GetType(), actual.GetType());
            foreach (FieldInfo field in expected.GetType().GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                .Where(field => field.FieldType != typeof(TraceOrigin)))
            {
                Check(field.GetValue(expected), field.GetValue(actual), $"{where}.{field.Name}", seen);
            }
        }
    }
}
