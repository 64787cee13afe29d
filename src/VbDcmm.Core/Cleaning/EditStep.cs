using System.Globalization;
using System.Text.RegularExpressions;

namespace VbDcmm.Cleaning;

/// <summary>
/// The wording of one kind of entry in a trace's Edits. The methods paragraph reads the entries back, also from saved results,
/// so a wording may be added but never changed.
/// </summary>
internal sealed partial class EditStep
{
    public static readonly EditStep
        Selected = new("Kept by a selection of {0} of {1} traces"),
        Cropped = new("Cropped to frames {0} to {1}"),
        GivenBackground = new("Subtracted a background of {0} (donor) and {1} (acceptor)", corrects: true),
        DirectBackground = new("Subtracted a background of {0} (direct acceptor)"),
        OwnBackground = new("Subtracted the dark frames' background of {0:G6} (donor) and {1:G6} (acceptor)", corrects: true),
        VisitBackground = new("Subtracted the background beside each visit, about {0:G6} (donor) and {1:G6} (acceptor)", corrects: true),
        PeerBackground = new("Subtracted the other spots' background of {0:G6} (donor) and {1:G6} (acceptor)", corrects: true),
        Bleached = new("Cut at frame {0}, where the {1} bleaches"),
        Unbleached = new("Found no bleaching"),
        CutToVisits = new("Cut to frames {0} to {1}, which hold {2} visit(s) of a molecule"),
        MaskedBlinks = new("Masked {0} frame(s) in {1} blink(s)"),
        MaskedAbsence = new("Masked {0} frame(s) with no molecule or a dark dye"),
        OtherLaser = new("Left out {0} frame(s) under another laser"),
        SecondMolecule = new("Left out {0} frame(s) before a second molecule bleached"),
        Scored = new("Kept for a score of at least {0}, as were {1} of {2} spots"),
        Corrected = new("Corrected for a {0} of {1}", corrects: true),
        CorrectedByEstimate = new("Corrected for a {0} of {1} (standard error {2:G2}), estimated from {3} molecules", corrects: true),
        DroppedIdealized = new("Dropped the idealised signal, which was uncorrected");

    // An entry that fits two wordings belongs to the longer, which comes first.
    private static readonly EditStep[] All =
    [
        Selected, Cropped, GivenBackground, DirectBackground, OwnBackground, VisitBackground, PeerBackground, Bleached, Unbleached,
        CutToVisits, MaskedBlinks, MaskedAbsence, OtherLaser, SecondMolecule, Scored, CorrectedByEstimate, Corrected, DroppedIdealized,
    ];

    private readonly string format;
    private readonly Regex pattern;

    private EditStep(string format, bool corrects = false)
    {
        (this.format, Corrects) = (format, corrects);
        pattern = new($"^{string.Join("(.+?)", Placeholder().Split(format).Select(Regex.Escape))}$");
    }

    /// <summary>Whether it works the signal out anew.</summary>
    public bool Corrects { get; }

    /// <summary>Whether it is the cut or the mask of a cleaning.</summary>
    public bool RemovesDarkness => this == Bleached || this == Unbleached || this == CutToVisits || this == MaskedBlinks || this == MaskedAbsence;

    /// <summary>The kind of an entry, and the values in it; no kind if it has none of these wordings.</summary>
    public static (EditStep? Step, string[] Values) Parse(string edit) => All.FirstOrDefault(step => step.pattern.IsMatch(edit)) is { } found
        ? (found, [.. found.pattern.Match(edit).Groups.Values.Skip(1).Select(group => group.Value)])
        : (null, []);

    public string Write(object[] values) => string.Format(CultureInfo.InvariantCulture, format, values);

    [GeneratedRegex(@"\{[^}]*\}")]
    private static partial Regex Placeholder();
}
