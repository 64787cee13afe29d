using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Cleaning;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Cleans raw traces: cuts off bleaching, masks blinks, corrects the intensities, and crops.</summary>
/// <remarks>
/// <para>A dark dye looks like a level or a hidden state, so clean raw traces before you analyse them. The result is a new trace, whose
/// Edits list what was done. Frames keep their original numbers. All edits but -Start and -End need donor and acceptor intensities.</para>
/// <para>Each frame is read as one of: both dyes lit, the donor alone, dark, another laser, or a second molecule. The spots tell each other
/// the background, the leakage and when a laser changed, so give the whole experiment at once, with its dark ends. The results come when
/// the last trace is in. On a spot that shows mostly background, only the visits of molecules are kept.</para>
/// <para>Without a directly excited acceptor, a real low level can look like a dark acceptor. A warning says where the two could not be
/// told apart. Giving -Leakage, even as 0, makes this surer. Conditions that are cleaned together get the same correction factors.</para>
/// <para>A molecule with nothing left gives an error that names it, and the others go on.</para>
/// </remarks>
/// <example>
/// <code>$frames = (New-SyntheticTrace -FrameCount 400 -Seed 1).Signal
/// $rows = 0..499 | ForEach-Object {
///     $light = 1000 * [int]($_ -lt 400)
///     [pscustomobject]@{ Donor = 50 + $light * (1 - $frames[$_]); Acceptor = 80 + $light * $frames[$_] }
/// }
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
public sealed class EditTimeTraceCommand : CroppingCmdlet
{
    private readonly List<TimeTrace> batch = [];
    private EditSettings settings = new();

    /// <summary>Does all that the data allow: -TrimBleach, -MaskBlink, -AutoCorrect and, without -Background, -AutoBackground.</summary>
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

    private protected override void Begin()
    {
        settings = new()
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
        settings.Check();
    }

    private protected override void Accept(object input)
    {
        if (settings.NeedsBatch && Stages.TraceOf(input) is { } trace)
        {
            batch.Add(trace);
        }
        else
        {
            Run(input, stages => stages.Edit(input, settings), WriteObject);
        }
    }

    private protected override void Finish()
    {
        CleanedBatch cleaned = BatchCleaning.Run(batch, settings, ThrottleLimit, name => Progress.Step(name), Cancellation);
        foreach (string warning in cleaned.Warnings)
        {
            WriteWarning(warning);
        }

        foreach (CleanedTrace result in cleaned.Traces)
        {
            if (result.Fault is { } fault)
            {
                Report(fault, fault.Subject);
            }
            else if (result.Trace is not null)
            {
                WriteWarnings(result.News!);
                WriteObject(result.Trace);
            }
        }
    }
}
