using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Fits one exponential to the dwells in each level and tests whether it is enough, or fits a mixture of several.</summary>
/// <remarks>
/// <para>Gives a row for each trace and level. Dwells are fitted as whole frames, with no histogram, and censored ones count as time in
/// which the level was not left. Mean is the mean dwell as the frames show it. Rate, with its 95% limits Lower and Upper, is the
/// continuous-time rate of leaving the level; it exceeds 1 / Mean when dwells last only a few frames.</para>
/// <para>A small PValue says that the dwells are not one exponential. Shape tells how: below 1 they are a mixture of fast and slow,
/// as dynamic disorder makes them; above 1 short dwells are lacking, as when they are lost in the noise. The test leaves out dwells
/// of one frame, and needs ten longer ones.</para>
/// <para>Phi20 is the standard deviation over the mean of 20 consecutive dwells, averaged over such blocks; Phi20Spread is its standard
/// deviation from block to block. Run the command with and without -ByState: if the hidden states explain the dwells, cutting at the
/// switches raises PValue and narrows Phi20Spread.</para>
/// <para>With -ComponentCount it fits a mixture of exponentials, and gives a row for each, from the slowest: its Rate, its Lifetime and its
/// Weight (its share of the dwells that were seen to start), all with 95% limits. Area also counts those too short to be seen. Given a range,
/// it takes the count that the evidence supports.</para>
/// <para>Dwell lists are fitted from their dead time on. The single Rate allows for missed events as if each level had one exponential.
/// The exponentials of -ComponentCount are the apparent ones of the histogram; Measure-KineticScheme gives the true rates.</para>
/// </remarks>
/// <example>
/// <code>$fit = New-SyntheticTrace -Preset ThreeState -Seed 1 | Measure-VbDcmmEvidence
/// $fit | Measure-DwellTime
/// $fit | Measure-DwellTime -ByState</code>
/// <para>The whole trace's dwells are not single exponentials, but those of each state are.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Level 0.2,0.8 -Rate 0.1,0.1 -FrameCount 300 -Count 50 -Seed 1 | Invoke-HmmFilter -Level 0.2,0.8 | Measure-DwellTime -Pool</code>
/// <para>Finds the rates from fifty short traces together, although most of their dwells are censored.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Level 0.2,0.8 -Rate (1,1),(0.1,1) -Count 10 -Seed 1 | Measure-DwellTime -Pool -ComponentCount 1..4</code>
/// <para>Finds two exponentials in the lower level, and one in the upper.</para>
/// </example>
[Cmdlet(VerbsDiagnostic.Measure, "DwellTime")]
[OutputType(typeof(DwellFit), typeof(DwellComponent))]
public sealed class MeasureDwellTimeCommand : StageCmdlet
{
    private readonly PooledDwells pooled = new();

    /// <summary>Cuts the trace at its switches, and gives a row for each level in each state.</summary>
    [Parameter]
    public SwitchParameter ByState { get; set; }

    /// <summary>Fits the dwells of all the traces of each condition together. Molecules whose rates differ then count as a mixture.</summary>
    [Parameter]
    public SwitchParameter Pool { get; set; }

    /// <summary>Fits a mixture of this many exponentials, at most 8. From a range such as 1..4, the evidence chooses for each level.</summary>
    [Parameter]
    [CountRange]
    [ValidateNotNullOrEmpty]
    public int[]? ComponentCount { get; set; }

    private protected override void Begin() => DwellMixture.Check(ComponentCount ?? [1]);

    private protected override void Accept(object input)
    {
        if (Stages.DwellLists(input) is [_, ..] lists)
        {
            Array.ForEach(lists, Accept);
            return;
        }

        if (!Pool)
        {
            RunRows(input, stages => stages.Paths(input, ByState).Select(path =>
            {
                stages.Note(new UnlistedFrames(path.Filtered));
                return (path.Filtered.Trace, Rows(stages.Note(DwellFits.Of(path.Filtered, ByState ? path.States : null)).Rows(), stages).AsEnumerable());
            }));
            return;
        }

        Run(input, stages => stages.Paths(input, ByState), paths =>
        {
            foreach ((FilteredTrace filtered, FramePath? states) in paths)
            {
                WarnIfNoFrameTime(filtered.Trace);
                WriteWarnings(new UnlistedFrames(filtered));
                pooled.Add(filtered, ByState ? states : null, sharedStates: input is not (TimeTrace or FilteredTrace or DcmmFit));
            }
        });
    }

    private protected override void End()
    {
        base.End();
        var stages = new Stages(Cancellation);
        object[] rows = Rows(stages.Note(pooled).Rows(), stages);
        stages.Made.ForEach(WriteWarnings);
        WriteAll(rows);
    }

    private void Accept(DwellList list)
    {
        if (ByState)
        {
            Report(new VbDcmmException("WrongInput", list.Name, "A dwell list is not fitted state by state.", "Leave out -ByState."), list.Name);
        }
        else if (Pool)
        {
            pooled.Add(list);
        }
        else
        {
            Run(list, stages => Rows(stages.Note(new DwellListFits(list.Name, [list])).Rows(), stages), WriteAll);
        }
    }

    private object[] Rows(DwellFit[] fits, Stages stages) => ComponentCount is null
        ? [.. fits]
        : [.. fits.SelectMany(fit => stages.Note(new DwellMixture(fit, ComponentCount, stages.Cancellation)).Rows)];
}
