using System.Globalization;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Json;
using VbDcmm.Markov;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

/// <summary>Reads what <see cref="FieldWriter"/> wrote. Content that is not as expected throws, and the caller calls the file damaged.</summary>
internal sealed class FieldReader(JsonElement json, ReadOnlyMemory<byte> arrays)
{
    public JsonElement Json => json;

    public static FieldReader Parse(byte[] content)
    {
        int length = BitConverter.ToInt32(content);
        using var document = JsonDocument.Parse(content.AsMemory(sizeof(int), length));
        return new(document.RootElement.Clone(), content.AsMemory(sizeof(int) + length));
    }

    public static void Require(bool holds, string what)
    {
        if (!holds)
        {
            throw new InvalidDataException(what);
        }
    }

    public T Get<T>(string name) where T : notnull =>
        Maybe<T>(name) is { } value && Has(name) ? value : throw new InvalidDataException($"the field {name} is missing");

    /// <summary>For a field that may be absent: give a reference type or a nullable one.</summary>
    public T? Maybe<T>(string name) => Has(name) ? (T?)Convert(json.GetProperty(name), typeof(T)) : default;

    public double[] Sized(string name, int length) =>
        Get<double[]>(name) is var values && values.Length == length ? values : throw new InvalidDataException($"the {name} have the wrong size");

    public ValueList<T> List<T>(string name) => new(Maybe<T[]>(name) ?? []);

    /// <summary>A setting that the file lacks keeps its default; one that this version lacks is never dropped in silence.</summary>
    public T Settings<T>(string name) where T : class, new()
    {
        var settings = new T();
        foreach (JsonProperty field in json.GetProperty(name).EnumerateObject())
        {
            PropertyInfo setting = FieldWriter.SettingsOf(typeof(T)).FirstOrDefault(setting => field.NameEquals(FieldWriter.FieldName(setting)))
                ?? throw new InvalidDataException($"the setting {field.Name} is unknown");
            setting.SetValue(settings, Convert(field.Value, setting.PropertyType));
        }

        return settings;
    }

    public bool Has(string name) => json.TryGetProperty(name, out _);

    private object? Convert(JsonElement value, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        return value.ValueKind == JsonValueKind.Null ? null
            : type == typeof(double) ? value.ValueKind == JsonValueKind.String ? double.Parse(value.GetString()!, CultureInfo.InvariantCulture)
            : value.GetDouble()
            : type == typeof(int) ? value.GetInt32()
            : type == typeof(long) ? value.GetInt64()
            : type == typeof(bool) ? value.GetBoolean()
            : type == typeof(string) ? value.GetString()
            : type.IsEnum ? Enum.Parse(type, value.GetString()!)
            : value.ValueKind == JsonValueKind.Array ? ConvertList(value, type.GetElementType() ?? type.GenericTypeArguments[0])
            : new FieldReader(value, arrays).ConvertObject(type);
    }

    private Array ConvertList(JsonElement items, Type type)
    {
        var list = Array.CreateInstance(type, items.GetArrayLength());
        int index = 0;
        foreach (JsonElement item in items.EnumerateArray())
        {
            list.SetValue(Convert(item, type) ?? throw new InvalidDataException("a list has a hole"), index++);
        }

        return list;
    }

    private object ConvertObject(Type type)
    {
        if (type == typeof(FieldReader))
        {
            return this;
        }

        if (type == typeof(ChainTable))
        {
            var table = new ChainTable(Get<int>("states"), Get<int>("levels"), Get<double[]>("values"));
            Require(table is { StateCount: >= 1 and <= 255, LevelCount: >= 1 and <= 255 }
                && table.Values.Length == ChainTable.Size(table.StateCount, table.LevelCount), "a table has the wrong size");
            return table;
        }

        ReadOnlySpan<byte> bytes = arrays.Span.Slice(Get<int>("offset"), Get<int>("bytes"));
        return type == typeof(FramePath) ? new FramePath(bytes.ToArray())
            : type == typeof(float[]) ? MemoryMarshal.Cast<byte, float>(bytes).ToArray()
            : new FrameSeries(MemoryMarshal.Cast<byte, double>(bytes).ToArray());
    }
}
