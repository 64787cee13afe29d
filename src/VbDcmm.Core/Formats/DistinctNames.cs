namespace VbDcmm.Formats;

/// <summary>Hands out names, numbering those that were handed out before: x, x (2), x (3).</summary>
internal sealed class DistinctNames(StringComparer comparer)
{
    private readonly Dictionary<string, int> uses = new(comparer);

    public string Take(string name)
    {
        string distinct = name;
        while (!uses.TryAdd(distinct, 1))
        {
            distinct = FormattableString.Invariant($"{name} ({++uses[name]})");
        }

        return distinct;
    }
}
