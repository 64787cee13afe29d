using System.Text;

namespace VbDcmm.Figures.Report;

/// <summary>Warnings that differ only in their numbers: the first of them, and how many traces have one.</summary>
internal sealed class WarningGroup(int index, string subject, string text)
{
    public int Index => index;

    public string Subject => subject;

    public string Text => text;

    public int Count { get; set; }
}

/// <summary>Warnings grouped by their wording, so that a thousand alike take one line.</summary>
internal sealed class WarningList
{
    private const int MostGroups = 100;

    private readonly Dictionary<string, WarningGroup> groups = [];

    public IEnumerable<WarningGroup> Groups => groups.Values.OrderByDescending(group => group.Count);

    /// <summary>Counts one trace's or file's warnings, and gives the index of each one's group.</summary>
    public int[] Add(string subject, IReadOnlyList<string> warnings)
    {
        if (warnings.Count == 0)
        {
            return [];
        }

        WarningGroup[] found = [.. warnings.Select(warning => GroupOf(subject, warning)).Distinct()];
        return Array.ConvertAll(found, group =>
        {
            group.Count++;
            return group.Index;
        });
    }

    /// <summary>What warnings that differ only in their numbers have in common.</summary>
    public static string Wording(string warning)
    {
        var wording = new StringBuilder();
        foreach (char letter in warning)
        {
            // Without the letter s, "1 frame" and "2 frames" read alike.
            wording.Append(letter, char.IsLetter(letter) && letter != 's' ? 1 : 0);
        }

        return wording.ToString();
    }

    private WarningGroup GroupOf(string subject, string warning)
    {
        string key = Wording(warning);
        (key, warning) = groups.Count < MostGroups || groups.ContainsKey(key) ? (key, warning) : ("", $"Warnings of other kinds, such as: {warning}");
        return groups.GetValueOrDefault(key) ?? (groups[key] = new(groups.Count, subject, warning));
    }
}
