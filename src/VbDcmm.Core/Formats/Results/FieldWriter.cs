using System.Buffers;
using System.Collections;
using System.Globalization;
using System.IO.Hashing;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Json;
using VbDcmm.Markov;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

/// <summary>Builds a record's content: a JSON object, followed by the per-frame arrays that it points to.</summary>
internal sealed class FieldWriter
{
    private readonly ArrayBufferWriter<byte> text = new();
    private readonly List<object> arrays = [];
    private readonly Utf8JsonWriter json;
    private long arrayBytes;

    public FieldWriter(Action<FieldWriter> fill)
    {
        using var writer = new Utf8JsonWriter(text);
        json = writer;
        WriteObject(() => fill(this));
    }

    public delegate void ByteSink(ReadOnlySpan<byte> bytes);

    /// <summary>The stored settings of a settings record: its public properties that can be set, less the thread count.</summary>
    public static IEnumerable<PropertyInfo> SettingsOf(Type type) =>
        type.GetProperties().Where(property => property.CanWrite && property.Name != "Threads").OrderBy(property => property.Name, StringComparer.Ordinal);

    public static string FieldName(PropertyInfo setting) => JsonNamingPolicy.CamelCase.ConvertName(setting.Name);

    /// <summary>Writes a number, text, choice, list, per-frame array or table. Null is left out.</summary>
    public FieldWriter Put(string name, object? value)
    {
        if (value is not null)
        {
            json.WritePropertyName(name);
            Value(value);
        }

        return this;
    }

    /// <summary>Writes an inner object, whose fields the action puts.</summary>
    public FieldWriter Put(string name, Action? fields) => Put(name, (object?)fields);

    /// <summary>Writes a list of inner objects.</summary>
    public FieldWriter PutEach<T>(string name, IEnumerable<T> items, Action<FieldWriter, T> write) =>
        Put(name, items.Select(item => (Action)(() => write(this, item))));

    public FieldWriter PutSettings(string name, object? settings) => settings is null ? this : Put(name, () =>
    {
        foreach (PropertyInfo setting in SettingsOf(settings.GetType()))
        {
            json.WritePropertyName(FieldName(setting));
            Value(setting.GetValue(settings));
        }
    });

    /// <summary>Hands over the content in pieces, and returns its length.</summary>
    public int WriteTo(ByteSink write)
    {
        long length = sizeof(int) + text.WrittenCount + arrayBytes;
        if (length > Array.MaxLength)
        {
            throw new VbDcmmException("TooLarge", "A result", "It is over 2 GB, the most that one record holds.", "Save its traces in smaller parts.");
        }

        // .NET runs on little-endian processors only, on every system that PowerShell supports.
        write(BitConverter.GetBytes(text.WrittenCount));
        write(text.WrittenSpan);
        foreach (object array in arrays)
        {
            write(Bytes(array));
        }

        return (int)length;
    }

    public ulong Hash()
    {
        var hash = new XxHash3();
        WriteTo(hash.Append);
        return hash.GetCurrentHashAsUInt64();
    }

    private static ReadOnlySpan<byte> Bytes(object array) => array switch
    {
        FrameSeries series => MemoryMarshal.AsBytes(series.Span),
        FramePath path => path.Span,
        _ => MemoryMarshal.AsBytes(((float[])array).AsSpan()),
    };

    private void WriteObject(Action fields)
    {
        json.WriteStartObject();
        fields();
        json.WriteEndObject();
    }

    private void Value(object? value)
    {
        switch (value)
        {
            case null:
                json.WriteNullValue();
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case int or long:
                json.WriteNumberValue(Convert.ToInt64(value, CultureInfo.InvariantCulture));
                break;
            case double number when double.IsFinite(number):
                json.WriteNumberValue(number);
                break;
            case string or char or Enum or double or VariableSet:
                json.WriteStringValue(Convert.ToString(value, CultureInfo.InvariantCulture));
                break;
            case Action fields:
                WriteObject(fields);
                break;
            case FrameSeries or FramePath or float[]:
                WriteObject(() => Put("offset", arrayBytes).Put("bytes", Bytes(value).Length));
                arrays.Add(value);
                arrayBytes += Bytes(value).Length;
                break;
            case ChainTable table:
                WriteObject(() => Put("states", table.StateCount).Put("levels", table.LevelCount).Put("values", table.Values));
                break;
            case IEnumerable items:
                json.WriteStartArray();
                foreach (object? item in items)
                {
                    Value(item);
                }

                json.WriteEndArray();
                break;
            default:
                throw new ArgumentException($"A {value.GetType().Name} has no stored form.", nameof(value));
        }
    }
}
