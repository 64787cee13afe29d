using System.Collections;
using System.Globalization;
using System.Reflection;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Figures.Report;

/// <summary>
/// Settings, and by name what became of them: the result's properties that are choices or counts. It does not keep the result in memory.
/// </summary>
internal sealed record SettingsUsed(object Settings, Dictionary<string, object?> Outcomes)
{
    public static SettingsUsed Of(object settings, object result) => new(settings, result.GetType().GetProperties()
        .Where(property => settings.GetType().GetProperty(property.Name) is not null)
        .Select(property => (property.Name, Value: property.GetValue(result)))
        .Where(outcome => outcome.Value is Enum or int or double)
        .ToDictionary());
}

/// <summary>The settings that the results were made with, by stage. Where results differ in one, it lists each value.</summary>
internal sealed class SettingList
{
    private const int MostValues = 8;
    private const string MainsHum = "50 and 60 Hz, if found";

    private readonly Dictionary<Type, PropertyInfo[]> stages = [];
    private readonly Dictionary<(Type Stage, string Name), List<string>> values = [], outcomes = [];

    /// <summary>Each setting's values, and after them what the data chose.</summary>
    public IEnumerable<(Type Stage, string Name, string Value)> All => values.Select(pair => (
        pair.Key.Stage,
        pair.Key.Name,
        string.Join(" or ", pair.Value)
            + (outcomes.TryGetValue(pair.Key, out List<string>? chosen) ? $" (chose {string.Join(" or ", chosen)})" : "")));

    public CleaningAccount Cleaning { get; } = new();

    public bool Has<TStage>() => stages.ContainsKey(typeof(TStage));

    public string Of<TStage>(string name) => string.Join(" or ", values.GetValueOrDefault((typeof(TStage), name)) ?? []);

    /// <param name="item">A stage's settings, alone or as <see cref="SettingsUsed"/>; or <see cref="TraceEdits"/>.</param>
    public void Add(object item)
    {
        if (item is TraceEdits edits)
        {
            Cleaning.Add(edits);
            return;
        }

        var used = item as SettingsUsed;
        object settings = used?.Settings ?? item;
        Type stage = settings.GetType();
        foreach (PropertyInfo property in PropertiesOf(stage))
        {
            object value = property.GetValue(settings) ?? ValueOfUnset(settings, property);
            Note(values, (stage, property.Name), value);
            bool isOpen = value is Enum choice ? choice.ToString() == "Auto" : value is "Auto" or MainsHum or IReadOnlyList<int> { Count: > 1 };
            if (isOpen && used?.Outcomes.GetValueOrDefault(property.Name) is { } outcome)
            {
                Note(outcomes, (stage, property.Name), outcome is 0.0 ? "none" : outcome);
            }
        }
    }

    /// <summary>What a setting that is null comes to.</summary>
    private static object ValueOfUnset(object settings, PropertyInfo property) => (settings, property.Name) switch
    {
        (FilterSettings { UseIdealized: true }, _) => "as in the file",
        (FilterSettings filter, nameof(filter.LevelCount)) => filter.MostLevels,
        (FilterSettings filter, nameof(filter.MinLevelCount)) => filter.FewestLevels,
        (FilterSettings filter, nameof(filter.Exposure)) => filter.ChosenExposure,
        (ClusterSettings clusters, nameof(clusters.Resamples)) => clusters.ResampleCount,
        (_, "Levels") => "fitted to the data",
        (_, "DwellPrior") => "from each trace's own dwells",
        (_, "Resolution") => "Auto",
        (_, "Hum") => MainsHum,
        _ => Nullable.GetUnderlyingType(property.PropertyType)?.IsEnum == true ? "Auto" : "none",
    };

    private static void Note(Dictionary<(Type, string), List<string>> lists, (Type, string) key, object value)
    {
        List<string> seen = lists.GetValueOrDefault(key) ?? (lists[key] = []);
        string text = TextOf(value);
        if (!seen.Contains(text) && seen.Count <= MostValues)
        {
            seen.Add(seen.Count == MostValues ? "others" : text);
        }
    }

    private static string TextOf(object value) => value is IEnumerable items and not string
        ? string.Join(", ", items.Cast<object>().Select(TextOf).DefaultIfEmpty("none"))
        : Convert.ToString(value, CultureInfo.InvariantCulture)!;

    // The threads change no result, and must not change the report.
    private PropertyInfo[] PropertiesOf(Type stage) => stages.GetValueOrDefault(stage)
        ?? (stages[stage] = [.. stage.GetProperties()
            .Where(property => property.CanWrite && property.Name != "Threads").OrderBy(property => property.MetadataToken)]);
}
