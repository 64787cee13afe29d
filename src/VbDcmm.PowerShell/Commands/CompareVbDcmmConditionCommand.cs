using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Conditions;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Compares the overall rates, the time on each level and the states of two or more conditions, as ratios with 95% intervals.</summary>
/// <remarks>
/// <para>It takes traces, dwell lists or photons, or an ensemble for each condition. Recordings with other variables are another
/// condition. The rows give the overall rates and the time on each level first. They come from one fit of all the conditions, which share
/// their levels, their kind of noise and their resolution. So a condition whose levels blur borrows them from the others.
/// Levels are paired by their values, and a step between unlike levels gets no ratio. The states follow, where a condition has as many
/// as the reference and they pair clearly by their rates.</para>
/// <para>If the traces of a condition were imported with two or more labels for -Replicate, the errors come from how the replicates
/// differ (Welch's t test). Otherwise they come from how the molecules differ, and do not allow for changes from day to day.
/// ErrorSource says which. The p-values are not corrected for the number of rows.</para>
/// <para>Pipe the rows to Export-Csv for a table, and to Export-VbDcmmFigure for a figure.</para>
/// </remarks>
/// <example>
/// <code>$low = New-SyntheticTrace -Level 0.3, 0.7 -Rate 1, 1 -Count 8 -FrameCount 500 -Seed 1 -Condition low
/// $high = New-SyntheticTrace -Level 0.3, 0.7 -Rate 2, 1 -Count 8 -FrameCount 500 -Seed 2 -Condition high
/// $low + $high | Compare-VbDcmmCondition -StateCount 1</code>
/// <para>Finds that the rate from level 1 to level 2 has doubled, and that the rate back has not changed.</para>
/// </example>
[Cmdlet(VerbsData.Compare, "VbDcmmCondition")]
[OutputType(typeof(ConditionRatio), typeof(EnsembleFit))]
public sealed class CompareVbDcmmConditionCommand : SignalCmdlet
{
    private ConditionInput? gathered;

    /// <summary>The condition that the others are compared with. The default is the first that comes in.</summary>
    [Parameter]
    public string? Reference { get; set; }

    /// <summary>The number of states for every condition; 1 saves the search for states. By default each condition chooses its own.</summary>
    [Parameter]
    [ValidateRange(1, EvidenceSettings.StateLimit)]
    [Number]
    public int StateCount { get; set; }

    /// <summary>The number of levels for every condition. The default is what the fits have, or else 2.</summary>
    [Parameter]
    [ValidateRange(2, EnsembleSettings.LevelLimit)]
    [Number]
    public int LevelCount { get; set; }

    /// <summary>Also gives each condition's own ensemble, before the rows. Its states have the reference's numbers, and so its colours.</summary>
    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private ConditionInput Gathered => gathered ??= new(
        new(ThrottleLimit, Cancellation), status => Progress.Show(status), fault => Report(fault, fault.Subject))
    {
        Reference = Reference,
        StateCount = IsBound(nameof(StateCount)) ? StateCount : null,
        LevelCount = IsBound(nameof(LevelCount)) ? LevelCount : null,
        Instrument = Array.Exists(SignalParameters, IsBound) ? Instrument : null,
    };

    private protected override void Begin() => Instrument.Check();

    private protected override void Accept(object input)
    {
        EnsembleInput.RequireWhole(input);
        try
        {
            Add(input);
        }
        catch (VbDcmmException fault)
        {
            Report(fault, fault.Subject);
        }
    }

    private protected override void End()
    {
        ConditionComparison comparison = Gathered.Compare();
        if (comparison.Reference.Own.Fits is [var first, ..])
        {
            WarnIfNoFrameTime(first.Filtered.Trace);
        }

        WarnIfOnlyForTraces([comparison.Reference.Own.Members[0].Recording], SignalParameters);
        foreach (string warning in comparison.Warnings)
        {
            WriteWarning(warning);
        }

        // A condition that borrows its levels has no use for its own fit.
        foreach (ComparedCondition condition in comparison.Conditions.Where(condition => condition.Lender is null && Gathered.Made.Contains(condition.Name)))
        {
            // Where only mean rates are compared, the verdict is of no concern.
            EnsembleFit fit = condition.Own;
            bool forced = fit.Settings.MaxStateCount == 1 && fit.Reason is not null;
            string[] kept = [.. fit.Warnings.Where(text => !forced || !text.Contains(fit.Reason!, StringComparison.Ordinal))];
            WriteWarnings(fit with { Warnings = new(kept) });
        }

        WriteAll(PassThru ? comparison.Matched : []);
        WriteAll(comparison.Rows);
    }

    private void Add(object input)
    {
        if (input is EnsembleFit ensemble)
        {
            Gathered.Add(ensemble);
        }
        else
        {
            var stages = new Stages(Cancellation);
            stages.Recordings(input).ToList().ForEach(recording => Gathered.Add(recording, Stages.KnownLevelCount(input)));
            stages.Made.ForEach(WriteWarnings);
        }
    }
}
