using System.Text.RegularExpressions;

namespace VbDcmm.Formats.Delimited;

internal enum ColumnRole
{
    Unknown,
    Time,
    Frame,
    Trace,
    Condition,
    Signal,
    Donor,
    Acceptor,
    DirectAcceptor,
    Idealized,

    /// <summary>A background, an error or the like, which is never taken for a signal.</summary>
    Aside,
}

/// <summary>What a column's heading says.</summary>
/// <param name="Role">What the column holds.</param>
/// <param name="Label">The molecule, as in "donor 2"; otherwise empty.</param>
/// <param name="Unit">What stands in brackets, or after the word for time.</param>
internal readonly partial record struct ColumnName(ColumnRole Role, string Label = "", string Unit = "")
{
    private static readonly Dictionary<string, ColumnRole> Names = new (ColumnRole Role, string Names)[]
    {
        (ColumnRole.Time, "t time times timestamp zeit temps tiempo datetime"),
        (ColumnRole.Frame, "frame frames framenumber frameno frameindex framenum frameid index"),
        (ColumnRole.Trace, "id name trace molecule mol particle spot track trajectory traj movie file"),
        (ColumnRole.Condition, "condition"),
        (ColumnRole.Signal, "fret e efret frete eapp fretapp efficiency eff signal pr proximityratio"),
        (ColumnRole.Donor, "donor don d idd dd idonor cy3 green demdexc dexcdem ddexcrw fdd demdex dexdem"),
        (ColumnRole.Acceptor, "acceptor akzeptor acc a ia ida da iacceptor cy5 red aemdexc dexcaem adexcrw fda aemdex dexaem"),
        (ColumnRole.DirectAcceptor, "directacceptor acceptordirect iaa aa aemaexc aexcaem aaexcrw faa aemaex aexaem"),
        (ColumnRole.Idealized, "ideal idl idealized idealised idealization idealisation viterbi discr fit fitted"),
        (ColumnRole.Aside, "bg background err error sd std sem sigma stoichiometry total sum state level"),
    }.SelectMany(entry => entry.Names.Split(' '), (entry, name) => (name, entry.Role)).ToDictionary();

    private static readonly HashSet<string> Fillers =
        ["intensity", "int", "counts", "channel", "raw", "corrected", "corr", "apparent", "value", "ratio", "au", "efficiency", "eff", "signal"];

    public static ColumnName Parse(string heading)
    {
        // A paragraph is no name, and would cost time to take apart.
        if (heading.Length is 0 or > 200)
        {
            return new(ColumnRole.Unknown);
        }

        string unit = Brackets().Match(heading).Groups[1].Value, bare = Brackets().Replace(heading, " ");
        string[] written = [.. Words().Matches(bare).Select(match => match.Value)];
        string[] words = [.. written.Select(word => word.ToLowerInvariant())];
        ColumnRole[] roles = [.. words.Select(word => Names.GetValueOrDefault(word))];
        if (words is ["i", "d"])
        {
            return new(ColumnRole.Donor);
        }

        if (Names.TryGetValue(string.Concat(words), out ColumnRole whole))
        {
            return new(whole, Unit: unit);
        }

        if (roles is [ColumnRole.Time, ..] && (words[0] != "t" || (words.Length == 2 && FrameTimes.ParseUnit(words[1]) is not null)))
        {
            // "time_ms" and "time in ms" state a unit; "time 2" and "time at 532nm" do not.
            bool isNumbered = words.Any(word => char.IsDigit(word[0])) && FrameTimes.ParseUnit(words[^1]) is null;
            return new(ColumnRole.Time, Unit: unit.Length > 0 || isNumbered ? unit : words[^1]);
        }

        if (roles is [ColumnRole.Trace, _] && words[1] is "id" or "no" or "nr" or "num" or "number" or "index" or "name")
        {
            return new(ColumnRole.Trace);
        }

        int[] telling = [.. Enumerable.Range(0, words.Length).Where(i => !Fillers.Contains(words[i]))];
        if (roles.Contains(ColumnRole.Aside))
        {
            return new(ColumnRole.Aside);
        }

        // A lone letter is a role only in "E1" or "D 2": in "molecule A" it is a label.
        bool restAreNumbers = telling.Skip(1).All(i => char.IsDigit(words[i][0]));
        int[] naming = [.. telling.Where(i => roles[i] >= ColumnRole.Signal && (words[i].Length > 1 || (i == 0 && restAreNumbers)))];
        ColumnRole role = naming.Length == 0 ? (words.Contains("signal") ? ColumnRole.Signal : ColumnRole.Unknown) : naming.Max(i => roles[i]);
        bool ofAnotherChannel = role == ColumnRole.Idealized && roles.Any(other => other is ColumnRole.Donor or ColumnRole.Acceptor);
        string label = Words().Replace(bare, match => IsLabel(match.Value) ? match.Value : "").Trim(' ', '_', '-', '.', ':', '/');
        return new(ofAnotherChannel ? ColumnRole.Aside : role, label, unit);

        bool IsLabel(string word) => Array.IndexOf(written, word) is var i && telling.Contains(i) && !naming.Contains(i);
    }

    [GeneratedRegex(@"[(\[\uff08]([^()\[\]\uff08\uff09]*)[)\]\uff09]")]
    private static partial Regex Brackets();

    [GeneratedRegex(@"[Cc][Yy][35]|[0-9]+|\p{Lu}+(?!\p{Ll})|\p{L}\p{Ll}*")]
    private static partial Regex Words();
}
