using System.Management.Automation;
using VbDcmm.Cleaning;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Cleans raw traces: cuts off bleaching, masks blinks, corrects the intensities, and crops.</summary>
/// <remarks>
/// <para>A dark dye looks like a level or a hidden state, so clean raw traces before you analyse them. The result is a new trace, whose
/// Edits list what was done. Frames keep their original numbers. All edits but -Start and -End need donor and acceptor intensities.</para>
/// <para>The donor is dark where donor plus acceptor falls to the background. The acceptor is dark where its directly excited channel does;
/// without that channel, where FRET falls to no transfer and that is not a level which the molecule keeps to. What could be either is kept,
/// with a warning. Giving -Background and -Leakage, even as 0, makes this surer.</para>
/// <para>A molecule with nothing left gives an error that names it, and the others go on.</para>
/// </remarks>
/// <example>
/// <code>$frames = (New-SyntheticTrace -FrameCount 400 -Seed 1).Signal
/// $rows = 0..499 | ForEach-Object { $lit = [int]($_ -lt 400); [pscustomobject]@{ Donor = 50 + $lit * 1000 * (1 - $frames[$_]); Acceptor = 80 + $lit * 1000 * $frames[$_] } }
/// $rows | Export-Csv raw.csv
/// (Import-TimeTrace raw.csv -FrameTime 0.1 | Edit-TimeTrace -TrimBleach -MaskBlink -AutoBackground).Edits</code>
/// <para>Writes a trace whose donor bleaches at frame 400, cleans it, and lists what was done.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Seed 1 | Edit-TimeTrace -Start 100 -End 599</code>
/// <para>Keeps 500 frames. The first is still called frame 100.</para>
/// </example>
[Cmdlet(VerbsData.Edit, "TimeTrace")]
[OutputType(typeof(TimeTrace))]
public sealed class EditTimeTraceCommand : StageCmdlet
{
    private EditSettings settings = new();

    /// <summary>Cuts each trace where its first dye bleaches.</summary>
    [Parameter]
    public SwitchParameter TrimBleach { get; set; }

    /// <summary>Marks as missing the frames in which either dye is dark for a while. They keep their place in time.</summary>
    [Parameter]
    public SwitchParameter MaskBlink { get; set; }

    /// <summary>Counts to subtract: one number for donor and acceptor, or a list such as 120,95. A third number is for the directly excited acceptor.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    public double[]? Background { get; set; }

    /// <summary>Subtracts from each trace what its two channels read while the donor is dark.</summary>
    [Parameter]
    public SwitchParameter AutoBackground { get; set; }

    /// <summary>The donor's light in the acceptor channel, as a share of the donor channel, such as 0.08.</summary>
    [Parameter]
    [Number]
    public double? Leakage { get; set; }

    /// <summary>The gamma factor: FRET becomes acceptor / (gamma * donor + acceptor).</summary>
    [Parameter]
    [Number]
    public double? Gamma { get; set; }

    /// <summary>The first frame to keep, by its original number. Frames count from 0.</summary>
    [Parameter]
    [Number]
    public int? Start { get; set; }

    /// <summary>The last frame to keep, by its original number.</summary>
    [Parameter]
    [Number]
    public new int? End { get; set; }

    private protected override void Begin()
    {
        settings = new() { TrimBleach = TrimBleach, MaskBlink = MaskBlink, Background = Background, AutoBackground = AutoBackground, Leakage = Leakage, Gamma = Gamma, Start = Start, End = End };
        settings.Check();
    }

    private protected override void Accept(object input) => Run(input, stages => stages.Edit(input, settings), WriteObject);
}
