using VbDcmm.Figures.Report;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>Shows the first few warnings of each wording and counts the rest, so that a rare one is not lost among hundreds.</summary>
internal sealed class LikeWarnings(Action<string> warn, Action<string> verbose)
{
    private const int MostShown = 4;

    private readonly Dictionary<string, (int Seen, string Last)> kinds = [];

    public void Add(string subject, string warning)
    {
        (string key, string line) = (WarningList.Wording(warning), $"{subject}: {warning}");
        int seen = kinds.GetValueOrDefault(key).Seen + 1;
        kinds[key] = (seen, line);
        (seen <= MostShown ? warn : verbose)(line);
    }

    /// <summary>Writes one line for each wording that was held back.</summary>
    public void Flush()
    {
        foreach ((int seen, string last) in kinds.Values.Where(kind => kind.Seen > MostShown).OrderBy(kind => kind.Seen))
        {
            warn(seen == MostShown + 1 ? last : FormattableString.Invariant($"{seen - MostShown} more (-Verbose lists them) like {last}"));
        }

        kinds.Clear();
    }
}
