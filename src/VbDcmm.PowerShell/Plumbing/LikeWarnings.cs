using VbDcmm.Figures.Report;
using static System.FormattableString;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>Sums a command's warnings by kind, and writes them in at most ten lines, the gravest first. The rest go to the verbose stream.</summary>
internal sealed class LikeWarnings(Action<string> warn, Action<string> verbose)
{
    private const int MostLines = 10;

    // Written while the command still runs. The other lines are kept for graver warnings that may come, and for the sums.
    private const int MostEarlyLines = 6;

    // So few of a kind are written one by one, where there is room.
    private const int MostListed = 3;

    // The sum of the files that were passed over names so many.
    private const int MostNamed = 20;

    private const string PassedOver = "Passed over";

    private readonly Dictionary<string, Kind> kinds = [];
    private int lines;
    private bool hasNewKind;

    private IEnumerable<Kind> Waiting => kinds.Values.Where(kind => kind.Waiting > 0).OrderBy(kind => kind.Gravity).ThenByDescending(kind => kind.Waiting);

    /// <param name="subject">The trace or condition; null if the warning names its own.</param>
    /// <param name="warning">The text.</param>
    /// <param name="gravity">What it is about.</param>
    public void Add(string? subject, string warning, Gravity gravity = Gravity.Reading)
    {
        // These name their file in mid-sentence, so their wordings all differ.
        string key = warning.StartsWith(PassedOver, StringComparison.Ordinal) ? PassedOver : WarningList.Wording(warning);
        if (!kinds.TryGetValue(key, out Kind? kind))
        {
            kinds[key] = kind = new(gravity);
            hasNewKind = true;
        }

        string line = subject is null ? warning : $"{subject}: {warning}";
        (++kind.Waiting <= MostListed ? kind.Held.Add : verbose)(line);
        if (key == PassedOver && kind.Files.Count < MostNamed && warning.Split(": ")[0][PassedOver.Length..].Trim() is var path && File.Exists(path))
        {
            kind.Files.Add(Path.GetFileName(path));
        }
    }

    /// <summary>Writes kinds that are new. Call it before any output, because Select-Object -First may end the command there.</summary>
    public void WriteNew(Gravity downTo = Gravity.Detail)
    {
        if (hasNewKind && lines < MostEarlyLines)
        {
            Kind[] fresh = [.. Waiting.Where(kind => !kind.IsShown)];
            hasNewKind = fresh.Any(kind => kind.Gravity > downTo);
            Write([.. fresh.Where(kind => kind.Gravity <= downTo).Take(MostEarlyLines - lines)], MostEarlyLines);
        }
    }

    /// <summary>Writes all that is left. Where lines are short, a kind that was not seen yet goes before the sum of one that was.</summary>
    public void Flush()
    {
        Kind[] waiting = [.. Waiting];
        int room = Math.Max(1, MostLines - lines);
        Kind[] rest = waiting.Length <= room ? [] : [.. waiting.OrderBy(kind => kind.IsShown).Skip(room - 1)];
        Write([.. waiting.Except(rest)], rest.Length > 0 ? 0 : MostLines);
        if (rest.Length > 0)
        {
            lines++;
            warn(Invariant($"{rest.Sum(kind => kind.Waiting)} more warnings of {rest.Length} kinds. -Verbose lists them."));
            Array.ForEach(rest, kind => Release(kind, verbose));
        }
    }

    private static void Release(Kind kind, Action<string> write)
    {
        string[] held = [.. kind.Held];
        kind.Held.Clear();
        kind.Files.Clear();
        (kind.Waiting, kind.IsShown) = (0, true);
        Array.ForEach(held, write);
    }

    /// <summary>Gives each kind a line, and spends what is left below <paramref name="limit"/> on listing the small ones.</summary>
    private void Write(Kind[] chosen, int limit)
    {
        lines += chosen.Length;
        foreach (Kind kind in chosen)
        {
            if (kind.Waiting == 1 || (kind.Waiting <= MostListed && lines + kind.Waiting - 1 <= limit))
            {
                lines += kind.Waiting - 1;
                Release(kind, warn);
                continue;
            }

            string count = Invariant($"{kind.Waiting}{(kind.IsShown ? " more" : "")}");
            string sum = kind.Files.Count > 0
                ? $"{PassedOver} {count} (-Verbose says why): {string.Join(", ", kind.Files)}{(kind.Files.Count < kind.Waiting ? " and others" : "")}."
                : $"{count} like this (-Verbose lists them): {kind.Held[0]}";
            Release(kind, verbose);
            warn(sum);
        }
    }

    private sealed class Kind(Gravity gravity)
    {
        public Gravity Gravity => gravity;

        /// <summary>The first few of those that wait.</summary>
        public List<string> Held { get; } = [];

        public List<string> Files { get; } = [];

        public int Waiting { get; set; }

        public bool IsShown { get; set; }
    }
}
