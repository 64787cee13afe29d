using System.Management.Automation;
using VbDcmm.Cleaning;
using VbDcmm.Formats.Tables;
using VbDcmm.PowerShell.Plumbing;

namespace VbDcmm.PowerShell.Commands;

// The parameters of Edit-TimeTrace and Select-TimeTrace.
public sealed partial class InvokeVbDcmmCommand
{
    /// <summary>
    /// Cleans raw donor and acceptor traces, as Edit-TimeTrace does: -TrimBleach, -MaskBlink, -AutoCorrect and, without -Background, -AutoBackground.
    /// </summary>
    [Parameter]
    public SwitchParameter Clean { get; set; }

    /// <summary>Cuts each trace where its first dye bleaches.</summary>
    [Parameter]
    public SwitchParameter TrimBleach { get; set; }

    /// <summary>Marks as missing the frames in which either dye is dark for a while. They keep their place in time.</summary>
    [Parameter]
    public SwitchParameter MaskBlink { get; set; }

    /// <summary>
    /// Counts to subtract: one number for donor and acceptor, or a list such as 120,95. A third number is for the directly excited acceptor.
    /// </summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    [OneOrList(MayStartWithZero = true)]
    public double[]? Background { get; set; }

    /// <summary>Subtracts from each trace what its two channels read while the donor is dark, or what the other spots read if it never is.</summary>
    [Parameter]
    public SwitchParameter AutoBackground { get; set; }

    /// <summary>
    /// Estimates leakage, direct excitation and gamma from the molecules' bleaching, and corrects for them. Values that you give stay.
    /// </summary>
    [Parameter]
    public SwitchParameter AutoCorrect { get; set; }

    /// <summary>The acceptor's light from the donor's laser, as a share of the directly excited acceptor, such as 0.05.</summary>
    [Parameter]
    [Number]
    public double? DirectExcitation { get; set; }

    /// <summary>The donor's light in the acceptor channel, as a share of the donor channel, such as 0.08.</summary>
    [Parameter]
    [Number]
    public double? Leakage { get; set; }

    /// <summary>The gamma factor: FRET becomes acceptor / (gamma * donor + acceptor).</summary>
    [Parameter]
    [Number]
    public double? Gamma { get; set; }

    /// <summary>Keeps only the spots whose Score, as Measure-TimeTrace gives it, is at least this. Start with 0.2.</summary>
    [Parameter]
    [Number]
    public double? MinScore { get; set; }

    /// <summary>The first frame to keep, by its original number. Frames count from 0.</summary>
    [Parameter]
    [Number]
    public int? Start { get; set; }

    /// <summary>The last frame to keep, by its original number.</summary>
    [Parameter]
    [Number]
    public new int? End { get; set; }

    /// <summary>The CSV that the page of Show-TimeTrace saved. Only the traces that it keeps are analysed, cropped as it says, after any cleaning.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? SelectionPath { get; set; }

    /// <summary>With -SelectionPath: only the kept traces that have one of these labels.</summary>
    [Parameter]
    [ValidateNotNull]
    public string[]? Label { get; set; }

    private EditSettings? Edits()
    {
        var edits = new EditSettings
        {
            Clean = Clean,
            TrimBleach = TrimBleach,
            MaskBlink = MaskBlink,
            Background = Background,
            AutoBackground = AutoBackground,
            AutoCorrect = AutoCorrect,
            Leakage = Leakage,
            DirectExcitation = DirectExcitation,
            Gamma = Gamma,
            MinScore = MinScore,
            Start = Start,
            End = End,
        };
        return edits == new EditSettings() ? null : edits;
    }

    private TraceSelection? Selection() => SelectionPath is null ? null : SelectionFile.Read(PathResolver.Literal(SessionState, SelectionPath), Label);
}
