using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Instruments;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Conditions;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Compares the overall rates, the time on each level and the states of two or more conditions, as ratios with 95% intervals.</summary>
/// <remarks>
/// <para>It takes an ensemble for each condition, or traces, which it fits as Measure-VbDcmmEnsemble does. Traces with other
/// variables are another condition. The rows give the overall rates and the time on each level first. Levels are paired by their
/// values, and a step between unlike levels gets no ratio. The states follow, where a condition has as many as the reference and
/// they pair clearly by their rates.</para>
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
public sealed class CompareVbDcmmConditionCommand : StageCmdlet
{
    private readonly ConditionInput gathered;
    private readonly List<EnsembleFit> made = [];

    /// <summary>Makes the cmdlet.</summary>
    public CompareVbDcmmConditionCommand() => gathered = new(Fit, fault => Report(fault, fault.Subject));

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

    /// <summary>Also gives each condition's ensemble, before the rows. Its states have the reference's numbers, and so its colours in every figure.</summary>
    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private protected override void Accept(object input)
    {
        EnsembleInput.RequireWhole(input);
        try
        {
            gathered.Add(input);
        }
        catch (VbDcmmException fault)
        {
            Report(fault, fault.Subject);
        }
    }

    private protected override void End()
    {
        ConditionComparison comparison = gathered.Compare(
            Reference, IsBound(nameof(StateCount)) ? StateCount : null, IsBound(nameof(LevelCount)) ? LevelCount : null);
        WarnIfNoFrameTime(comparison.Matched[0].Fits[0].Filtered.Trace);
        foreach (string warning in comparison.Warnings)
        {
            WriteWarning(warning);
        }

        foreach (EnsembleFit fit in comparison.Matched.Where(fit => made.Exists(own => own.Condition == fit.Condition)))
        {
            // Where only mean rates are compared, the verdict is of no concern.
            bool forced = fit.Settings.MaxStateCount == 1 && fit.Reason is not null;
            string[] kept = [.. fit.Warnings.Where(text => !forced || !text.Contains(fit.Reason!, StringComparison.Ordinal))];
            WriteWarnings(fit with { Warnings = new(kept) });
        }

        WriteAll(PassThru ? comparison.Matched : []);
        WriteAll(comparison.Rows);
    }

    private EnsembleFit Fit(IEnumerable<TimeTrace> traces, EnsembleSettings settings)
    {
        string name = EnsembleFit.NameOf(traces.First().Condition);
        bool again = made.Exists(fit => fit.Name == name);
        made.Add(EnsembleAnalysis.Run(
            traces, settings, ThrottleLimit, status => Progress.Show($"{name}: {status}"), again ? null : fault => Report(fault, fault.Subject), Cancellation));
        return made[^1];
    }
}
