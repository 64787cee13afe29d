using System.Collections;
using System.Globalization;
using System.Reflection;

namespace VbDcmm.Figures.Report;

/// <summary>The settings that the results were made with, by stage. Where results differ in one, it lists each value.</summary>
internal sealed class SettingList
{
    private const int MostValues = 8;

    private readonly Dictionary<Type, object> latest = [];
    private readonly Dictionary<(Type Stage, string Name), List<string>> values = [];

    public IEnumerable<(Type Stage, string Name, string Value)> All => values.Select(pair => (pair.Key.Stage, pair.Key.Name, string.Join(" or ", pair.Value)));

    public bool Has<TStage>() => latest.ContainsKey(typeof(TStage));

    public string Of<TStage>(string name) => string.Join(" or ", values.GetValueOrDefault((typeof(TStage), name)) ?? []);

    public void Add(object settings)
    {
        Type stage = settings.GetType();
        if (settings.Equals(latest.GetValueOrDefault(stage)))
        {
            return;
        }

        latest[stage] = settings;

        // The threads change no result, and must not change the report.
        foreach (PropertyInfo property in stage.GetProperties().Where(property => property.CanWrite && property.Name != "Threads").OrderBy(property => property.MetadataToken))
        {
            List<string> seen = values.GetValueOrDefault((stage, property.Name)) ?? (values[(stage, property.Name)] = []);
            string text = seen.Count >= MostValues ? "others" : TextOf(property.GetValue(settings));
            if (!seen.Contains(text))
            {
                seen.Add(text);
            }
        }
    }

    private static string TextOf(object? value) => value switch
    {
        null => "default",
        IEnumerable items and not string => string.Join(", ", items.Cast<object?>().Select(TextOf)),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };
}
