using System.Globalization;
using System.Text.Json;
using VbDcmm.Cleaning;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

/// <summary>The first record of a result file.</summary>
/// <param name="ModuleVersion">The version that wrote it.</param>
/// <param name="Settings">The settings of the run as text, by names such as evidence.seed.</param>
/// <param name="Shard">Set if it holds one part of an input.</param>
internal sealed record ResultHeader(string ModuleVersion, IReadOnlyDictionary<string, string> Settings, Shard? Shard)
{
    private static readonly Lazy<IReadOnlyDictionary<string, string>> Defaults = new(() => For(
        shard: null,
        ("import", new ImportOptions()),
        ("edit", new EditSettings()),
        ("filter", new FilterSettings()),
        ("evidence", new EvidenceSettings()),
        ("clusters", new ClusterSettings())).Settings);

    public static string CurrentVersion { get; } = typeof(ResultHeader).Assembly.GetName().Version!.ToString(3);

    public static ResultHeader For(Shard? shard, params IEnumerable<(string Stage, object? Settings)> stages)
    {
        var fields = new FieldWriter(writer => writer.Put("moduleVersion", CurrentVersion).Put("settings", () =>
        {
            foreach ((string stage, object? settings) in stages)
            {
                writer.PutSettings(stage, settings);
            }
        }));
        return From(ResultRecord.Pack(RecordKind.Header, fields)) with { Shard = shard };
    }

    public static ResultHeader From(ResultRecord record)
    {
        FieldReader.Require(record.Kind == RecordKind.Header, "it has no header");
        FieldReader fields = record.Unpack();
        var settings = new Dictionary<string, string>();
        foreach (JsonProperty entry in fields.Json.GetProperty("settings").EnumerateObject())
        {
            Flatten(entry.Name, entry.Value, settings);
        }

        return new(fields.Get<string>("moduleVersion"), settings, fields.Maybe<FieldReader>("shard") is { } shard
            ? Shard.From(shard.Get<int>("number"), shard.Get<int>("count"))
            : null);
    }

    public ResultRecord ToRecord() => ResultRecord.Pack(RecordKind.Header, new(writer => writer
        .Put("moduleVersion", ModuleVersion)
        .Put("settings", () => Settings.ToList().ForEach(setting => writer.Put(setting.Key, setting.Value)))
        .Put("shard", Shard is null ? null : () => { writer.Put("number", Shard.Number).Put("count", Shard.Count); })));

    public bool HasStage(string stage) => Settings.Keys.Any(name => StageOf(name) == stage);

    /// <summary>Whether it lacks a setting that the other has at its default, as a version does that came before that setting.</summary>
    public bool IsOlderThan(ResultHeader other) => ModuleVersion != other.ModuleVersion || other.Settings.Keys.Any(name => !Settings.ContainsKey(name));

    /// <summary>In words, the first way in which another run differs, its shard's number aside; null if it is the same analysis.</summary>
    /// <remarks>An ensemble's other settings are in its record's key: where they differ, it is fitted again.</remarks>
    public string? Difference(ResultHeader other) => Settings.Keys.Union(other.Settings.Keys)
        .Where(name => StageOf(name) != "ensemble" || name is "ensemble.switching" or "ensemble.rateModel")
        .Select(name => (Name: name, Own: ValueOf(name), Other: other.ValueOf(name)))
        .Append((Name: "the module's version", Own: ModuleVersion, Other: other.ModuleVersion))
        .Append((Name: "-ShardCount", Own: Shard?.Count.ToString(CultureInfo.InvariantCulture),
            Other: other.Shard?.Count.ToString(CultureInfo.InvariantCulture)))
        .Where(setting => setting.Own != setting.Other)
        .Select(setting => $"{setting.Name} is {setting.Own ?? "not set"}, not {setting.Other ?? "unset"}")
        .FirstOrDefault();

    private static string StageOf(string setting) => setting.Split('.')[0];

    /// <summary>A version that did not have a setting yet worked as its default does.</summary>
    private string? ValueOf(string name) => Settings.GetValueOrDefault(name) ?? (HasStage(StageOf(name)) ? Defaults.Value.GetValueOrDefault(name) : null);

    private static void Flatten(string name, JsonElement value, Dictionary<string, string> into)
    {
        if (value.ValueKind == JsonValueKind.Object)
        {
            value.EnumerateObject().ToList().ForEach(inner => Flatten($"{name}.{inner.Name}", inner.Value, into));
        }
        else if (value.ValueKind != JsonValueKind.Null)
        {
            into[name] = value.ToString();
        }
    }
}
